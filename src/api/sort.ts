import { sortLines } from "../io/spill/line-sort.js";
import { parseOptions } from "../stages/options/schema.js";
import { memoryOptions } from "../stages/options/shared.js";
import type { OptionsForSort } from "./options/grids.js";
import { type Stage, stageStream } from "./stage-stream.js";

/** Arrays of cap lines in, and sorted ones out. */
export function sort(options: OptionsForSort = {}): Stage<string[], string[]> {
  const { memory } = parseOptions(memoryOptions, options);
  return stageStream("arrays of cap lines", (batches: AsyncIterable<string[]>) => sortLines(batches, memory));
}
