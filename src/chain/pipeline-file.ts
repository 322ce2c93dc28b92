import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { isMap, isScalar, LineCounter, parseDocument, stringify } from "yaml";
import { quoted, UsageError } from "../common/errors.js";
import { decodeText } from "../formats/text/decode.js";
import { openFile } from "../io/files/inputs.js";
import { companionsOf } from "../io/loaders/outlines.js";
import { formatRegion } from "../model/region.js";
import {
  describeOptions,
  isPath,
  kebabCase,
  nearestName,
  type OptionField,
  parseOptions,
  valueOfText,
} from "../stages/options/schema.js";
import { type PipelineOptions, pipelineOptions } from "./options.js";

const PIPELINE_VERSION = 1;
const MOST_CHARACTERS = 1 << 20;

/** They change how a run uses the machine, and never its result. */
const MACHINE_KEYS = ["threads", "memory"];

/** The options in a pipeline file (YAML or JSON), checked, under the library's names. Paths are from the file's folder. */
export async function loadPipelineFile(path: string): Promise<Record<string, unknown>> {
  let text = "";
  for await (const piece of decodeText(await openFile(path))) {
    text += piece;
    if (text.length > MOST_CHARACTERS) throw new UsageError(`${path}: is over 1 MiB, so it is not a pipeline file`);
  }
  const lineCounter = new LineCounter();
  // Every value stays text, and is read as its flag would be: YAML's own guesses turn `no` and `010` into surprises.
  const document = parseDocument(plainText(text), { lineCounter, schema: "failsafe", prettyErrors: false });
  const placeOf = (offset = 0): string => `${path}: line ${lineCounter.linePos(offset).line}`;
  const [fault] = document.errors;
  if (fault) throw new UsageError(`${placeOf(fault.pos[0])}: ${fault.message}`);
  if (!isMap(document.contents)) throw new UsageError(`${path}: expected lines of key: value, such as spacing: 0.25`);

  const fields = describeOptions(pipelineOptions);
  const options: Record<string, unknown> = {};
  const places: Record<string, string> = {};
  for (const { key, value } of document.contents.items) {
    const name = String(isScalar(key) ? key.value : key);
    const place = placeOf(key?.range?.[0]);
    const field = fields.find((known) => plainName(known.key) === plainName(name));
    if (!field && plainName(name) !== "version") {
      const nearest = nearestName(
        name,
        fields.map((known) => kebabCase(known.key)),
      );
      throw new UsageError(
        `${place}: ${quoted(name)} is not a key; ${nearest ? `did you mean ${nearest}?` : "see altistream run --help"}`,
      );
    }
    if (!isScalar(value) || value.value === "")
      throw new UsageError(`${place}: ${name} needs one value, written as for its flag`);
    const given = String(value.value).trim();
    if (!field) {
      if (Number(given) === PIPELINE_VERSION) continue;
      throw new UsageError(`${place}: version ${quoted(given)}, and this release reads version ${PIPELINE_VERSION}`);
    }
    if (field.key in options) throw new UsageError(`${place}: ${name} is given twice`);
    options[field.key] = withPathFrom(dirname(path), field, valueOfText(field, given));
    places[field.key] = `${place}: ${name}`;
  }
  parseOptions(pipelineOptions, options, (key) => places[key]);
  return options;
}

/** A file that repeats the run from any folder. `beside` names files that lie in its own folder. */
export function encodePipelineFile(options: PipelineOptions, beside: Record<string, string> = {}): string {
  const values: Record<string, unknown> = { ...options, region: options.region && formatRegion(options.region) };
  const entries = describeOptions(pipelineOptions)
    .filter(({ key }) => values[key] !== undefined && !MACHINE_KEYS.includes(key))
    .map((field) => [kebabCase(field.key), withPathFrom(".", field, values[field.key])]);
  return stringify({ version: PIPELINE_VERSION, ...Object.fromEntries(entries), ...beside }, { lineWidth: 0 });
}

/** The files that the options name, as absolute paths, with those that go with a shapefile. */
export function namedFiles(options: PipelineOptions): string[] {
  const values: Record<string, unknown> = options;
  return describeOptions(pipelineOptions).flatMap((field) => {
    const value = values[field.key];
    if (!isPath(field.schema, value)) return [];
    // A grid's name may end in ?variable.
    const path = resolve(existsSync(value) ? value : value.replace(/\?[^?]*$/, ""));
    return [path, ...(/\.shp$/i.test(path) ? Object.values(companionsOf(path)) : [])];
  });
}

function withPathFrom(folder: string, field: OptionField, value: unknown): unknown {
  return isPath(field.schema, value) ? resolve(folder, value) : value;
}

/** Undoes what editors and word processors do to a file: other line ends, hard spaces, curled quotes, Ctrl-Z. */
function plainText(text: string): string {
  return text
    .replace(/\r\n?/g, "\n")
    .replaceAll("\u00a0", " ")
    .replace(/[“”]/g, '"')
    .replace(/[‘’]/g, "'")
    .replaceAll("\x1a", "");
}

function plainName(name: string): string {
  return name.toLowerCase().replace(/[-_ ]/g, "");
}
