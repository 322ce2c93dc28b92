import { statSync } from "node:fs";
import { plotTracks } from "../../api/plots.js";
import { readOptions } from "../../io/passes/read.js";
import { mapOptions } from "../../plot/options.js";
import { defineCommand, outFile } from "../define.js";
import { report } from "../messages.js";
import { passesOf, takesPasses } from "../passes.js";
import { through } from "../pipe.js";
import { chooseFormat, writeOutput } from "../streams.js";

export default defineCommand({
  ...takesPasses,
  examples: [
    "altistream plot tracks data/ --out tracks.png",
    "altistream plot tracks data/ --mission seasat --out tracks.geojson",
  ],
  options: { ...readOptions.shape, ...outFile, ...mapOptions.omit({ polygon: true }).shape },
  usual: ["polygon", "region", "out", "to", "title", "width", "from", "until", "mission"],
  async run(inputs, options, flagsFor) {
    const to = chooseFormat(options, mapOptions.shape.to);
    // The polygons both choose the samples and are drawn, and a pipe cannot be read a second time.
    const isFile = options.polygon && statSync(options.polygon, { throwIfNoEntry: false })?.isFile();
    const polygon = isFile ? options.polygon : undefined;
    const stage = through(passesOf(inputs, options), plotTracks({ ...flagsFor(mapOptions), to, polygon }));
    await writeOutput(options.out, stage);
    report("plot tracks", stage.tally);
  },
});
