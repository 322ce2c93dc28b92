// Makes seas with `simulate`, and puts blunders in them.

import { Tally } from "../../dist/common/tally.js";
import { alongTrackMetres } from "../../dist/geodesy/sphere.js";
import { loadReference } from "../../dist/io/grids/reference.js";
import { Rejection } from "../../dist/model/pass.js";
import { formatRegion } from "../../dist/model/region.js";
import { Random } from "../../dist/numerics/random.js";
import { simulateOptions } from "../../dist/stages/simulate/options.js";
import { simulate } from "../../dist/stages/simulate/simulate.js";
import { runPasses, scoreGrids, scoreMisses } from "./measure.js";

const SPACING = 0.25;
const RUN_SAMPLES = 100;

export async function simulatedSea(options) {
  const sea = simulate(simulateOptions.parse(options), await loadReference({ reference: "egm96" }, new Tally()));
  const answers = [...sea.passes()];
  return {
    answers,
    passes: answers.map(({ pass }) => pass),
    truth: [...sea.truth(SPACING)],
    grid: { region: formatRegion(sea.region), spacing: SPACING },
  };
}

/** Runs a simulated sea, and scores its grids, biases, tilts and levels against what was put in. */
export async function scoreSea(options, runOptions = {}) {
  const { answers, passes, truth, grid } = await simulatedSea(options);
  const result = await runPasses(passes, { ...grid, ...runOptions });
  const answerOf = ({ mission, number }) =>
    answers.find(({ pass }) => pass.mission === mission && pass.number === number);
  const score = (rows, miss, error, middle) => scoreMisses(rows.map(miss), rows.map(error), middle);
  const { biases } = result.solution;
  return {
    result,
    ...(result.grids && scoreGrids(result.grids, truth)),
    bias: score(
      biases,
      ({ track, biasMetres }) => biasMetres - answerOf(track).biasMetres - answerOf(track).levelMetres,
      (row) => row.biasErrorMetres,
    ),
    tilt: score(
      biases,
      ({ track, tiltMetresPerSecond }) => tiltMetresPerSecond - tiltPerSecond(answerOf(track)),
      (row) => row.tiltErrorMetresPerSecond,
      0,
    ),
    level: score(
      result.levels,
      (row) => row.smoothedMetres - answerOf(row.track).levelMetres,
      (row) => row.smoothedErrorMetres,
    ),
  };
}

function tiltPerSecond({ pass, tiltMetresPer1000Km }) {
  const metres = alongTrackMetres(pass.longitudeDegrees, pass.latitudeDegrees).at(-1);
  return (tiltMetresPer1000Km * metres) / 1e6 / (pass.timeSeconds.at(-1) - pass.timeSeconds[0]);
}

/**
 * A copy of the passes with blunders of 3 to 30 m: one run of 100 samples, which may span passes, and lone ones in
 * 1% of the rest. The run has one offset, or with `scattered` a new one at each sample.
 */
export function withBlunders(passes, seed, scattered) {
  const random = new Random(seed);
  const blunder = () => random.uniform(3, 30) * (random.uniform() < 0.5 ? -1 : 1);
  const total = passes.reduce((sum, pass) => sum + pass.heightMetres.length, 0);
  const [start, offset] = [Math.floor(random.uniform(0, total - RUN_SAMPLES)), blunder()];
  let sample = -1;
  const spoil = (height) => {
    sample++;
    if (sample >= start && sample < start + RUN_SAMPLES) return height + (scattered ? blunder() : offset);
    return random.uniform() < 0.01 ? height + blunder() : height;
  };
  return passes.map((pass) => ({ ...pass, geodyn: undefined, heightMetres: pass.heightMetres.map(spoil) }));
}

/** What perfect editing would leave of `spoilt`. */
export function withoutChanged(passes, spoilt) {
  return passes.map((pass, place) => {
    const changed = (row) => spoilt[place].heightMetres[row] !== pass.heightMetres[row];
    const rejection = pass.rejection.map((reason, row) => (changed(row) ? Rejection.unwanted : reason));
    return { ...pass, geodyn: undefined, rejection };
  });
}
