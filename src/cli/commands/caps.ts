import * as z from "zod";
import { caps, capsSchema } from "../../api/caps.js";
import { capRecords } from "../../chain/cap-records.js";
import { UsageError } from "../../common/errors.js";
import { watch } from "../../common/iterate.js";
import { Tally } from "../../common/tally.js";
import { encodeCapRecords } from "../../formats/legacy/cap-records.js";
import { loadCovariance } from "../../io/loaders/results.js";
import { readOptions } from "../../io/passes/read.js";
import { gridLayout } from "../../model/grid.js";
import { capGridOptions, capLayout, capOptions, countWithinCaps } from "../../stages/caps/caps.js";
import { chosenSpacing } from "../../stages/caps/spacing.js";
import { shardOptions } from "../../stages/merge/shards.js";
import { help } from "../../stages/options/schema.js";
import { memoryOptions } from "../../stages/options/shared.js";
import { defineCommand, outFile } from "../define.js";
import { checkCountMap, countMapOption, writeCountMap } from "../grids.js";
import { report } from "../messages.js";
import { passesAround, takesPasses } from "../passes.js";
import { through } from "../pipe.js";
import { refuseTerminal, writeLines, writeOutput } from "../streams.js";

const output = {
  to: z
    .enum(["lines", "legacy"])
    .default("lines")
    .meta(help("FORMAT", "lines, or legacy for the 1989 binary records, by node and already sorted")),
};

export default defineCommand({
  ...takesPasses,
  examples: [
    "altistream caps adjusted.pb --region 27/42/40/48 > caps.txt",
    "# The cap that suits a covariance",
    "altistream caps adjusted.pb --region 27/42/40/48 \\\n    --covariance covariance.csv > caps.txt",
  ],
  options: {
    ...readOptions.shape,
    ...capGridOptions.shape,
    ...capOptions.shape,
    covariance: z
      .string()
      .optional()
      .meta(help("FILE", "choose the cap from this covariance, as run does; with neither, it is 1°")),
    ...countMapOption("within the cap of each node"),
    ...shardOptions.shape,
    ...memoryOptions.shape,
    ...outFile,
    ...output,
  },
  usual: ["region", "spacing", "covariance", "cap", "block", "shard", "out"],
  async run(inputs, options, flagsFor) {
    checkCountMap(options);
    const legacy = options.to === "legacy";
    if (legacy && (options.block ?? 1) > 1)
      throw new UsageError("--to legacy keys the samples by node; leave out --block");
    if (legacy && options.shard) throw new UsageError("--to legacy cannot say which part it is; leave out --shard");
    if (legacy) refuseTerminal(options.out);
    const covariance = options.covariance === undefined ? undefined : await loadCovariance(options.covariance);
    const layout = capLayout(
      gridLayout(options.region, chosenSpacing(options.spacing, covariance)),
      options,
      covariance,
    );
    const counts = options.countMap ? new Float64Array(layout.grid.columns * layout.grid.rows) : undefined;
    const passes = watch(passesAround(inputs, options), (pass) => counts && countWithinCaps(pass, layout, counts));
    let tally = new Tally();
    if (legacy) await writeOutput(options.out, encodeCapRecords(capRecords(passes, layout, options.memory, tally)));
    else {
      const stage = through(passes, caps({ ...flagsFor(capsSchema), covariance }));
      await writeLines(options.out, stage);
      tally = stage.tally;
    }
    if (options.countMap && counts) {
      await writeCountMap(options.countMap, { layout: layout.grid, values: counts }, { cap: layout.capDegrees });
    }
    report("caps", tally);
  },
});
