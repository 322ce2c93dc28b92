import { errorAt } from "../../common/errors.js";
import type { DecodeLog } from "../decoding/source.js";
import type { BodyRow } from "../text/delimited.js";
import type { LineBatch } from "../text/lines.js";
import { parseNumber } from "../text/number.js";
import { isoTime } from "../text/time.js";
import { parseTimeUnits } from "../text/time-units.js";
import { readColumnName } from "./column-names.js";
import { columnChoices, isColumnList } from "./columns.js";
import type { TableOptions } from "./options.js";
import type { Section, SectionRows } from "./section.js";

const PASS_START = /^\s*# RADS_ASC/;
const RADS_EPOCH_SECONDS = Date.UTC(1985, 0) / 1000;

export function isRadsText(head: string[]): boolean {
  return head.some((line) => PASS_START.test(line));
}

interface PassHeader {
  line: number;
  fields: Map<string, string>;
  names: string[];
}

/** The text of `rads2asc`: for each pass, `# Key = value` and `# Col n = long name [unit]` lines, then its rows. */
export async function* radsSections(
  file: string,
  { batches }: { batches: AsyncIterable<LineBatch> },
  options: TableOptions,
  log: DecodeLog,
): AsyncGenerator<SectionRows> {
  let header: PassHeader | undefined;
  let section: Section | undefined;
  let label: string[] = [];
  for await (const { firstLine, lines, unended } of batches) {
    let rows: BodyRow[] = [];
    for (const [index, text] of lines.entries()) {
      const line = firstLine + index;
      const bad = (cause: string): void => log.badRecord(errorAt(file, `line ${line}`, cause));
      if (PASS_START.test(text)) {
        if (section) yield { section, rows };
        [header, section, rows] = [{ line, fields: new Map(), names: [] }, undefined, []];
      } else if (text.startsWith("#")) {
        if (header && !section) readHeaderLine(text, header);
      } else if (header && text.trim() !== "") {
        if (!section) {
          section = passSection(file, header, options);
          label = ["Satellite", "Cycle", "Pass"].map((key) => header?.fields.get(key) ?? "");
        }
        const cells = text.trim().split(/\s+/);
        if (unended) bad("the file is cut short, since rads2asc ends every line; fetch it again, or use --skip-bad");
        else if (cells.length === header.names.length) rows.push({ line, segment: 0, cells: [...cells, ...label] });
        else
          bad(`${cells.length} values where the header lists ${header.names.length}; mend the row, or use --skip-bad`);
      } else if (/^[\s\d.+-]*\d\s*$/.test(text)) {
        bad("values above the first # RADS_ASC header; restore their header, or use --skip-bad");
      }
    }
    if (section) yield { section, rows };
  }
  // A header is written only for a pass that has rows.
  if (header && !section) {
    log.badRecord(errorAt(file, `line ${header.line}`, "the file is cut short after this header; fetch it again"));
  }
}

const MOST_COLUMNS = 1000;

function readHeaderLine(text: string, { fields, names }: PassHeader): void {
  const [, key, value] = /^# (Col ?[ \d]\d+|Satellite|Cycle|Pass|Equ_time) *=(.*)$/.exec(text) ?? [];
  if (key === undefined) return;
  if (!key.startsWith("Col")) fields.set(key, value.trim());
  else if (names.length < MOST_COLUMNS) names.push(value.trim());
}

function passSection(file: string, { line, fields, names }: PassHeader, options: TableOptions): Section {
  const equator = parseNumber(fields.get("Equ_time")?.split(" ")[0] ?? "");
  const seen = new Set<string | undefined>();
  const columns = names.map((name) => {
    if (name.startsWith("time relative to equator")) {
      if (equator === undefined || Math.abs(equator) > 1e10) {
        throw errorAt(
          file,
          `line ${line}`,
          "times are relative to Equ_time, which this header lacks; run rads2asc again",
        );
      }
      return `time [seconds since ${isoTime(RADS_EPOCH_SECONDS + equator)}]`;
    }
    // RADS has a long name for each form of the time, and the unit says all that matters.
    const unit = /^time\b.*\[(.*)\]$/.exec(name)?.[1];
    return unit && parseTimeUnits(unit) ? `time [${unit}]` : name;
  });
  // The relative time is often followed by the same time in another form.
  const distinct = columns.map((name) => {
    const { role } = readColumnName(name);
    const repeated = role === "time" && seen.has(role);
    seen.add(role);
    return repeated || role === "cycle" || role === "pass" ? `other ${name.replace(/\[.*/, "")}` : name;
  });
  // The header says all that the other options could.
  const chosen = isColumnList(columnChoices(options.columns)) ? undefined : options.columns;
  return {
    line,
    names: [...distinct, "mission", "cycle", "pass"],
    options: { columns: chosen, fill: options.fill, ellipsoid: options.ellipsoid ?? "topex", heightDatum: "ellipsoid" },
    tideSystem: "mean",
  };
}
