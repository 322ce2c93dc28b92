import { water, waterSchema } from "../../api/water.js";
import { readOptions } from "../../io/read.js";
import { defineCommand } from "../define.js";
import { report } from "../messages.js";
import { passesOf, passOutput, takesPasses, writePasses } from "../passes.js";
import { through } from "../pipe.js";

export default defineCommand({
  ...takesPasses,
  options: { ...readOptions.shape, ...waterSchema.shape, ...passOutput },
  async run(inputs, options, flagsFor) {
    const stage = through(passesOf(inputs, options), water(flagsFor(waterSchema)));
    await writePasses(stage, options);
    report("water", stage.tally);
  },
});
