import { Tally } from "../../common/tally.js";
import { readOptions } from "../../io/read.js";
import { loadReference } from "../../io/reference.js";
import { editBatches } from "../../stages/edit/edit.js";
import { editOptions } from "../../stages/edit/options.js";
import { referenceOptions } from "../../stages/options.js";
import { defineCommand } from "../define.js";
import { report } from "../messages.js";
import { batchesOf, passOutput, takesPasses, writePasses } from "../passes.js";

export default defineCommand({
  ...takesPasses,
  options: { ...readOptions.shape, ...editOptions.shape, ...referenceOptions.shape, ...passOutput },
  async run(inputs, options) {
    const [tally, reference] = [new Tally(), await loadReference(options)];
    const edited = editBatches(batchesOf(inputs, options), options, reference, tally);
    await writePasses(edited, options, new Tally());
    report("edit", tally);
  },
});
