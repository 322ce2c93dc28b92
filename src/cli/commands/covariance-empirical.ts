import { UsageError } from "../../common/errors.js";
import { Tally } from "../../common/tally.js";
import { empiricalOptions, gridCovariance } from "../../io/residual-grids.js";
import { tableOutput, writeCovariance } from "../covariances.js";
import { defineCommand } from "../define.js";
import { report } from "../messages.js";

export default defineCommand({
  inputs: "a geoid grid and then a gravity grid, with the same nodes",
  options: { ...empiricalOptions.shape, ...tableOutput },
  async run(inputs, options) {
    if (inputs.length !== 2) throw new UsageError("name a geoid grid and then a gravity grid");
    const [[geoid, gravity], tally] = [inputs, new Tally()];
    await writeCovariance(await gridCovariance({ geoid, gravity }, options, tally), options);
    report("covariance empirical", tally);
  },
});
