import { availableParallelism } from "node:os";
import * as z from "zod";
import { help } from "../../stages/options/schema.js";

export const threadOptions = z.object({
  threads: z
    .number()
    .int()
    .min(1)
    .max(256)
    .optional()
    .meta(help("N", "threads to work in (default: one a core, up to 8)")),
});

export function threadsOf({ threads }: z.output<typeof threadOptions>): number {
  return threads ?? Math.min(8, availableParallelism());
}
