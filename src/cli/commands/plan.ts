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
  examples: [
    "# A sea in four shards",
    "altistream plan data/ --work work --shards 4 --out sea > tasks.txt",
    "# Many lakes in two",
    "altistream plan lakes.csv --waters-by lake_id --work lakes-work \\\n    --shards 2 --out lakes",
  ],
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
  usual: ["polygon", "region", "waters", "watersBy", "out", "spacing", "work", "shards", "threads", "config"],
  async run(inputs, options) {
    const due = dueTasks(await makePlan(inputs, options));
    await writeOutput(
      undefined,
      due.map(({ step, index }) => `${step} ${index}\n`),
    );
  },
});
