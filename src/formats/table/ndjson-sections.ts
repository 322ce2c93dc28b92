import { errorAt, quoted } from "../../common/errors.js";
import type { DecodeLog } from "../decoding/source.js";
import { isComment } from "../text/cells.js";
import { cellText } from "../text/csv-text.js";
import type { BodyRow } from "../text/delimited.js";
import type { LineBatch } from "../text/lines.js";
import { readColumnName } from "./column-names.js";
import { columnChoices, headerTest, isColumnList } from "./columns.js";
import type { TableOptions } from "./options.js";
import { notATable, type Section, type SectionRows } from "./section.js";

export function isJson(head: string[]): boolean {
  return /^\s*(?:\{|\[\s*(?:\{|$))/.test(head.find(hasContent) ?? "");
}

/** One JSON object a line. Its keys are the columns, and one that a line lacks has no value there. */
export async function* ndjsonSections(
  file: string,
  { head, batches }: { head: string[]; batches: AsyncIterable<LineBatch> },
  given: TableOptions,
  log: DecodeLog,
): AsyncGenerator<SectionRows> {
  // Keys have no order for a list to follow.
  const options = isColumnList(columnChoices(given.columns)) ? { ...given, columns: undefined } : given;
  const names = [...new Set(head.flatMap((line) => Object.keys(parseObject(line) ?? {})))];
  if (!headerTest(columnChoices(options.columns))(names)) throw refusal(file, head);
  let section: Section = { line: head.findIndex(hasContent) + 1, names, options };
  let known = new Set(names);
  for await (const { firstLine, lines } of batches) {
    let rows: BodyRow[] = [];
    for (const [index, text] of lines.entries()) {
      if (!hasContent(text)) continue;
      const line = firstLine + index;
      const object = parseObject(text);
      if (!object) {
        const cause = `${quoted(text)} is not a whole JSON object; mend the line, or use --skip-bad`;
        log.badRecord(errorAt(file, `line ${line}`, cause));
        continue;
      }
      const keys = Object.keys(object);
      if (keys.some((key) => !known.has(key) && readColumnName(key).role)) {
        yield { section, rows };
        [section, rows, known] = [{ line, names: keys, options }, [], new Set(keys)];
      }
      rows.push({ line, segment: 0, cells: section.names.map((name) => cellOf(object[name])) });
    }
    yield { section, rows };
  }
}

function hasContent(line: string): boolean {
  return line.trim() !== "" && !isComment(line);
}

function parseObject(line: string): Record<string, unknown> | undefined {
  const text = line.trim();
  if (!text.startsWith("{")) return undefined;
  // Python writes NaN, which is not JSON. Strings are matched first, to leave them alone.
  const json = text.includes("NaN")
    ? text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"?|NaN/g, (found) => (found === "NaN" ? "null" : found))
    : text;
  try {
    return JSON.parse(json.endsWith(",") ? json.slice(0, -1) : json);
  } catch {
    return undefined;
  }
}

function cellOf(value: unknown): string {
  if (value === null || value === undefined) return "";
  // Readers remove the apostrophe that guards a CSV cell against formulas. JSON has no such guard, so text that looks
  // guarded gets a second apostrophe.
  if (typeof value === "string") return cellText(value) === value ? value : `'${value}`;
  return typeof value === "object" ? "{…}" : String(value);
}

/** Samples in other JSON are data in the wrong form. Settings, summaries and GeoJSON are not data. */
function refusal(file: string, head: string[]): Error {
  const text = head.join("\n");
  const keys = new Set(Array.from(text.matchAll(/"([^"\n]{1,40})"\s*:/g), (found) => found[1]));
  const roles = [...keys].map((key) => readColumnName(key).role);
  const hasSamples = roles.includes("lon") && roles.includes("lat") && !text.includes('"Feature');
  if (!hasSamples) return notATable(file);
  const cause = "JSON that is not one whole object a line; for an array of samples, convert with jq -c '.[]'";
  return errorAt(file, `line ${head.findIndex(hasContent) + 1}`, cause);
}
