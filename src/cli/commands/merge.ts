import { Tally } from "../../common/tally.js";
import { gridFiles, gridPartsOf } from "../../io/files.js";
import { checkFolder, writeFolderWhole } from "../../io/outputs.js";
import { mergeParts } from "../../stages/merge.js";
import { defineCommand, outFolder } from "../define.js";
import { describeValidation, report, say } from "../messages.js";
import { sourcesOf } from "../streams.js";

export default defineCommand({
  inputs: "the parts that collocate --shard wrote, or their folder",
  options: outFolder,
  async run(inputs, { out }) {
    checkFolder(out);
    const tally = new Tally();
    const grids = await mergeParts(gridPartsOf(sourcesOf(inputs)), tally);
    await writeFolderWhole(out, gridFiles(grids));
    report("merge", tally);
    if (grids.validation) say(`merge: ${describeValidation(grids.validation)}`);
  },
});
