import { Tally } from "../../common/tally.js";
import { jordanCovariance, jordanOptions } from "../../stages/covariance/jordan.js";
import { tableOutput, writeCovariance } from "../covariances.js";
import { defineCommand } from "../define.js";
import { describeModel, report, say } from "../messages.js";

export default defineCommand({
  options: { ...jordanOptions.shape, ...tableOutput },
  async run(_, options) {
    const tally = new Tally();
    const covariance = jordanCovariance(options, tally);
    await writeCovariance(covariance, options);
    report("covariance jordan", tally);
    if (covariance.model) say(`covariance jordan: ${describeModel(covariance.model)}`);
  },
});
