import { correlationDegrees } from "../../collocation/covariance-model/functions.js";
import { consistentJordan, jordanTable, tableDistances } from "../../collocation/covariance-model/jordan.js";
import { DataError, UsageError } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import type { Reference } from "../../geodesy/reference-field.js";
import type { Covariance, CovarianceTable } from "../../model/covariance.js";
import type { FieldGrids, Grid } from "../../model/grid.js";
import { mean, median, rootMeanSquare } from "../../numerics/statistics.js";
import { capLayout } from "../caps/caps.js";
import { empiricalTable } from "../covariance/empirical.js";
import { nearestJordan } from "../covariance/jordan.js";
import { gridSettings, referenceGrids } from "../reference.js";
import type { GravityOptions } from "./options.js";
import { type Quantity, type Transformed, transform } from "./transform.js";

/** The default cap is at least this many nodes wide. */
const LEAST_CAP_STEPS = 3;

/**
 * A table gets a warning if its σg differs by more than this factor from the one that its Cnn implies. The factor is a
 * judgement. It catches the table of TM-100730, which is off by a factor of two.
 */
const MOST_SIGMA_RATIO = 1.5;

/** One round's row of the convergence table. Figures are rms over the nodes, and NaN for what was not computed. */
export interface GravityRound {
  covariance: Covariance;
  gravityUpdateMilligals: number;
  geoidUpdateMetres: number;
  /** The geoid that came back, less the one given. */
  closureMetres: number;
  /** The results less each reference, the one that was removed first. */
  against: { reference: string; gravityMilligals: number; geoidMetres: number }[];
}

export interface GravityResult extends Partial<Pick<FieldGrids, Quantity>>, Pick<FieldGrids, "settings"> {
  rounds: GravityRound[];
  /** The gravity less each reference's, in the order of `against`. From gravity to geoid, the geoid less theirs. */
  differences: { reference: string; grid: Grid }[];
}

export interface GravityInputs {
  covariance: Covariance;
  reference: Reference;
  /** Further references, only to compare the results with. */
  compared?: Reference[];
}

type Fields = Partial<Record<Quantity, Required<Grid>>>;

/**
 * The `gravity` stage turns a geoid grid into gravity anomalies and back, or goes one of the two ways, by collocation
 * of the residuals. It can iterate on what is left. It replaces GRAVEN of TM-100730. Masked nodes are neither used nor
 * predicted.
 */
export function transformGrid(
  given: Grid,
  inputs: GravityInputs,
  options: GravityOptions,
  tally: Tally,
): GravityResult {
  const { layout } = given;
  const { direction } = options;
  if (direction !== "both" && options.iterations > 0)
    throw new UsageError(`--iterations goes both ways, so leave out --direction ${direction}`);
  const [from, to] = direction === "to-geoid" ? (["gravity", "geoid"] as const) : (["geoid", "gravity"] as const);
  const models = [inputs.reference, ...(inputs.compared ?? [])].map((model) => ({
    reference: model.name,
    ...referenceGrids(model, layout),
  }));
  const covariance = stretched(inputs.covariance, options.distanceScale);
  const usualCap = capLayout(layout, {}, covariance).capDegrees;
  const cap = options.cap ?? Math.max(usualCap, LEAST_CAP_STEPS * layout.latitudeStepDegrees);
  const residual = residualOf(given, models[0][from], models[0][to], options.noise, tally);
  warnOfMismatches(covariance, inputs.reference, from, residual, tally);

  // Gravity says nothing of the geoid's level, so the level is set aside and restored with the reference.
  const level = from === "geoid" ? mean(residual.values.filter(Number.isFinite)) : 0;
  const restored = { geoid: models[0].geoid.values.map((height) => height + level), gravity: models[0].gravity.values };
  const rounds: GravityRound[] = [];
  let fields: Fields = {};
  const start = { ...residual, values: residual.values.map((value) => value - level) };
  for (const { used, residuals } of iterate(start, from, covariance, { ...options, cap }, tally)) {
    const before = fields;
    fields = {};
    for (const quantity of ["geoid", "gravity"] as const) {
      const grid = residuals[quantity];
      if (grid) fields[quantity] = { ...grid, values: add(grid.values, restored[quantity]) };
    }
    const rmsOf = (quantity: Quantity, other: Grid): number => rmsBetween(fields[quantity], other);
    rounds.push({
      covariance: used,
      gravityUpdateMilligals: rmsOf("gravity", before.gravity ?? models[0].gravity),
      geoidUpdateMetres: rmsOf("geoid", before.geoid ?? models[0].geoid),
      closureMetres: direction === "both" ? rmsOf("geoid", given) : Number.NaN,
      against: models.map(({ reference, geoid, gravity }) => ({
        reference,
        gravityMilligals: rmsOf("gravity", gravity),
        geoidMetres: rmsOf("geoid", geoid),
      })),
    });
    const update = rounds[rounds.length - 1].gravityUpdateMilligals;
    if (options.iterations === 0 || update < options.tolerance) break;
    if (rounds.length <= options.iterations) continue;
    tally.warn(`the last update, ${update.toPrecision(2)} mGal, is still over --tolerance; allow more --iterations`);
    break;
  }
  const result = fields[to] as Grid;
  tally.count("nodesOut", countValues(result));
  tally.reject("too few nodes in the cap", countValues(residual) - countValues(result));
  return {
    ...fields,
    rounds,
    differences: models.map((model) => ({
      reference: model.reference,
      grid: { layout, values: add(result.values, model[to].values, -1) },
    })),
    settings: { ...gridSettings(inputs.reference, layout), from, cap, noise: options.noise, rounds: rounds.length },
  };
}

/**
 * Yields the residual fields after each round, until the caller stops or nothing is left. A later round transforms what
 * remains of the geoid once the part that has gone into gravity is removed. Each round takes its reference to be exact,
 * and so understates the errors. A node therefore keeps the largest error of any round.
 */
function* iterate(
  start: Required<Grid>,
  from: Quantity,
  covariance: Covariance,
  { cap, direction }: GravityOptions & { cap: number },
  tally: Tally,
): Generator<{ used: Covariance; residuals: Fields }> {
  const first = transformOrRefit(start, from, covariance, cap, tally);
  if (countValues(first.other) === 0)
    throw new DataError(`no node has 3 others with values within ${cap}°; use a wider --cap, or check the mask`);
  if (first.thinned)
    tally.warn("the caps hold too many nodes, so they were thinned; a smaller --cap keeps more detail");
  if (direction !== "both") {
    yield { used: first.used, residuals: { [from === "geoid" ? "gravity" : "geoid"]: first.other } };
    return;
  }
  let [round, remainder, gravity, wholeCovariance] = [first, start, first.other, first.used];
  for (;;) {
    const geoid = transformOrRefit(gravity, "gravity", wholeCovariance, cap, tally).other;
    yield { used: round.used, residuals: { gravity, geoid } };
    remainder = { ...remainder, values: add(remainder.values, round.smoothed, -1) };
    const estimate = empiricalTable(remainder, remainder);
    if (estimate.geoid[0] === 0) return;
    round = transformOrRefit(remainder, "geoid", nearestModel(estimate), cap, tally);
    const { values, errors } = round.other;
    gravity = {
      layout: start.layout,
      values: gravity.values.map((value, node) => value + (values[node] || 0)),
      errors: gravity.errors.map((error, node) => Math.max(error, errors[node] || 0)),
    };
    // The way back takes the sum of all rounds, so it needs the covariance of the whole residual.
    if (wholeCovariance === first.used) wholeCovariance = nearestModel(empiricalTable(start, start));
  }
}

/**
 * Transforms with the given table or, if that is not positive definite, with the nearest Jordan model and a warning.
 */
function transformOrRefit(
  given: Required<Grid>,
  from: Quantity,
  covariance: Covariance,
  capDegrees: number,
  tally: Tally,
): Transformed & { used: Covariance } {
  const asGiven = transform(given, from, covariance.table, capDegrees);
  if (asGiven) return { ...asGiven, used: covariance };
  const used = nearestModel(covariance.table);
  const refitted = transform(given, from, used.table, capDegrees);
  if (!refitted) throw new DataError("the nodes are too close to be solved without noise; give a larger --noise");
  const { geoidSigmaMetres, distanceDegrees } = used.model;
  tally.warn(
    `the covariance table is not positive definite, so from ${from} the nearest Jordan model took its place ` +
      `(σn ${geoidSigmaMetres.toPrecision(3)} m, D ${distanceDegrees.toPrecision(3)}°); altistream covariance jordan writes that one`,
  );
  return { ...refitted, used };
}

function nearestModel(table: CovarianceTable): Covariance & Required<Pick<Covariance, "model">> {
  const model = nearestJordan(table);
  return { table: jordanTable(model, tableDistances(model)), model, noise: [] };
}

/** The same geoid over longer distances has gentler slopes, so gravity shrinks as the distances grow. */
function stretched(covariance: Covariance, scale: number): Covariance {
  const { table, model } = covariance;
  return {
    ...covariance,
    table: {
      distanceDegrees: table.distanceDegrees.map((distance) => distance * scale),
      geoid: table.geoid,
      cross: table.cross.map((value) => value / scale),
      gravity: table.gravity.map((value) => value / scale ** 2),
    },
    model: model && {
      ...model,
      gravitySigmaMilligals: model.gravitySigmaMilligals / scale,
      distanceDegrees: model.distanceDegrees * scale,
    },
  };
}

/** The grid less the reference, with the noise added to its errors. */
function residualOf(given: Grid, removed: Grid, restored: Grid, noise: number, tally: Tally): Required<Grid> {
  const errors = given.values.map((_, node) => given.errors?.[node] ?? 0);
  tally.count("nodesIn", countValues(given));
  const values = given.values.map((value, node) => {
    if (!Number.isFinite(value)) return Number.NaN;
    if (Number.isNaN(removed.values[node] + restored.values[node])) tally.reject("outside the reference");
    else if (!(errors[node] >= 0 && Number.isFinite(errors[node]))) tally.reject("without a valid error");
    else return value - removed.values[node];
    return Number.NaN;
  });
  if (!values.some(Number.isFinite))
    throw new DataError(`no node of the grid is left (${tally.describeRejected() || "none has a value"})`);
  if (!given.errors && noise === 0)
    tally.warn("the grid has no errors, so it is taken as exact; give --noise if it is not");
  return { layout: given.layout, values, errors: errors.map((error) => error + noise) };
}

/** Warns of inputs that do not belong together, since the result would still look plausible. */
function warnOfMismatches(
  covariance: Covariance,
  { name }: Reference,
  from: Quantity,
  residual: Required<Grid>,
  tally: Tally,
): void {
  const { table, reference } = covariance;
  if (reference && reference !== name)
    tally.warn(
      `the covariance was made with the reference ${reference}, and this is ${name}; give the same --reference`,
    );
  const stated = Math.sqrt(table.gravity[0]);
  const expected = consistentJordan(Math.sqrt(table.geoid[0]), correlationDegrees(table)).gravitySigmaMilligals;
  if (Math.max(stated / expected, expected / stated) > MOST_SIGMA_RATIO) {
    tally.warn(
      `the table's gravity sigma is ${stated.toPrecision(3)} mGal, and its Cnn asks for about ${expected.toPrecision(3)}, ` +
        "so the results may have the wrong size; altistream covariance fit makes a table that agrees with itself",
    );
  }
  const usualError = median(residual.errors.filter((_, node) => !Number.isNaN(residual.values[node])));
  if (usualError ** 2 > table[from][0])
    tally.warn(
      "the errors and noise exceed the table's signal, so the result is mostly the reference; check their unit",
    );
}

function add(first: Float64Array, second: Float64Array, sign = 1): Float64Array {
  return first.map((value, node) => value + sign * second[node]);
}

function rmsBetween(first: Grid | undefined, second: Grid): number {
  return first ? rootMeanSquare(add(first.values, second.values, -1).filter(Number.isFinite)) : Number.NaN;
}

function countValues({ values }: Grid): number {
  return values.reduce((count, value) => count + Number(Number.isFinite(value)), 0);
}
