import { tracksPlot } from "../../flow/plot.js";
import { readOptions } from "../../flow/read.js";
import { Tally } from "../../model/tally.js";
import { mapOptions } from "../../plot/options.js";
import { defineCommand, outFile } from "../define.js";
import { report } from "../messages.js";
import { passesOf, takesPasses } from "../passes.js";
import { chooseFormat, writeOutput } from "../streams.js";

export default defineCommand({
  ...takesPasses,
  options: { ...readOptions.shape, ...outFile, ...mapOptions.shape },
  async run(inputs, options) {
    const [tally, to] = [new Tally(), chooseFormat(options, mapOptions.shape.to)];
    await writeOutput(options.out, tracksPlot(passesOf(inputs, options), { ...options, to }, tally));
    report("plot tracks", tally);
  },
});
