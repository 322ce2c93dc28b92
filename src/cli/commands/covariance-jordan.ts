import { jordanCovariance } from "../../api/covariance.js";

import { jordanOptions } from "../../stages/covariance/jordan.js";
import { tableOutput, writeCovariance } from "../covariances.js";
import { defineCommand } from "../define.js";
import { describeModel, report, say } from "../messages.js";

export default defineCommand({
  examples: [
    "altistream covariance jordan --geoid-sigma 0.4 --distance 0.2",
    "altistream covariance jordan --geoid-sigma 1 --distance 0.4 --to legacy",
  ],
  options: { ...jordanOptions.shape, ...tableOutput },
  async run(_, options, flagsFor) {
    const covariance = jordanCovariance(flagsFor(jordanOptions));
    await writeCovariance(covariance, options);
    report("covariance jordan", covariance.tally);
    if (covariance.model) say(`covariance jordan: ${describeModel(covariance.model)}`);
  },
});
