import type * as z from "zod";
import { runOptions } from "../chain/options.js";
import { loadPipelineFile } from "../chain/pipeline-file.js";
import { runChain } from "../chain/run.js";
import type { RunResult } from "../model/run-result.js";
import { parseOptions } from "../stages/options.js";
import { closingInput, givenOnly, type Input, sourcesOf } from "./arguments.js";

/** The whole chain, on paths or a stream of bytes. With `out` it also writes the folder that the command does. */
export function run(
  input: Input,
  options: z.input<typeof runOptions> & { out?: string; config?: string } = {},
): Promise<RunResult> {
  return closingInput(input, async () => {
    const { out, config, ...rest } = options;
    const settings = parseOptions(runOptions, { ...(config && (await loadPipelineFile(config))), ...givenOnly(rest) });
    return runChain(sourcesOf(input), { ...settings, out });
  });
}
