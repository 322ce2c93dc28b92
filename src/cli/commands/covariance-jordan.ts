import { jordanCovariance } from "../../api/covariance.js";

import { jordanOptions } from "../../stages/covariance/jordan.js";
import { tableOutput, writeCovariance } from "../covariances.js";
import { defineCommand } from "../define.js";
import { describeModel, report, say } from "../messages.js";

export default defineCommand({
  options: { ...jordanOptions.shape, ...tableOutput },
  async run(_, options, flagsFor) {
    const covariance = jordanCovariance(flagsFor(jordanOptions));
    await writeCovariance(covariance, options);
    report("covariance jordan", covariance.tally);
    if (covariance.model) say(`covariance jordan: ${describeModel(covariance.model)}`);
  },
});
