import { adjustCrossings } from "../../chain/adjust.js";
import { Tally } from "../../common/tally.js";
import { biasCovarianceAbout, encodeBiasCovariance, mostCrossedPass } from "../../formats/legacy/bias-covariance.js";
import { listBiases } from "../../formats/listings.js";
import { encodeSolution } from "../../formats/protobuf/solution.js";
import { loadReference } from "../../io/reference.js";
import { passLabel } from "../../model/pass.js";
import type { Solution } from "../../model/solution.js";
import { adjustOptions } from "../../stages/adjust/options.js";
import { referenceOptions } from "../../stages/options.js";
import { crossingsOf } from "../crossings.js";
import { defineCommand, outFile } from "../define.js";
import { describeAdjustment, report, say } from "../messages.js";
import { chooseFormat, toOption, writeOutput } from "../streams.js";

const output = toOption("protobuf", "csv", "ndjson", "legacy");

export default defineCommand({
  inputs: "crossover streams from cross",
  options: { ...adjustOptions.shape, ...referenceOptions.shape, ...outFile, ...output },
  async run(inputs, options) {
    const [tally, format] = [new Tally(), chooseFormat(options, output.to)];
    const solution = await adjustCrossings(crossingsOf(inputs), options, await loadReference(options), tally);
    if (format === "legacy") await writeBiasCovariance(options.out, solution, tally);
    else
      await writeOutput(options.out, format === "protobuf" ? encodeSolution(solution) : listBiases(solution, format));
    report("adjust", tally);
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
  if (solution.statistics.tilted) tally.warn("the legacy covariance has no place for the tilts");
}
