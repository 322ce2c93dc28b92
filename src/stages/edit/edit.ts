import { residualMetres } from "../../geodesy/residuals.js";
import { alongTrackMetres } from "../../geodesy/sphere.js";
import { type Pass, Rejection, rejectionName } from "../../model/pass.js";
import { allocateNumbers } from "../../model/pool.js";
import type { Reference } from "../../model/reference.js";
import type { Tally } from "../../model/tally.js";
import { findJumped } from "./jumps.js";
import type { EditOptions } from "./options.js";
import { EditRules } from "./rules.js";
import { measureMisses, removeFromSeries, type Series, stretchStarts } from "./series.js";
import { noiseOrDefault, withSigmas } from "./sigmas.js";
import { findSpikes } from "./spikes.js";

const MOST_ROUNDS = 10;

/**
 * Marks each pass's bad samples as rejected, and estimates the sigmas that it lacks.
 * `recall` is shown each pass as the user's rules leave it, and gives the edited pass if it has been kept.
 */
export async function* editPasses(
  passes: AsyncIterable<Pass>,
  options: EditOptions,
  reference: Reference,
  tally: Tally,
  recall?: (pass: Pass) => Pass | undefined,
): AsyncGenerator<Pass> {
  const rules = new EditRules(options);
  for await (const given of passes) {
    const pass = rules.apply(given);
    const edited = recall?.(pass) ?? editPass(pass, options, reference);
    tallyEdit(edited.rejection, tally);
    yield edited;
  }
  rules.end(tally);
}

/** Marks in place. */
function editPass(pass: Pass, options: EditOptions, reference: Reference): Pass {
  const { rejection } = pass;
  const automatic = options.jump === undefined;
  const series = goodSeries(pass, reference, rejection);
  const misses = allocateNumbers(series.count);
  const work = allocateNumbers(series.count);
  const stated = pass.sigmaMetres[series.rows[0]] || 0;
  let starts: number[] = [];
  let noiseMetres = 0;
  const measure = (): void => {
    starts = stretchStarts(series, work);
    noiseMetres = noiseOrDefault(measureMisses(series, starts, misses, work), stated);
  };

  measure();
  // Where blunders are most of a pass, the noise that they imply must not excuse them.
  const jumped = automatic ? findJumped(series, Math.min(noiseMetres, Math.max(0.5, stated))) : [];
  const alone = jumped.filter((index, place) => jumped[place - 1] !== index - 1 && jumped[place + 1] !== index + 1);
  const aloneRows = alone.map((index) => series.rows[index]);
  removeFromSeries(series, jumped, rejection, Rejection.jump);
  for (const row of aloneRows) rejection[row] = Rejection.spike;
  if (jumped.length > 0) measure();
  for (let round = 0; automatic && round < MOST_ROUNDS; round++) {
    const spikes = findSpikes(series, starts, misses, noiseMetres, options.spikeSigmas);
    if (spikes.length === 0) break;
    removeFromSeries(series, spikes, rejection, Rejection.spike);
    measure();
  }
  if (series.count < options.minSamples) {
    for (const row of series.rows.subarray(0, series.count)) rejection[row] = Rejection.shortPass;
  }
  return withSigmas(pass, noiseMetres);
}

function goodSeries(pass: Pass, reference: Reference, rejection: Uint8Array): Series {
  const residuals = residualMetres(pass, reference);
  const distances = alongTrackMetres(pass.longitudeDegrees, pass.latitudeDegrees);
  const rows = allocateNumbers(rejection.length);
  let count = 0;
  for (let row = 0; row < rejection.length; row++) {
    if (rejection[row] === 0 && Number.isNaN(residuals[row])) rejection[row] = Rejection.noReference;
    if (rejection[row] !== 0) continue;
    rows[count] = row;
    residuals[count] = residuals[row];
    // A metre a sample keeps two at one position from dividing by zero.
    distances[count++] = distances[row] + row;
  }
  return { count, rows, distanceMetres: distances, residualMetres: residuals };
}

function tallyEdit(rejection: Uint8Array, tally: Tally): void {
  let good = 0;
  for (let row = 0; row < rejection.length; row++) {
    if (rejection[row] === 0) good++;
    else tally.reject(rejectionName(rejection[row]));
  }
  tally.count("passesIn");
  tally.count("samplesIn", rejection.length);
  tally.count("passesOut", Number(good > 0));
  tally.count("samplesOut", good);
}
