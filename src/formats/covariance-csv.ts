import { DataError, errorAt, quoted } from "../common/errors.js";
import type { Covariance, CovarianceTable, JordanModel, LocalCovariance, MissionNoise } from "../model/covariance.js";
import { columnLongitude, rowLatitude } from "../model/grid.js";
import type { Source } from "./source.js";
import { cellText, csvText } from "./text/csv-text.js";
import { delimitedRows } from "./text/delimited.js";
import { isMissing, parseNumber } from "./text/number.js";

/**
 * The first four columns hold the table. The others hold each mission's noise, the fitted model in the top row, and
 * the nodes of the local covariance from the south-west, row by row.
 */
const TABLE_COLUMNS = ["distance", "cnn", "cng", "cgg"] as const;
const MODEL_COLUMNS = ["geoid_sigma", "gravity_sigma", "correlation_distance", "depth"] as const;
const ORIGIN_COLUMNS = [...MODEL_COLUMNS, "reference", "spacing"] as const;
const LOCAL_COLUMNS = ["local_lon", "local_lat", "local_scale", "local_stretch"] as const;
const SIGNED_COLUMNS: readonly string[] = [...TABLE_COLUMNS, "local_lon", "local_lat"];
const OTHER_COLUMNS = ["mission", "noise", "noise_scale", ...ORIGIN_COLUMNS, ...LOCAL_COLUMNS] as const;
type Column = (typeof TABLE_COLUMNS)[number] | (typeof OTHER_COLUMNS)[number];

/** The fit rounds the local nodes to fewer decimals than this, so they are read back exactly. */
const NODE_DECIMALS = 6;

export const MOST_ROWS = 1_000_000;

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
  return {
    table: covarianceTable(source.name, rows),
    noise,
    model,
    reference,
    ...(spacingDegrees && { spacingDegrees }),
    ...(nodes.length > 0 && { local: localCovariance(source.name, nodes) }),
  };
}

function localRow({ layout, scales, stretches }: LocalCovariance, node: number): number[] {
  const [longitude, latitude] = [
    columnLongitude(layout, node % layout.columns),
    rowLatitude(layout, Math.floor(node / layout.columns)),
  ];
  return [
    Number(longitude.toFixed(NODE_DECIMALS)),
    Number(latitude.toFixed(NODE_DECIMALS)),
    scales[node],
    stretches[node],
  ];
}

/** Checks that the nodes are a whole, even grid. */
function localCovariance(name: string, nodes: { line: number; values: (number | undefined)[] }[]): LocalCovariance {
  const [longitudes, latitudes, scales, stretches] = LOCAL_COLUMNS.map((_, column) =>
    Float64Array.from(nodes, ({ values }) => values[column] ?? Number.NaN),
  );
  const columns = latitudes.lastIndexOf(latitudes[0]) + 1;
  const rows = Math.ceil(nodes.length / columns);
  const stepOf = (from: number, to: number, count: number): number =>
    count > 1 ? Number(((to - from) / (count - 1)).toFixed(NODE_DECIMALS)) : 1;
  const layout = {
    westDegrees: longitudes[0],
    southDegrees: latitudes[0],
    longitudeStepDegrees: stepOf(longitudes[0], longitudes[columns - 1], columns),
    latitudeStepDegrees: stepOf(latitudes[0], latitudes[nodes.length - 1], rows),
    columns,
    rows,
  };
  const local = { layout, scales, stretches };
  const odd = nodes.findIndex(
    ({ values }, node) =>
      !localRow(local, node).every((value, column) => Math.abs(value - (values[column] ?? Number.NaN)) < 1e-3),
  );
  if (odd < 0 && rows * columns === nodes.length && layout.longitudeStepDegrees > 0 && layout.latitudeStepDegrees > 0)
    return local;
  const cause =
    "the local_ columns are not a whole, even grid from the south-west; write the file again, or remove those columns";
  throw errorAt(name, `line ${nodes.at(odd)?.line}`, cause);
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

function columnName(cell: string): string {
  return cell
    .trim()
    .toLowerCase()
    .replace(/[\s-]+/g, "_");
}
