import { Tally } from "../../common/tally.js";
import { encodeCovarianceCsv } from "../../formats/covariance-csv.js";
import { readOptions } from "../../io/read.js";
import { loadReference } from "../../io/reference.js";
import { fitCovariance } from "../../stages/covariance/fit.js";
import { referenceOptions } from "../../stages/options.js";
import { defineCommand, outFile } from "../define.js";
import { describeModel, report, say } from "../messages.js";
import { passesOf, takesPasses } from "../passes.js";
import { toOption, writeOutput } from "../streams.js";

export default defineCommand({
  ...takesPasses,
  options: { ...readOptions.shape, ...referenceOptions.shape, ...outFile, ...toOption("csv") },
  async run(inputs, options) {
    const tally = new Tally();
    const covariance = await fitCovariance(passesOf(inputs, options), await loadReference(options), tally);
    await writeOutput(options.out, [encodeCovarianceCsv(covariance)]);
    report("covariance fit", tally);
    if (covariance.model) say(`covariance fit: ${describeModel(covariance.model)}`);
  },
});
