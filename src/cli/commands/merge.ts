import { merge, readParts, writeGrids } from "../../api/merge.js";
import { checkFolder } from "../../io/files/outputs.js";
import { defineCommand, outFolder } from "../define.js";
import { describeValidation, report, say } from "../messages.js";
import { resultOf, through } from "../pipe.js";
import { pathsOf } from "../streams.js";

export default defineCommand({
  examples: [
    "# The folder that collocate --shard wrote",
    "altistream merge parts/ --out grids",
    "cat parts/* | altistream merge --out grids",
  ],
  inputs: "the parts that collocate --shard wrote, or their folder",
  options: outFolder,
  async run(inputs, { out }) {
    checkFolder(out);
    const stage = through(readParts(pathsOf(inputs)), merge());
    const grids = await resultOf(stage);
    await writeGrids(out, grids);
    report("merge", stage.tally);
    if (grids.validation) say(`merge: ${describeValidation(grids.validation)}`);
  },
});
