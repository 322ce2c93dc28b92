import * as z from "zod";
import { mapEach } from "../../common/iterate.js";
import type { Tally } from "../../common/tally.js";
import { encodeGeodyn } from "../../formats/geodyn/encode.js";
import { GEODYN_FORMS } from "../../formats/geodyn/forms.js";
import type { FrameOptions } from "../../formats/protobuf/frame-writer.js";
import { encodePassStream } from "../../formats/protobuf/passes.js";
import { encodePassCsv, encodePassNdjson } from "../../formats/table/encode.js";
import { countGood, type Pass } from "../../model/pass.js";
import { help } from "../../stages/options/schema.js";
import type { Content } from "../files/content.js";

export const encodeOptions = z.object({
  to: z
    .enum(["protobuf", "csv", "ndjson", "geodyn"])
    .optional()
    .meta(help("FORMAT", "protobuf, csv, ndjson or geodyn (default: protobuf)")),
  form: z
    .enum(GEODYN_FORMS)
    .optional()
    .meta(
      help("FORM", "for --to geodyn: vbs, raw-ibm, raw-be, raw-le, fortran-be, fortran-le, … (default: the source's)"),
    ),
});

/** Passes in the format that `to` names. Text has no place for rejected samples, so it leaves them out and counts them. */
export function encodePasses(
  passes: AsyncIterable<Pass>,
  { to, form }: z.output<typeof encodeOptions>,
  tally: Tally,
  frameOptions?: FrameOptions,
): Content {
  if (to === "geodyn") return encodeGeodyn(passes, form);
  if (to !== "csv" && to !== "ndjson") return encodePassStream(passes, frameOptions);
  const counted = mapEach(passes, (pass) => {
    const rejected = pass.rejection.length - countGood(pass);
    if (rejected > 0) tally.count("rejectedSamplesNotWritten", rejected);
    return pass;
  });
  return to === "csv" ? encodePassCsv(counted) : encodePassNdjson(counted);
}
