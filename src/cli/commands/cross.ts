import * as z from "zod";
import { cross, crossSchema } from "../../api/cross.js";
import { UsageError } from "../../common/errors.js";
import { watch } from "../../common/iterate.js";
import { listCrossovers } from "../../formats/listings/results.js";
import { encodeCrossoverStream } from "../../formats/protobuf/crossovers.js";
import { writeFileWhole } from "../../io/files/outputs.js";
import { readOptions } from "../../io/passes/read.js";
import { crossOptions } from "../../stages/cross/options.js";
import { OverviewBuilder } from "../../stages/cross/overview.js";
import { shardOptions } from "../../stages/merge/shards.js";
import { help } from "../../stages/options/schema.js";
import { memoryOptions } from "../../stages/options/shared.js";
import { defineCommand, outFile } from "../define.js";
import { report, say } from "../messages.js";
import { passesOf, takesPasses } from "../passes.js";
import { through } from "../pipe.js";
import { chooseFormat, toOption, writeOutput } from "../streams.js";

const output = toOption("protobuf", "csv", "ndjson");

export default defineCommand({
  ...takesPasses,
  examples: [
    "altistream cross edited.pb > crossovers.pb",
    "altistream cross edited.pb --out crossovers.csv --overview overview.json",
  ],
  options: {
    ...readOptions.shape,
    ...crossOptions.shape,
    ...shardOptions.shape,
    ...memoryOptions.shape,
    overview: z
      .string()
      .min(1)
      .optional()
      .meta(help("FILE", "also write how each pass is joined to the one with most crossovers, as JSON")),
    ...outFile,
    ...output,
  },
  usual: ["out", "to", "overview", "method", "maxGap", "partners", "minAngle"],
  async run(inputs, options, flagsFor) {
    if (options.shard && options.overview) throw new UsageError("--overview needs all crossovers; leave out --shard");
    const format = chooseFormat(options, output.to);
    const stage = through(passesOf(inputs, options), cross(flagsFor(crossSchema)));
    const builder = new OverviewBuilder();
    const crossings = watch(stage, (item) => builder.add(item));
    await writeOutput(
      options.out,
      format === "protobuf" ? encodeCrossoverStream(crossings) : listCrossovers(crossings, format),
    );
    const overview = builder.finish();
    if (options.overview) await writeFileWhole(options.overview, [`${JSON.stringify(overview, undefined, 2)}\n`]);
    report("cross", stage.tally);
    const { byMissions, referencePass, referenceCrossovers, direct, throughAnother, further, unconnected } = overview;
    if (referenceCrossovers === 0 || options.shard) return;
    say(
      `cross: ${Object.entries(byMissions)
        .map(([pair, count]) => `${pair}: ${count}`)
        .join(", ")}`,
    );
    say(
      `cross: pass ${referencePass} has most (${referenceCrossovers}); ${direct.length} passes cross it, ` +
        `${throughAnother.length} reach it through another, ${further.length} by a longer chain, ${unconnected.length} not at all`,
    );
  },
});
