import { edit, editSchema } from "../../api/edit.js";
import { readOptions } from "../../io/passes/read.js";
import { defineCommand } from "../define.js";
import { report } from "../messages.js";
import { passesOf, passOutput, takesPasses, writePasses } from "../passes.js";
import { through } from "../pipe.js";

export default defineCommand({
  ...takesPasses,
  about:
    "Marks the spikes, jumps and unwanted passes as rejected, and gives each pass its noise. Rejected samples stay in the stream.",
  examples: [
    "altistream edit passes.pb > edited.pb",
    "altistream edit passes.pb --spike-sigmas 4 --min-samples 5 --out edited.csv",
  ],
  options: { ...readOptions.shape, ...editSchema.shape, ...passOutput },
  usual: [
    "polygon",
    "region",
    "out",
    "to",
    "spikeSigmas",
    "minSamples",
    "heightWindow",
    "dropPasses",
    "sigma",
    "reference",
  ],
  async run(inputs, options, flagsFor) {
    const stage = through(passesOf(inputs, options), edit(flagsFor(editSchema)));
    await writePasses(stage, options);
    report("edit", stage.tally);
  },
});
