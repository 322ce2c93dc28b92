import { average } from "../../api/average.js";
import { encodeGrid, gridLosses } from "../../io/grids/grids.js";
import { readOptions } from "../../io/passes/read.js";
import { formatRegion } from "../../model/region.js";
import { gridOptions } from "../../stages/options/shared.js";
import { defineCommand, outFile } from "../define.js";
import { checkCountMap, countMapOption, writeCountMap } from "../grids.js";
import { report } from "../messages.js";
import { passesAround, takesPasses } from "../passes.js";
import { resultOf, through } from "../pipe.js";
import { chooseFormat, toOption, writeOutput } from "../streams.js";

const output = toOption("netcdf", "geotiff", "xyz", "csv", "isg", "gri", "legacy");

export default defineCommand({
  ...takesPasses,
  examples: [
    "altistream average adjusted.pb --region 27/42/40/48 --out mean.nc",
    "altistream average adjusted.pb --region 27/42/40/48 --spacing 30m --to csv",
  ],
  options: {
    ...readOptions.shape,
    ...gridOptions.shape,
    ...countMapOption("that each node took"),
    ...outFile,
    ...output,
  },
  usual: ["region", "spacing", "out", "to", "countMap"],
  async run(inputs, options, flagsFor) {
    checkCountMap(options);
    const format = chooseFormat(options, output.to);
    const stage = through(passesAround(inputs, options), average(flagsFor(gridOptions)));
    const { geoid, counts, settings: datum } = await resultOf(stage);
    const settings = {
      method: "inverse-distance average",
      region: formatRegion(options.region),
      spacing: options.spacing,
      ...datum,
    };
    await writeOutput(options.out, encodeGrid(geoid, "geoid", format, settings));
    if (options.countMap) await writeCountMap(options.countMap, counts, settings);
    for (const loss of gridLosses(geoid, format)) stage.tally.warn(loss);
    report("average", stage.tally);
  },
});
