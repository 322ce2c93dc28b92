/* Hydrocron and DAHITI answer with a table inside JSON. It is taken out here, and then read as any other table. */
import Papa from "papaparse";
import { quoted } from "../../common/errors.js";
import { NotAltimetry, peek, type Source } from "../decoding/source.js";
import { membersOf, readJsonObjects } from "../text/json.js";

const SNIFFED_BYTES = 16 * 1024;
const JSON_START = /^[^ -~]{0,3}[\s[]*\{/;
const ANSWER = /"results"\s*:\s*\{\s*"(csv|geojson)"|"data"\s*:\s*\[\s*\{[^{}]*"(wse|water_level)"/;
const FEATURES_WITH_LEVELS = /^(?=.*"FeatureCollection")(?=.*"wse"\s*:)(?=.*"time(_str)?"\s*:)/s;
const ONLY_AN_ERROR = /^[^{]*\{\s*"(?:error|message)"\s*:\s*"([^"]*)"\s*\}\s*$/;

/** The source as delimited text, if it holds one or more such answers, and otherwise as it is. */
export async function withoutEnvelope(given: Source, warn?: (message: string) => void): Promise<Source> {
  const { head, source } = await peek(given, SNIFFED_BYTES);
  // The zero bytes of UTF-16 are passed over.
  const start = head.toString("latin1").replaceAll("\0", "");
  if (!JSON_START.test(start)) return source;
  // Bare features in a folder are more likely the outlines that go with the data.
  const isBare = !source.foundInFolder && FEATURES_WITH_LEVELS.test(start);
  if (!ANSWER.test(start) && !isBare && !ONLY_AN_ERROR.test(start)) return source;
  const answers = await readJsonObjects(source, "keep each answer in a file of its own", warn);
  const tables = answers.map(tableOf);
  const failed = answers.filter((_, index) => tables[index] === "");
  const [cause] = failed.map(({ error, message }) => error ?? message).filter((text) => typeof text === "string");
  const said = cause === undefined ? "" : `, and says ${quoted(cause)}`;
  if (failed.length === answers.length) throw new NotAltimetry(`${source.name}: is an answer with no rows${said}`);
  if (failed.length > 0) warn?.(`${source.name}: has no rows in ${failed.length} of ${answers.length} answers${said}`);
  async function* chunks(): AsyncGenerator<Buffer> {
    for (const table of tables) if (table !== "") yield Buffer.from(`${table}\n`);
  }
  return { ...source, path: undefined, chunks: chunks() };
}

function tableOf(answer: Record<string, unknown>): string {
  const { csv, geojson = answer } = membersOf(answer.results);
  if (typeof csv === "string" && csv.trim() !== "") return csv.trimEnd();
  const { features } = membersOf(geojson);
  const rows = Array.isArray(features)
    ? features.flatMap((feature) => rowsOf(membersOf(membersOf(feature).properties)))
    : Array.isArray(answer.data)
      ? answer.data.map(membersOf)
      : [];
  const columns = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  return columns.length === 0 ? "" : Papa.unparse(rows, { columns, newline: "\n" });
}

/** Hydrocron's compact form has one feature, each of whose properties lists the values of all the overflights. */
function rowsOf(properties: Record<string, unknown>): Record<string, unknown>[] {
  if (!Array.isArray(properties.wse)) return [properties];
  return properties.wse.map((_, row) =>
    Object.fromEntries(
      Object.entries(properties).map(([key, value]) => [key, Array.isArray(value) ? value[row] : value]),
    ),
  );
}
