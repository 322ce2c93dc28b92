import type * as z from "zod";
import { UsageError } from "../common/errors.js";
import { Tally } from "../common/tally.js";
import { encodeOptions, encodePasses } from "../io/passes/encode.js";
import { type ReadOptions, readPasses } from "../io/passes/read.js";
import type { Pass } from "../model/pass.js";
import { outFile } from "./define.js";
import { report } from "./messages.js";
import { chooseFormat, sourcesOf, writeOutput } from "./streams.js";

/** What every command that takes passes has in its definition. */
export const takesPasses = {
  inputs: "files or folders of altimetry, in any format that read takes",
};

export const passOutput = { ...outFile, ...encodeOptions.shape };
type PassOutput = z.output<z.ZodObject<typeof passOutput>>;

/** The passes of a stage other than `read`. Reading is reported only if it left something out. */
export async function* passesOf(paths: string[], options: ReadOptions): AsyncGenerator<Pass> {
  const tally = new Tally();
  yield* readPasses(sourcesOf(paths), { ...options, threads: 1 }, tally, false);
  if (tally.describeRejected() !== "" || tally.warnings.length > 0) report("read", tally);
}

/** For a command whose `--region` is its grid's: samples outside it still serve the nodes near them. */
export function passesAround(paths: string[], options: ReadOptions): AsyncGenerator<Pass> {
  return passesOf(paths, { ...options, region: undefined, gridRegion: options.region });
}

/** `tally` counts what the format has no place for. */
export function writePasses(passes: AsyncIterable<Pass>, options: PassOutput, tally = new Tally()): Promise<void> {
  return writeOutput(options.out, encodePasses(passes, passFormat(options), tally, { reuse: true }));
}

export function passFormat(options: PassOutput): z.output<typeof encodeOptions> {
  const to = chooseFormat(options, encodeOptions.shape.to);
  if (options.form && to !== "geodyn") throw new UsageError("--form goes with --to geodyn");
  return { to, form: options.form };
}
