import * as z from "zod";
import { loadPlan } from "../../chain/cluster/plan.js";
import { runTask } from "../../chain/cluster/tasks.js";
import { STEPS } from "../../chain/cluster/work-folder.js";
import { help } from "../../stages/options/schema.js";
import { defineCommand } from "../define.js";
import { say } from "../messages.js";
import { printSummary } from "../run-summary.js";
import { printWatersSummary } from "../waters-summary.js";

export default defineCommand({
  examples: [
    "altistream task --work work --step edit --index 1",
    "# All that plan listed, one after another",
    'while read -r step index; do\n    altistream task --work work --step "$step" --index "$index"\n  done < tasks.txt',
  ],
  options: {
    work: z.string().min(1).meta(help("DIR", "the folder that plan made")),
    step: z.enum(STEPS).meta(help("NAME", STEPS.join(", "))),
    index: z.number().int().min(1).default(1).meta(help("I", "which of the step's tasks, from 1")),
  },
  async run(_, { work, step, index }) {
    const plan = await loadPlan(work);
    const result = await runTask(plan, { step, index });
    if (result && "waters" in result) printWatersSummary(result, plan.out);
    else if (result) printSummary(result, plan.out, plan.options);
    else say(`task: ${step} ${index} is done`);
  },
});
