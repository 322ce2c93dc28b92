import { extname } from "node:path";
import { isatty } from "node:tty";
import * as z from "zod";
import { UsageError } from "../common/errors.js";
import type { Source } from "../formats/decoding/source.js";
import { textLines } from "../formats/text/lines.js";
import type { Content } from "../io/files/content.js";
import { writeFileWhole } from "../io/files/outputs.js";
import { help } from "../stages/options/schema.js";
import { openInputs } from "../store/sources.js";
import { STDOUT, writeStdout } from "./stdout.js";

const BINARY_FORMATS = ["protobuf", "geodyn", "png", "netcdf", "geotiff"];
const FORMAT_OF_EXTENSION: Record<string, string> = {
  ".csv": "csv",
  ".ndjson": "ndjson",
  ".jsonl": "ndjson",
  ".nc": "netcdf",
  ".tif": "geotiff",
  ".tiff": "geotiff",
  ".xyz": "xyz",
  ".isg": "isg",
  ".gri": "gri",
  ".png": "png",
  ".geojson": "geojson",
  ".json": "geojson",
};

export function sourcesOf(paths: string[]): AsyncGenerator<Source> {
  return openInputs(pathsOf(paths));
}

/** The paths of a command's inputs, with `-` for stdin. */
export function pathsOf(paths: string[]): string[] {
  if (paths.length === 0 && process.stdin.isTTY)
    throw new UsageError("no input: name a file or folder, or pipe data in");
  return paths.length > 0 ? paths : ["-"];
}

/** The path of a command's one input, `-` for stdin. */
export function onlyInput(paths: string[], what: string): string {
  if (paths.length > 1 || (paths.length === 0 && process.stdin.isTTY))
    throw new UsageError(`name one ${what}, or pipe it in`);
  return paths[0] ?? "-";
}

export async function* linesOf(paths: string[]): AsyncGenerator<string[]> {
  for await (const source of sourcesOf(paths)) for await (const { lines } of textLines(source)) yield lines;
}

/** The `--to` option of a command whose first format is the default. */
export function toOption<const Format extends string>(...formats: [Format, ...Format[]]) {
  return {
    to: z
      .enum(formats)
      .optional()
      .meta(help("FORMAT", `${formats.join(", ")} (default: by the name of --out, or ${formats[0]})`)),
  };
}

/** What `--to` says, or else the name of `--out`, or else the first format. Binary is never written to a terminal. */
export function chooseFormat<Format extends string>(
  options: { to?: Format; out?: string },
  choices: z.ZodOptional<z.ZodEnum<Record<Format, Format>>>,
): Format {
  const formats: Format[] = choices.unwrap().options;
  const named = FORMAT_OF_EXTENSION[extname(options.out ?? "").toLowerCase()];
  const format = options.to ?? formats.find((known) => known === named) ?? formats[0];
  if (BINARY_FORMATS.includes(format))
    refuseTerminal(
      options.out,
      formats.find((known) => !BINARY_FORMATS.includes(known)),
    );
  return format;
}

/** For binary output. `text` is a format to offer instead. */
export function refuseTerminal(out: string | undefined, text?: string): void {
  if (isStdout(out) && isatty(STDOUT)) {
    throw new UsageError(`the output is binary: pipe it, or give --out FILE${text ? ` or --to ${text}` : ""}`);
  }
}

export function refuseCompressed(out: string | undefined): void {
  if (out?.endsWith(".gz")) throw new UsageError(`${out}: outputs are not compressed; pipe stdout through gzip`);
}

export async function writeOutput(out: string | undefined, content: Content): Promise<void> {
  refuseCompressed(out);
  if (out !== undefined && !isStdout(out)) await writeFileWhole(out, content);
  else await writeStdout(content);
}

export async function writeLines(out: string | undefined, batches: AsyncIterable<string[]>): Promise<void> {
  async function* text(): AsyncGenerator<string> {
    for await (const lines of batches) yield `${lines.join("\n")}\n`;
  }
  await writeOutput(out, text());
}

function isStdout(out: string | undefined): boolean {
  return out === undefined || out === "-" || out === "/dev/stdout";
}
