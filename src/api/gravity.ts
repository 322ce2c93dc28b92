import { existsSync } from "node:fs";
import * as z from "zod";
import { Tally } from "../common/tally.js";
import { encodeCovarianceCsv } from "../formats/covariance/csv.js";
import { encodeSpectraCsv } from "../formats/covariance/spectrum.js";
import { QUANTITIES } from "../formats/grids/quantities.js";
import { type Column, encodeRecords } from "../formats/listings/records.js";
import { encodeGridNetcdf } from "../formats/netcdf/grid.js";
import type { Reference } from "../geodesy/reference-field.js";
import type { Folder } from "../io/files/outputs.js";
import { loadReference } from "../io/grids/reference.js";
import { loadField, maskNodes, nodeOptions, requireSameNodes } from "../io/grids/residuals.js";
import type { Covariance } from "../model/covariance.js";
import type { Region } from "../model/region.js";
import { amplitudeSpectrum } from "../stages/covariance/spectrum.js";
import { type GravityResult, type GravityRound, transformGrid } from "../stages/gravity/gravity.js";
import { gravityOptions, MOST_COMPARED } from "../stages/gravity/options.js";
import { fileOption, help, parseOptions } from "../stages/options/schema.js";
import { referenceOptions } from "../stages/options/shared.js";
import { needed } from "./arguments.js";
import type { OptionsForGravity } from "./options/grids.js";

export const gridGravityOptions = z.object({
  ...gravityOptions.shape,
  errors: fileOption("the grid's errors, in its unit, in place of its own"),
  compare: z
    .string()
    .regex(new RegExp(`^[^,]+(,[^,]+){0,${MOST_COMPARED - 1}}$`), `expected 1 to ${MOST_COMPARED} models, with commas`)
    .optional()
    .meta(help("LIST", "more references to compare with, each MODEL, MODEL@DEGREE or GEOID+GRAVITY grids")),
  ...nodeOptions.shape,
});

type Row = GravityRound & GravityRound["against"][number] & { round: number };

const CONVERGENCE_COLUMNS: Column<Row>[] = [
  ["round", (row) => row.round],
  ["gravity_update", (row) => row.gravityUpdateMilligals, 6],
  ["geoid_update", (row) => row.geoidUpdateMetres, 6],
  ["closure", (row) => row.closureMetres, 6],
  ["reference", (row) => row.reference],
  ["gravity_rms", (row) => row.gravityMilligals, 6],
  ["geoid_rms", (row) => row.geoidMetres, 6],
];

/** The geoid in a grid file taken to gravity and back, or either way alone. */
export async function gravity(path: string, options: OptionsForGravity): Promise<GravityResult & { tally: Tally }> {
  const { covariance, ...rest } = options ?? {};
  const [settings, tally] = [parseOptions(gridGravityOptions, rest), new Tally()];
  return { ...(await gravityOfFile(needed(path, "a grid"), needed(covariance, "covariance"), settings, tally)), tally };
}

async function gravityOfFile(
  path: string,
  covariance: Covariance,
  options: z.output<typeof gridGravityOptions>,
  tally: Tally,
): Promise<GravityResult> {
  const reference = await loadReference(options, tally, "gravity");
  const compared: Reference[] = [];
  for (const model of options.compare?.split(",") ?? [])
    compared.push(await loadCompared(model.trim(), tally, options.region));
  const grid = await loadField(path, options.direction === "to-geoid" ? "gravity" : "geoid", options, tally);
  if (options.errors) {
    const errors = await (await import("../io/grids/grids.js")).loadGrid(options.errors, options.region, tally);
    requireSameNodes(options.errors, errors.layout, path, grid.layout);
    grid.errors = errors.values;
  }
  await maskNodes(grid, options, tally);
  return transformGrid(grid, { covariance, reference, compared }, options, tally);
}

/** What the command writes. */
export function gravityFolder({ geoid, gravity, rounds, differences, settings }: GravityResult): Folder {
  const name = gravity ? "gravity" : "geoid";
  const differenceFiles = Array.from({ length: MOST_COMPARED + 1 }, (_, place) => {
    const { reference, grid } = differences.at(place) ?? {};
    const { units, longName } = QUANTITIES[name];
    const quantity = { name: `${name}_difference`, units, longName: `${longName} less ${reference}` };
    return [`difference${place > 0 ? `-${place}` : ""}.nc`, grid && encodeGridNetcdf(grid, quantity, settings)];
  });
  const rows = rounds.map((figures, round) => figures.against.map((rms) => ({ ...figures, ...rms, round })));
  return {
    "geoid.nc": geoid && encodeGridNetcdf(geoid, "geoid", settings),
    "gravity.nc": gravity && encodeGridNetcdf(gravity, "gravity", settings),
    ...Object.fromEntries(differenceFiles),
    "convergence.csv": encodeRecords(rows, CONVERGENCE_COLUMNS, "csv"),
    "last-covariance.csv": [encodeCovarianceCsv(rounds[rounds.length - 1].covariance)],
    "spectra.csv": [encodeSpectraCsv(rounds.map(({ covariance }) => amplitudeSpectrum(covariance.table)))],
  };
}

async function loadCompared(text: string, tally: Tally, region?: Region): Promise<Reference> {
  // A file's own name may hold either sign.
  const parts = existsSync(text) ? null : /^(.+)(?:@(\d+)|\+(.+))$/.exec(text);
  const [, reference = text, degree, referenceGravity] = parts ?? [];
  const given = { reference, referenceGravity, maxDegree: degree && Number(degree) };
  const options = { ...parseOptions(referenceOptions, given, () => "--compare"), region, compared: true };
  const model = await loadReference(options, tally, "gravity");
  // Pairs of grids often differ only in their folders.
  return referenceGravity ? { ...model, name: text } : model;
}
