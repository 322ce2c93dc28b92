import { adjust, adjustSchema } from "../../api/adjust.js";
import type { Tally } from "../../common/tally.js";
import { biasCovarianceAbout, encodeBiasCovariance, mostCrossedPass } from "../../formats/legacy/bias-covariance.js";
import { listBiases } from "../../formats/listings/results.js";
import { encodeSolution } from "../../formats/protobuf/solution.js";
import { crossingsOf } from "../../io/loaders/results.js";
import { passLabel } from "../../model/pass.js";
import type { Solution } from "../../model/solution.js";
import { defineCommand, outFile } from "../define.js";
import { describeAdjustment, report, say } from "../messages.js";
import { resultOf, through } from "../pipe.js";
import { chooseFormat, sourcesOf, toOption, writeOutput } from "../streams.js";

const output = toOption("protobuf", "csv", "ndjson", "legacy");

export default defineCommand({
  examples: [
    "altistream adjust crossovers.pb > solution.pb",
    "altistream adjust crossovers.pb --tilt --out biases.csv",
  ],
  inputs: "crossover streams from cross",
  options: { ...adjustSchema.shape, ...outFile, ...output },
  usual: ["out", "to", "tilt", "datum", "maxDifference", "reference"],
  async run(inputs, options, flagsFor) {
    const format = chooseFormat(options, output.to);
    const stage = through(crossingsOf(sourcesOf(inputs)), adjust(flagsFor(adjustSchema)));
    const solution = await resultOf(stage);
    if (format === "legacy") await writeBiasCovariance(options.out, solution, stage.tally);
    else
      await writeOutput(options.out, format === "protobuf" ? encodeSolution(solution) : listBiases(solution, format));
    report("adjust", stage.tally);
    say(`adjust: ${describeAdjustment(solution.statistics)}`);
  },
});

async function writeBiasCovariance(out: string | undefined, solution: Solution, tally: Tally): Promise<void> {
  const held = solution.statistics.referencePass ?? mostCrossedPass(solution);
  await writeOutput(out, encodeBiasCovariance(biasCovarianceAbout(solution, held)));
  // The file cannot say which it is.
  say(
    `adjust: the covariance leaves out the reference pass, ${passLabel(solution.biases[held].track)} at position ${held + 1}`,
  );
  if (solution.statistics.tilted)
    tally.warn("the legacy covariance has no place for the tilts; protobuf keeps them, and --no-tilt fits none");
}
