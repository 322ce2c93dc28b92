import { gridFiles } from "../../io/files.js";
import { writeFolderWhole } from "../../io/outputs.js";
import { loadReference } from "../../io/reference.js";
import { gridLayout } from "../../model/grid.js";
import { gridOptions, referenceOptions } from "../../stages/options.js";
import { referenceGrids } from "../../stages/reference.js";
import { defineCommand, outFolder } from "../define.js";

export default defineCommand({
  options: { ...gridOptions.shape, ...referenceOptions.shape, ...outFolder },
  async run(_, options) {
    const layout = gridLayout(options.region, options.spacing);
    await writeFolderWhole(options.out, gridFiles(referenceGrids(await loadReference(options, "gravity"), layout)));
  },
});
