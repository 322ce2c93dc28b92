import { gridInMemory, openGrid } from "../../io/grids/grids.js";
import { contourOptions } from "../../plot/options.js";
import { contourPlot } from "../../report/plots.js";
import { defineCommand, outFile } from "../define.js";
import { watched } from "../messages.js";
import { chooseFormat, onlyInput, writeOutput } from "../streams.js";

export default defineCommand({
  examples: [
    "altistream plot contour sea/gravity.nc --out gravity.png",
    "altistream plot contour sea/geoid.nc --interval 1 --out geoid.geojson",
  ],
  inputs: "a grid, as FILE or FILE?variable",
  options: { ...outFile, ...contourOptions.shape },
  usual: ["polygon", "region", "errors", "lowest", "highest", "interval", "out", "to", "title", "width"],
  async run(inputs, options) {
    const to = chooseFormat(options, contourOptions.shape.to);
    const file = await openGrid(onlyInput(inputs, "grid"), watched(), options.region);
    try {
      const grid = gridInMemory(file, options.region);
      await writeOutput(options.out, contourPlot({ name: file.name, units: file.units, grid }, { ...options, to }));
    } finally {
      file.close();
    }
  },
});
