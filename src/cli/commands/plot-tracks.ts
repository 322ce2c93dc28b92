import { Tally } from "../../common/tally.js";
import { readOptions } from "../../io/read.js";
import { mapOptions } from "../../plot/options.js";
import { tracksPlot } from "../../report/plots.js";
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
