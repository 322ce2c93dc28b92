/* The names of water bodies, as tables, outlines and gauges write them. All are read alike, so that they can be matched. */
import { quoted } from "../../common/errors.js";
import type { Pass } from "../../model/pass.js";
import { columnKey, type WaterName } from "../../model/water-name.js";
import { RowError } from "../table/cell-error.js";
import { cellText } from "../text/csv-text.js";
import { isMissing } from "../text/number.js";

/** The columns that likely name lakes, best first. They are used only to advise `--waters-by`. */
const LIKELY_COLUMNS = [/^(lake|hylak|reservoir|(inland)?water(body)?)id$/, /^(lake|reservoir|waterbody)(name)?$/];

/** The forms of SWOT's ids for rivers and for observed shapes. Any other beam of SWOT is a lake's id. */
const SWOT_IDS: [string, RegExp][] = [
  ["reach_id", /^\d{11}$/],
  ["node_id", /^\d{14}$/],
  ["obs_id", /^\d{6}[lr]\d{6}$/],
];

const REAL_ID = /^\d[.,](\d+)e\+?(\d+)$/i;

/** A name on one line, or nothing. SWOT's lake files write `no_data` for a missing name. */
export function plainName(value: unknown): string {
  if (typeof value === "number") return Number.isFinite(value) ? String(value) : "";
  if (typeof value !== "string" || value === "no_data") return "";
  return value.replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}\s]+/gu, " ").trim();
}

/** The name in a table's cell, or nothing. An id that was saved as a real number gets its digits back, if it has them. */
export function nameInCell(cell: string): string {
  const text = plainName(cellText(cell.trim())).normalize("NFC");
  if (hasLostDigits(text))
    throw new RowError(
      `${quoted(text)} is an id that has lost digits, so lakes would be mixed; save that column as text`,
    );
  if (REAL_ID.test(text)) return String(Number(text.replace(",", ".")));
  return isMissing(text) ? "" : text.replace(/(?<=^\d+)[.,]0+$/, "");
}

/** Whether the text is an id that a spreadsheet has rounded, such as `7.12E+09`. */
export function hasLostDigits(text: string): boolean {
  const [, fraction, exponent] = REAL_ID.exec(text.trim()) ?? [];
  return fraction !== undefined && fraction.length < Number(exponent);
}

/** The position of the column that `wanted` gives by name, or by position from 1. It is -1 if there is none. */
export function findNameColumn(names: string[], wanted: string): number {
  const exact = names.findIndex((name) => name.trim() === wanted);
  if (exact >= 0) return exact;
  if (/^\d+$/.test(wanted)) return Number(wanted) <= names.length ? Number(wanted) - 1 : -1;
  return names.findIndex((name) => name !== "" && columnKey(name) === columnKey(wanted));
}

export function likelyNameColumn(names: string[]): number {
  const found = LIKELY_COLUMNS.map((pattern) => names.findIndex((name) => pattern.test(columnKey(name))));
  return found.find((index) => index >= 0) ?? -1;
}

/** SWOT's tables put the lake's id in the beam, so every stream and store of them names its lakes. */
export function nameInBeam({ mission, beam }: Pass): WaterName | undefined {
  if (mission !== "swot" || !beam) return undefined;
  const [column = "lake_id"] = SWOT_IDS.find(([, form]) => form.test(beam)) ?? [];
  return { column, name: plainName(beam) };
}

/** The name that `column` gave these samples. It is undefined if they were not read with that column. */
export function waterNameOf(pass: Pass, column: string): string | undefined {
  return [pass.water, nameInBeam(pass)].find((water) => water && columnKey(water.column) === columnKey(column))?.name;
}
