import { fitCovariance } from "../../api/covariance.js";
import { encodeCovarianceCsv } from "../../formats/covariance/csv.js";
import { readOptions } from "../../io/passes/read.js";
import { referenceOptions } from "../../stages/options/shared.js";
import { defineCommand, outFile } from "../define.js";
import { describeModel, report, say } from "../messages.js";
import { passesOf, takesPasses } from "../passes.js";
import { resultOf, through } from "../pipe.js";
import { toOption, writeOutput } from "../streams.js";

export default defineCommand({
  ...takesPasses,
  examples: [
    "altistream covariance fit adjusted.pb > covariance.csv",
    "altistream covariance fit adjusted.pb --region 27/35/40/48 > west.csv",
  ],
  options: { ...readOptions.shape, ...referenceOptions.shape, ...outFile, ...toOption("csv") },
  usual: ["polygon", "region", "out", "to", "reference"],
  async run(inputs, options, flagsFor) {
    const stage = through(passesOf(inputs, options), fitCovariance(flagsFor(referenceOptions)));
    const covariance = await resultOf(stage);
    await writeOutput(options.out, [encodeCovarianceCsv(covariance)]);
    report("covariance fit", stage.tally);
    if (covariance.model) say(`covariance fit: ${describeModel(covariance.model)}`);
  },
});
