import * as z from "zod";
import { mapEach } from "../../common/iterate.js";
import { loadReference } from "../../io/reference.js";
import { formatRegion } from "../../model/region.js";
import { gridOptions, help, referenceOptions } from "../../stages/options.js";
import { listAnswers, listTruth } from "../../stages/simulate/answers.js";
import { simulateOptions } from "../../stages/simulate/options.js";
import { simulate } from "../../stages/simulate/simulate.js";
import { defineCommand } from "../define.js";
import { say } from "../messages.js";
import { passFormat, passOutput, writePasses } from "../passes.js";
import { writeOutput } from "../streams.js";

export default defineCommand({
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
    ...passOutput,
  },
  async run(_, options) {
    const format = passFormat(options);
    const simulation = simulate(options, await loadReference(options));
    if (options.truth) await writeOutput(options.truth, listTruth(simulation, options.spacing));
    if (options.answers) await writeOutput(options.answers, listAnswers(simulation));
    await writePasses(
      mapEach(simulation.passes(), ({ pass }) => pass),
      { ...options, ...format },
    );
    say(`simulate: ${options.passes} passes in the region ${formatRegion(simulation.region)}`);
  },
});
