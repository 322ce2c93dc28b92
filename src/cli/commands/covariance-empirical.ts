import { empiricalCovariance } from "../../api/covariance.js";

import { UsageError } from "../../common/errors.js";
import { empiricalOptions } from "../../io/grids/residuals.js";
import { tableOutput, writeCovariance } from "../covariances.js";
import { defineCommand } from "../define.js";
import { report } from "../messages.js";

export default defineCommand({
  examples: [
    "altistream covariance empirical sea/geoid.nc sea/gravity.nc > table.csv",
    "altistream covariance empirical sea/geoid.nc sea/gravity.nc --max 4",
  ],
  inputs: "a geoid grid and then a gravity grid, with the same nodes",
  options: { ...empiricalOptions.shape, ...tableOutput },
  usual: ["polygon", "region", "step", "max", "out", "to", "reference"],
  async run(inputs, options, flagsFor) {
    if (inputs.length !== 2) throw new UsageError("name a geoid grid and then a gravity grid");
    const covariance = await empiricalCovariance(inputs[0], inputs[1], flagsFor(empiricalOptions));
    await writeCovariance(covariance, options);
    report("covariance empirical", covariance.tally);
  },
});
