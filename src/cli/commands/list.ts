import { isatty } from "node:tty";
import * as z from "zod";
import { list } from "../../api/list.js";
import { UsageError } from "../../common/errors.js";
import { mapEach, watch } from "../../common/iterate.js";
import { compareText } from "../../common/text-order.js";
import { encodeAlongTrack, type ReferencePoint } from "../../formats/legacy/along-track.js";
import { listPasses, listSamples } from "../../formats/listings/passes.js";
import { loadReference } from "../../io/grids/reference.js";
import { readOptions } from "../../io/passes/read.js";
import type { ListedSample } from "../../model/listing.js";
import { countGood } from "../../model/pass.js";
import { listedSamples } from "../../stages/list.js";
import { help } from "../../stages/options/schema.js";
import { referenceOptions } from "../../stages/options/shared.js";
import { defineCommand, outFile } from "../define.js";
import { say, watched } from "../messages.js";
import { passesOf, takesPasses } from "../passes.js";
import { through } from "../pipe.js";
import { STDOUT } from "../stdout.js";
import { chooseFormat, writeOutput } from "../streams.js";

const to = z
  .enum(["csv", "ndjson", "table", "legacy"])
  .optional()
  .meta(help("FORMAT", "csv, ndjson, table, legacy (default: by the name of --out, or table on a terminal, or csv)"));

export default defineCommand({
  ...takesPasses,
  examples: [
    "# What the input holds",
    "altistream list data/ --to table",
    "# Every sample beside the reference",
    "altistream list data/ --records --out samples.csv",
  ],
  options: {
    ...readOptions.shape,
    records: z.boolean().default(false).meta(help("", "list every sample beside the reference")),
    ...referenceOptions.shape,
    ...outFile,
    to,
  },
  usual: ["polygon", "region", "records", "out", "to", "from", "until", "mission", "reference"],
  async run(inputs, options) {
    const format = !options.to && !options.out && isatty(STDOUT) ? "table" : chooseFormat(options, to);
    const missions = new Map<string, { passes: number; good: number; all: number }>();
    const passes = watch(passesOf(inputs, options), (pass) => {
      const { passes = 0, good = 0, all = 0 } = missions.get(pass.mission) ?? {};
      missions.set(pass.mission, {
        passes: passes + 1,
        good: good + countGood(pass),
        all: all + pass.rejection.length,
      });
    });
    if (options.records) {
      const reference = await loadReference(options, watched());
      const samples = mapEach(passes, (pass) => listedSamples(pass, reference));
      await writeOutput(
        options.out,
        format === "legacy" ? encodeAlongTrack(mapEach(samples, referencePoints)) : listSamples(samples, format),
      );
    } else if (format === "legacy")
      throw new UsageError("--to legacy is the reference along track: give --records too");
    else await writeOutput(options.out, listPasses(await through(passes, list()).toArray(), format));
    for (const [mission, { passes, good, all }] of [...missions].sort(([a], [b]) => compareText(a, b))) {
      say(`list: ${mission}: ${passes} pass${passes === 1 ? "" : "es"}, ${good} good samples, ${all - good} rejected`);
    }
  },
});

function referencePoints(samples: ListedSample[]): ReferencePoint[] {
  return samples.map(({ pass, row, referenceMetres }) => [
    pass.latitudeDegrees[row],
    pass.longitudeDegrees[row],
    referenceMetres,
  ]);
}
