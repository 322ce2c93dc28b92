import * as z from "zod";
import { makePlan } from "../../chain/cluster/plan.js";
import { dueTasks } from "../../chain/cluster/tasks.js";
import { MOST_SHARDS } from "../../stages/merge/shards.js";
import { help } from "../../stages/options/schema.js";
import { defineCommand } from "../define.js";
import { takesRunOptions } from "../run-options.js";
import { writeOutput } from "../streams.js";

export default defineCommand({
  ...takesRunOptions,
  options: {
    work: z.string().min(1).meta(help("DIR", "the folder that the tasks share")),
    shards: z
      .number()
      .int()
      .min(1)
      .max(MOST_SHARDS)
      .meta(help("N", "how many tasks share the reading, the crossing, the grid or the waters")),
    ...takesRunOptions.options,
    threads: takesRunOptions.options.threads.meta(help("N", "threads for each read, grid or waters task (default: 1)")),
  },
  async run(inputs, options) {
    const due = dueTasks(await makePlan(inputs, options));
    await writeOutput(
      undefined,
      due.map(({ step, index }) => `${step} ${index}\n`),
    );
  },
});
