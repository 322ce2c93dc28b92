import { edit, editSchema } from "../../api/edit.js";
import { readOptions } from "../../io/passes/read.js";
import { defineCommand } from "../define.js";
import { report } from "../messages.js";
import { passesOf, passOutput, takesPasses, writePasses } from "../passes.js";
import { through } from "../pipe.js";

export default defineCommand({
  ...takesPasses,
  options: { ...readOptions.shape, ...editSchema.shape, ...passOutput },
  async run(inputs, options, flagsFor) {
    const stage = through(passesOf(inputs, options), edit(flagsFor(editSchema)));
    await writePasses(stage, options);
    report("edit", stage.tally);
  },
});
