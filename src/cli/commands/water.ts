import { water, waterSchema } from "../../api/water.js";
import { readOptions } from "../../io/passes/read.js";
import { defineCommand } from "../define.js";
import { report } from "../messages.js";
import { passesOf, passOutput, takesPasses, writePasses } from "../passes.js";
import { through } from "../pipe.js";

export default defineCommand({
  ...takesPasses,
  examples: [
    "altistream edit lake.csv | altistream water --polygon lake.geojson > on.pb",
    "altistream water edited.pb --out on-water.csv",
  ],
  options: { ...readOptions.shape, ...waterSchema.shape, ...passOutput },
  usual: ["polygon", "mask", "shoreMargin", "minSamples", "out", "to", "reference"],
  async run(inputs, options, flagsFor) {
    // The stage opens the outline and the mask, which may be pipes, so the reader must not.
    const stage = through(
      passesOf(inputs, { ...options, polygon: undefined, mask: undefined }),
      water(flagsFor(waterSchema)),
    );
    await writePasses(stage, options);
    report("water", stage.tally);
  },
});
