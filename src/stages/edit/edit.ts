import { type Batches, singly, unbatched } from "../../common/batches.js";
import type { Tally } from "../../common/tally.js";
import type { Reference } from "../../geodesy/reference-field.js";
import { type Pass, Rejection, rejectionName } from "../../model/pass.js";
import { findJumped } from "./jumps.js";
import type { EditOptions } from "./options.js";
import { EditRules } from "./rules.js";
import { Series } from "./series.js";
import { noiseOrDefault, withSigmas } from "./sigmas.js";
import { findSpikes } from "./spikes.js";

const MOST_ROUNDS = 10;

/**
 * Marks each pass's bad samples as rejected, and estimates the sigmas that it lacks.
 * `recall` is shown each pass as the user's rules leave it, and gives the edited pass if it has been kept.
 */
export function editPasses(
  passes: AsyncIterable<Pass>,
  options: EditOptions,
  reference: Reference,
  tally: Tally,
  recall?: (pass: Pass) => Pass | undefined,
): AsyncGenerator<Pass> {
  return unbatched(editBatches(singly(passes), options, reference, tally, recall));
}

export async function* editBatches(
  batches: Batches<Pass>,
  options: EditOptions,
  reference: Reference,
  tally: Tally,
  recall?: (pass: Pass) => Pass | undefined,
): AsyncGenerator<Pass[]> {
  const [rules, series] = [new EditRules(options), new Series()];
  for await (const batch of batches) {
    const edited = batch.map((given) => {
      const pass = rules.apply(given);
      return recall?.(pass) ?? editPass(pass, options, reference, series);
    });
    tallyEdit(edited, tally);
    yield edited;
  }
  rules.end(tally);
}

/** Marks in place. `series` is room to work in. */
function editPass(pass: Pass, options: EditOptions, reference: Reference, series: Series): Pass {
  const { rejection } = pass;
  series.load(pass, reference);
  const stated = (series.count > 0 && pass.sigmaMetres[series.rows[0]]) || 0;
  let noiseMetres = noiseOrDefault(series.measure(), stated);
  if (options.jump === undefined) {
    // Where blunders are most of a pass, the noise that they imply must not excuse them.
    const jumped = findJumped(series, Math.min(noiseMetres, Math.max(0.5, stated)));
    if (jumped.length > 0) {
      for (let place = 0; place < jumped.length; place++) {
        const index = jumped[place];
        const inRun = (place > 0 && jumped[place - 1] === index - 1) || jumped.at(place + 1) === index + 1;
        rejection[series.rows[index]] = inRun ? Rejection.jump : Rejection.spike;
      }
      series.remove(jumped);
      noiseMetres = noiseOrDefault(series.measure(), stated);
    }
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const spikes = findSpikes(series, noiseMetres, options.spikeSigmas);
      if (spikes.length === 0) break;
      for (const index of spikes) rejection[series.rows[index]] = Rejection.spike;
      series.remove(spikes);
      noiseMetres = noiseOrDefault(series.measure(), stated);
    }
  }
  if (series.count < options.minSamples) {
    for (const row of series.rows.subarray(0, series.count)) rejection[row] = Rejection.shortPass;
  }
  return withSigmas(pass, noiseMetres);
}

function tallyEdit(passes: Pass[], tally: Tally): void {
  let [samplesIn, samplesOut, passesOut] = [0, 0, 0];
  for (const { rejection } of passes) {
    let good = 0;
    for (let row = 0; row < rejection.length; row++) {
      if (rejection[row] === 0) good++;
      else tally.reject(rejectionName(rejection[row]));
    }
    samplesIn += rejection.length;
    samplesOut += good;
    if (good > 0) passesOut++;
  }
  tally.count("passesIn", passes.length);
  tally.count("samplesIn", samplesIn);
  tally.count("passesOut", passesOut);
  tally.count("samplesOut", samplesOut);
}
