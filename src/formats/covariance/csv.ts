import { DataError, errorAt, quoted } from "../../common/errors.js";
import { METRES_PER_DEGREE } from "../../geodesy/sphere.js";
import type { Covariance, CovarianceTable, JordanModel, MissionNoise } from "../../model/covariance.js";
import type { Source } from "../decoding/source.js";
import { headText } from "../legacy/lines.js";
import { cellText, csvText } from "../text/csv-text.js";
import { delimitedRows } from "../text/delimited.js";
import { isMissing, parseNumber, startsLikeNumber } from "../text/number.js";
import { LOCAL_COLUMNS, localCovariance, localRow } from "./local-csv.js";

/**
 * The first four columns hold the table. The others hold each mission's noise, the fitted model in the top row, and
 * the nodes of the local covariance from the south-west, row by row.
 */
const TABLE_COLUMNS = ["distance", "cnn", "cng", "cgg"] as const;
const MODEL_COLUMNS = ["geoid_sigma", "gravity_sigma", "correlation_distance", "depth"] as const;
const ORIGIN_COLUMNS = [...MODEL_COLUMNS, "reference", "spacing"] as const;
const SIGNED_COLUMNS: readonly string[] = [...TABLE_COLUMNS, "local_lon", "local_lat"];
const OTHER_COLUMNS = ["mission", "noise", "noise_scale", ...ORIGIN_COLUMNS, ...LOCAL_COLUMNS] as const;
type Column = (typeof TABLE_COLUMNS)[number] | (typeof OTHER_COLUMNS)[number];

export const MOST_ROWS = 1_000_000;

/** The units that the table's columns may state, and what takes each to degrees, metres and mGal. */
const UNIT_SCALES: Record<string, number>[] = [
  { deg: 1, degree: 1, degrees: 1, "°": 1, arcmin: 1 / 60, km: 1000 / METRES_PER_DEGREE },
  { m2: 1, cm2: 1e-4, mm2: 1e-6 },
  { mmgal: 1, mgalm: 1, cmmgal: 0.01, mgalcm: 0.01 },
  { mgal2: 1 },
];
const BRACKETED_UNIT = /[[(]([^[\]()]*)[\])]\s*$/;

export function isCovarianceCsv(head: Buffer): boolean {
  return headText(head).some((text) => /\bcnn\b/i.test(text) && /\b(distance|cng|cgg)\b/i.test(text));
}

/** Numbers have all their digits, so that a file gives the same grid as the covariance that it was written from. */
export function encodeCovarianceCsv({ table, noise, model, reference, local, spacingDegrees }: Covariance): string {
  const lines = [[...TABLE_COLUMNS, ...OTHER_COLUMNS].join()];
  for (let row = 0; row < Math.max(table.geoid.length, noise.length, local?.scales.length ?? 0); row++) {
    const mission = noise.at(row);
    const origin =
      row > 0
        ? []
        : [
            model?.geoidSigmaMetres,
            model?.gravitySigmaMilligals,
            model?.distanceDegrees,
            model?.depthDegrees,
            csvText(reference ?? ""),
            spacingDegrees,
          ];
    const cells = [table.distanceDegrees[row], table.geoid[row], table.cross[row], table.gravity[row]];
    lines.push(
      [
        ...cells,
        csvText(mission?.mission ?? ""),
        mission?.sigmaMetres,
        mission?.scale,
        ...ORIGIN_COLUMNS.map((_, index) => origin[index]),
        ...(local && row < local.scales.length ? localRow(local, row) : LOCAL_COLUMNS.map(() => undefined)),
      ].join(),
    );
  }
  return `${lines.join("\n")}\n`;
}

/** Reads a table with at least the columns distance, cnn, cng and cgg, in any order. */
export async function decodeCovarianceCsv(source: Source): Promise<Covariance> {
  const rows: { line: number; values: number[] }[] = [];
  const noise: MissionNoise[] = [];
  let model: JordanModel | undefined;
  let reference: string | undefined;
  let spacingDegrees: number | undefined;
  const nodes: { line: number; values: (number | undefined)[] }[] = [];
  let widthAbove = 0;
  let scales: number[] | undefined;
  const isHeader = (cells: string[]): boolean => TABLE_COLUMNS.every((name) => cells.map(columnName).includes(name));
  for await (const { header, rows: batch } of delimitedRows(source, isHeader)) {
    if (!header)
      throw new DataError(
        `${source.name}: no header names ${TABLE_COLUMNS.join(", ")}; give what covariance fit writes`,
      );
    const names = header.cells.map(columnName);
    for (const { line, cells, unended } of batch) {
      if (unended && cells.length < widthAbove) {
        throw errorAt(source.name, `line ${line}`, "the file ends inside this row, so it was cut; write it again");
      }
      widthAbove = cells.length;
      const text = (name: Column): string => cellText((cells[names.indexOf(name)] ?? "").trim());
      if (!scales) {
        const holdsUnits = TABLE_COLUMNS.every((name) => !startsLikeNumber(text(name))) && !isMissing(text("cnn"));
        const inHeader = (name: Column): string => BRACKETED_UNIT.exec(header.cells[names.indexOf(name)])?.[1] ?? "";
        scales = unitScales(
          source.name,
          holdsUnits ? line : header.line,
          TABLE_COLUMNS.map(holdsUnits ? text : inHeader),
        );
        if (holdsUnits) continue;
      }
      const number = (name: Column): number | undefined => {
        if (isMissing(text(name))) return undefined;
        const value = parseNumber(text(name)) ?? parseNumber(text(name), "comma");
        if (value !== undefined && (value > 0 || SIGNED_COLUMNS.includes(name))) return value;
        throw errorAt(source.name, `line ${line}`, `${name} is ${quoted(text(name))}, which is not a possible value`);
      };
      if (cells.slice(names.length).some((cell) => cell.trim() !== "")) {
        throw errorAt(source.name, `line ${line}`, `${cells.length} cells under ${names.length} names`);
      }
      const node = LOCAL_COLUMNS.map(number);
      if (node.some((value) => value !== undefined)) nodes.push({ line, values: node });
      const values = TABLE_COLUMNS.map(number).filter((value) => value !== undefined);
      if (values.length === TABLE_COLUMNS.length) rows.push({ line, values });
      else if (values.length > 0 || (text("mission") === "" && nodes.at(-1)?.line !== line)) {
        const empty = TABLE_COLUMNS.find((name) => number(name) === undefined);
        throw errorAt(source.name, `line ${line}`, `${empty} has no value; fill it in, or remove the row`);
      }
      if (rows.length > MOST_ROWS)
        throw errorAt(source.name, `line ${line}`, `over ${MOST_ROWS} rows, which is the limit`);
      const [mission, sigmaMetres, scale] = [text("mission").toLowerCase(), number("noise"), number("noise_scale")];
      if (mission === "" && (sigmaMetres || scale)) {
        throw errorAt(source.name, `line ${line}`, "a noise is given for no mission; name it in the column mission");
      }
      if (noise.some((known) => known.mission === mission)) {
        throw errorAt(source.name, `line ${line}`, `the mission ${quoted(mission)} comes twice; keep one of them`);
      }
      if (mission !== "") noise.push({ mission, sigmaMetres, scale });
      const [geoidSigmaMetres, gravitySigmaMilligals, distanceDegrees, depthDegrees] = MODEL_COLUMNS.map(number);
      if (geoidSigmaMetres && gravitySigmaMilligals && distanceDegrees)
        model ??= { geoidSigmaMetres, gravitySigmaMilligals, distanceDegrees, ...(depthDegrees && { depthDegrees }) };
      reference ??= text("reference") || undefined;
      spacingDegrees ??= number("spacing");
    }
  }
  for (const row of rows) row.values = row.values.map((value, column) => value * (scales?.[column] ?? 1));
  return {
    table: covarianceTable(source.name, rows),
    noise,
    model,
    reference,
    ...(spacingDegrees && { spacingDegrees }),
    ...(nodes.length > 0 && { local: localCovariance(source.name, nodes) }),
  };
}

/** Checks rows of distance, Cnn, Cng and Cgg. */
export function covarianceTable(name: string, rows: { line: number; values: number[] }[]): CovarianceTable {
  if (rows.length < 3)
    throw new DataError(`${name}: a covariance table needs 3 rows or more, and this has ${rows.length}`);
  const [distanceDegrees, geoid, cross, gravity] = TABLE_COLUMNS.map((_, column) =>
    Float64Array.from(rows, ({ values }) => values[column]),
  );
  if (distanceDegrees[0] !== 0 || !(geoid[0] > 0 && gravity[0] > 0)) {
    throw errorAt(name, `line ${rows[0].line}`, "the first row must be at distance 0, with positive variances");
  }
  const fall = distanceDegrees.findIndex((distance, row) => row > 0 && !(distance > distanceDegrees[row - 1]));
  if (fall > 0) throw errorAt(name, `line ${rows[fall].line}`, "the distances must rise");
  return { distanceDegrees, geoid, cross, gravity };
}

function unitScales(name: string, line: number, units: string[]): number[] {
  return units.map((unit, column) => {
    const known = UNIT_SCALES[column];
    const plain = unit
      .toLowerCase()
      .replace("²", "2")
      .replace(/met(er|re)s?/, "m")
      .replace(/[\s_.·×^*()[\]-]/g, "");
    if (isMissing(unit) || Object.hasOwn(known, plain)) return known[plain] ?? 1;
    const cause = `${TABLE_COLUMNS[column]} is in ${quoted(unit)}; the columns are in degrees, m², m·mGal and mGal²`;
    throw errorAt(name, `line ${line}`, cause);
  });
}

function columnName(cell: string): string {
  return cell
    .replace(BRACKETED_UNIT, "")
    .trim()
    .toLowerCase()
    .replace(/[\s-]+/g, "_");
}
