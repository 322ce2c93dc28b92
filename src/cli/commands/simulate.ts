import * as z from "zod";
import { mapEach } from "../../common/iterate.js";
import { loadReference } from "../../io/grids/reference.js";
import { formatRegion } from "../../model/region.js";
import { help } from "../../stages/options/schema.js";
import { gridOptions, referenceOptions } from "../../stages/options/shared.js";
import {
  encodeOutlines,
  listAnswers,
  listLakeAnswers,
  listTrueLevels,
  listTruth,
} from "../../stages/simulate/answers.js";
import { simulateOptions } from "../../stages/simulate/options.js";
import { setScene } from "../../stages/simulate/simulate.js";
import { defineCommand } from "../define.js";
import { say, watched } from "../messages.js";
import { passFormat, passOutput, writePasses } from "../passes.js";
import { writeOutput } from "../streams.js";

export default defineCommand({
  examples: [
    "# A lake, with its outline and its true level",
    "altistream simulate --lakes 1 --out lake.csv --outlines lake.geojson \\\n    --levels gauge.csv",
    "# The Black Sea, with its true geoid and gravity",
    "altistream simulate --out passes.pb --truth truth.csv",
  ],
  options: {
    ...simulateOptions.shape,
    ...referenceOptions.shape,
    truth: z
      .string()
      .optional()
      .meta(help("FILE", "also write the true geoid and gravity at the nodes on water, as CSV")),
    spacing: gridOptions.shape.spacing,
    answers: z
      .string()
      .optional()
      .meta(help("FILE", "also write each pass's true bias, tilt, level and spike count, as CSV")),
    outlines: z.string().optional().meta(help("FILE", "also write the outlines of the lakes or the sea, as GeoJSON")),
    levels: z.string().optional().meta(help("FILE", "also write the true level of each day, as CSV")),
    ...passOutput,
  },
  usual: ["sea", "lakes", "missions", "years", "seed", "out", "to", "truth", "outlines", "levels"],
  async run(_, options) {
    const format = passFormat(options);
    const scene = setScene(options);
    const simulation = scene.over(await loadReference(options, watched()));
    if (options.truth) await writeOutput(options.truth, listTruth(simulation, options.spacing));
    const withGrounds = Boolean(options.land || options.ice) || options.bay !== undefined;
    if (options.answers)
      await writeOutput(
        options.answers,
        options.lakes ? listLakeAnswers(simulation) : listAnswers(simulation, withGrounds),
      );
    if (options.outlines) await writeOutput(options.outlines, encodeOutlines(scene));
    if (options.levels) await writeOutput(options.levels, listTrueLevels(scene, (options.lakes ?? 1) > 1));
    let count = 0;
    await writePasses(
      mapEach(simulation.passes(), ({ pass }) => {
        count++;
        return pass;
      }),
      { ...options, ...format },
    );
    say(`simulate: ${count} passes in the region ${formatRegion(simulation.region)}`);
  },
});
