import { type Batches, singly } from "../../common/batches.js";
import { DataError } from "../../common/errors.js";
import { lazily } from "../../common/lazily.js";
import { isDbase } from "../../formats/dbase/signature.js";
import { type DecodeLog, NotAltimetry, peek, type Source } from "../../formats/decoding/source.js";
import { decodeGeodyn } from "../../formats/geodyn/decode.js";
import { detectGeodyn } from "../../formats/geodyn/detect.js";
import type { ProductOptions } from "../../formats/products/options.js";
import { isStream } from "../../formats/protobuf/framing.js";
import { decodePassBatches } from "../../formats/protobuf/passes.js";
import type { TableOptions } from "../../formats/table/options.js";
import { looksLikeText } from "../../formats/text/decode.js";
import type { Pass } from "../../model/pass.js";
import { HEAD_BYTES } from "../files/inputs.js";
import { isNetcdf, openNetcdfSource } from "../files/netcdf.js";

/** Even a module that is loaded takes time to import, which a million files would each pay. */
const productDecoder = lazily(() => import("../../formats/products/decode.js"));

export interface Decoded {
  pieces: Batches<Pass>;
  /** True when the pieces are whole passes, from an earlier stage. */
  grouped: boolean;
}

/** Chooses the decoder by the content. */
export async function decodeSource(
  given: Source,
  options: TableOptions & ProductOptions,
  log: DecodeLog,
): Promise<Decoded> {
  const { head, source } = await peek(given, HEAD_BYTES);
  // A name like this says that the file is data, so content that says otherwise is damage.
  const Unknown = /\.(nc4?|h5|pb|vbs|csv|dbf)(\.gz)?$/i.test(source.name) ? DataError : NotAltimetry;
  if (head.length === 0)
    throw new Unknown(`${source.name}: is empty; if a command writes it, see that command's error`);
  const noTable = (decoded: Decoded): Decoded => {
    if (options.heightDatum === "geoid")
      log.tally.warn("--height-datum is for tables, and was not applied to other input");
    return decoded;
  };
  if (isStream(head)) return noTable({ pieces: decodePassBatches(source), grouped: true });
  if (isNetcdf(head)) return noTable({ pieces: singly(decodeNetcdf(source, options, log)), grouped: false });
  if (isDbase(head)) {
    const { decodeDbase } = await import("../../formats/table/decode.js");
    return { pieces: decodeDbase(source, options, log), grouped: false };
  }
  const form = detectGeodyn(head, source.name);
  if (form) return noTable({ pieces: decodeGeodyn(source, form, log), grouped: false });
  if (looksLikeText(head)) {
    const { decodeTable } = await import("../../formats/table/decode.js");
    return { pieces: decodeTable(source, options, log), grouped: false };
  }
  const found = head.every((byte) => byte === 0) ? "only zeros" : `the bytes ${head.toString("hex", 0, 8)}`;
  throw new Unknown(
    `${source.name}: byte 0: starts with ${found}, and is not netCDF, GEODYN, a table or an altistream stream`,
  );
}

async function* decodeNetcdf(source: Source, options: ProductOptions, log: DecodeLog): AsyncGenerator<Pass> {
  const { decodeProduct } = await productDecoder();
  const file = await openNetcdfSource(source);
  try {
    yield* decodeProduct(source.name, file, options, log);
  } finally {
    file.close();
  }
}
