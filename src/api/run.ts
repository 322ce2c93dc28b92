import { hasWaters, runOptions } from "../chain/options.js";
import { loadPipelineFile } from "../chain/pipeline-file.js";
import { runChain } from "../chain/run.js";
import { UsageError } from "../common/errors.js";
import type { RunResult } from "../model/run-result.js";
import { parseOptions } from "../stages/options/schema.js";
import { closingInput, givenOnly, type Input, sourcesOf } from "./arguments.js";
import type { OptionsForRun } from "./options/chain.js";

/** The whole chain, on paths or a stream of bytes. With `out` it also writes the folder that the command does. */
export function run(input: Input, options: OptionsForRun = {}): Promise<RunResult> {
  return closingInput(input, async () => {
    const { out, config, ...rest } = options;
    const given = { ...(config && (await loadPipelineFile(config))), ...givenOnly(rest) };
    if ("waters" in given) throw manyResults("waters");
    const settings = parseOptions(runOptions, given);
    if (hasWaters(settings)) throw manyResults("watersBy");
    return runChain(sourcesOf(input), { ...settings, out });
  });
}

function manyResults(option: string): UsageError {
  return new UsageError(`the option ${option} gives many results; call runWaters in place of run`);
}
