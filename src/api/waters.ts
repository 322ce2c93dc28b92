import { hasWaters, pipelineOptions } from "../chain/options.js";
import { loadPipelineFile } from "../chain/pipeline-file.js";
import { runWatersChain } from "../chain/waters/run.js";
import { UsageError } from "../common/errors.js";
import type { WatersResult } from "../report/waters.js";
import { parseOptions } from "../stages/options/schema.js";
import { closingInput, givenOnly, type Input, needed, sourcesOf } from "./arguments.js";
import type { OptionsForRunWaters } from "./options/chain.js";

/**
 * The whole chain for each feature of the file `waters`, or for each value of the column `watersBy`. It writes the folders
 * that the command does, and lists them.
 */
export function runWaters(input: Input, options: OptionsForRunWaters): Promise<WatersResult> {
  return closingInput(input, async () => {
    const { out, config, ...rest } = needed(options, "option waters");
    const given = { ...(config && (await loadPipelineFile(config))), ...givenOnly(rest) };
    const settings = { ...parseOptions(pipelineOptions, given), out: needed(out || undefined, "option out") };
    if (!hasWaters(settings))
      throw new UsageError(
        settings.onlyWater
          ? "the option onlyWater gives one result; call run in place of runWaters"
          : "option waters is required, or else watersBy",
      );
    return runWatersChain(sourcesOf(input), settings);
  });
}
