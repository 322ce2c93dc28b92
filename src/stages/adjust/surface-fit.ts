import { CovarianceFitter } from "../../collocation/covariance-fitter.js";
import {
  averagingVariance,
  type Cells,
  findCells,
  type GatheredResiduals,
  standardSide,
} from "../../collocation/observations.js";
import { jordanGeoid } from "../../geodesy/jordan.js";
import { chordOfArc } from "../../geodesy/sphere.js";
import { type JordanModel, type MissionNoise, noiseOf } from "../../model/covariance.js";
import { middleSeconds } from "../../model/crossover.js";
import { cubicTable } from "../../numerics/kernel.js";
import { SparseRows, solveLeastSquares } from "../../numerics/least-squares.js";
import { median } from "../../numerics/statistics.js";
import type { BiasFit } from "./crossover-fit.js";
import { DisagreementJudge } from "./disagreement.js";
import type { Network } from "./network.js";
import { PassTrends } from "./pass-trends.js";
import type { BiasPriors } from "./priors.js";
import type { SurfaceModel, SurfaceTile } from "./surface-tile.js";
import { tileSamples } from "./tiling.js";

/** The surface is held as this many cells at most, which take about 5 kB each. */
const MOST_CELLS = 20_000;
const MOST_SAMPLES = 2_000_000;
const MOST_ROUNDS = 5;

/** Averaging over a cell should add no more than this share of the noise's variance. The share is a judgement. */
const AVERAGING_VARIANCE_SHARE = 1 / 8;

/**
 * Improves a crossover fit with everything else that the samples say: where passes run close without crossing, and
 * that the surface between them is smooth. Samples that disagree with the rest are found on the way.
 * Gives undefined for an area too large to hold as cells that are fine enough, or with too few samples for a model.
 */
export function fitWithSurface(network: Network, start: BiasFit & { priors: BiasPriors }): BiasFit | undefined {
  const { profiles } = network;
  const starts = [0];
  for (const profile of profiles) starts.push(starts[starts.length - 1] + profile.timeSeconds.length);
  if (starts[profiles.length] > MOST_SAMPLES) return undefined;
  const fitter = new CovarianceFitter();
  for (const profile of profiles) fitter.add(profile);
  const { model, noise, sampleCount } = fitter.fit(false);
  if (sampleCount === 0) return undefined;

  const layout = layOut(network, starts, model, noise, start);
  if (!layout) return undefined;
  const { tiles, judge } = layout;
  const { priors, tilted } = start;
  const solution = start.solution.slice();
  const misses = { scores: new Float64Array(judge.rejected.length), firm: new Uint8Array(judge.rejected.length) };
  for (let round = 1, settled = false; ; round++) {
    for (const tile of tiles) tile.prepare(judge.rejected, solution);
    const slopes = tiles.map((tile) => tile.slopeRows());
    const evidence = [passRows(tiles, profiles.length, tilted), ...tiles, ...slopes, priors.rows(solution)];
    const last = settled || round === MOST_ROUNDS;
    const diagonal = solveLeastSquares(evidence, solution, last ? 1e-5 : 1e-2);
    if (last)
      return {
        ...start,
        solution,
        evidence,
        rejected: profiles.map((_, pass) => judge.rejected.subarray(starts[pass], starts[pass + 1])),
      };
    priors.update(solution, diagonal);
    for (const tile of tiles) tile.judge(solution, misses);
    settled = judge.update(misses, round === MOST_ROUNDS - 1);
  }
}

function layOut(
  network: Network,
  starts: number[],
  jordan: JordanModel,
  noise: MissionNoise[],
  { tilted, usualUnmodelledMetres }: BiasFit,
): { tiles: SurfaceTile[]; judge: DisagreementJudge } | undefined {
  const samples = gatherSamples(network, starts, noise, usualUnmodelledMetres);
  const choice = chooseCells(samples, jordan);
  if (!choice) return undefined;
  for (let sample = 0; sample < samples.pass.length; sample++)
    samples.varianceSquareMetres[sample] += choice.extraVariance;
  const [variance, distanceChord] = [jordan.geoidSigmaMetres ** 2, chordOfArc(jordan.distanceDegrees)];
  const table = cubicTable((chord) => variance * jordanGeoid(chord / distanceChord), 32 * distanceChord, 1024);
  const model: SurfaceModel = { variance, distanceChord, table, passCount: network.tracks.length, tilted };
  return {
    tiles: tileSamples(samples, choice.cells, model),
    judge: new DisagreementJudge(samples, choice.sideDegrees, starts),
  };
}

function gatherSamples(
  { tracks, profiles }: Network,
  starts: number[],
  noise: MissionNoise[],
  unmodelledMetres: number,
): GatheredResiduals {
  const [longitudeDegrees, latitudeDegrees, residualMetres, varianceSquareMetres, pass, offsetSeconds] = Array.from(
    { length: 6 },
    () => new Float64Array(starts[profiles.length]),
  );
  // Longitude counts from the data, so that cells and tiles do not depend on where the sea lies.
  const origin = profiles[0].longitudeDegrees[0];
  for (const [index, profile] of profiles.entries()) {
    const [start, middle, noiseMetres] = [starts[index], middleSeconds(tracks[index]), noiseOf(noise, profile)];
    latitudeDegrees.set(profile.latitudeDegrees, start);
    residualMetres.set(profile.heightMetres, start);
    pass.fill(index, start, starts[index + 1]);
    for (let row = 0; row < profile.timeSeconds.length; row++) {
      longitudeDegrees[start + row] = profile.longitudeDegrees[row] - origin;
      varianceSquareMetres[start + row] = noiseMetres(profile.sigmaMetres[row]) ** 2 + unmodelledMetres ** 2;
      offsetSeconds[start + row] = profile.timeSeconds[row] - middle;
    }
  }
  return { longitudeDegrees, latitudeDegrees, residualMetres, varianceSquareMetres, pass, offsetSeconds };
}

/**
 * Chooses cells so small that the surface within one is a plane, to well under the noise. If those are too many it
 * takes larger ones, and it gives undefined once averaging would add as much variance as the noise has.
 */
function chooseCells(
  samples: GatheredResiduals,
  model: JordanModel,
): { cells: Cells; sideDegrees: number; extraVariance: number } | undefined {
  const noiseVariance = median(samples.varianceSquareMetres);
  const covariance = (degrees: number): number =>
    model.geoidSigmaMetres ** 2 * jordanGeoid(degrees / model.distanceDegrees);
  // The points of a square lie at an rms distance of side / √6 from its centre.
  const varianceOf = (side: number): number => averagingVariance(covariance, chordOfArc(side / Math.sqrt(6)));
  let sideDegrees = standardSide(model.distanceDegrees / Math.SQRT2);
  while (varianceOf(sideDegrees) > AVERAGING_VARIANCE_SHARE * noiseVariance) sideDegrees /= Math.SQRT2;
  for (
    ;
    varianceOf(sideDegrees) < noiseVariance && sideDegrees < 2 * model.distanceDegrees;
    sideDegrees *= Math.SQRT2
  ) {
    const cells = findCells(samples, sideDegrees, MOST_CELLS);
    if (cells) return { cells, sideDegrees, extraVariance: varianceOf(sideDegrees) };
  }
  return undefined;
}

/**
 * The first term of the cost in surface-tile.ts, Σ w (h − Z b)², as two rows a pass: its weighted mean and its slope.
 */
function passRows(tiles: SurfaceTile[], passCount: number, tilted: boolean): SparseRows {
  const trends = new PassTrends(passCount);
  for (const { samples } of tiles) {
    const { pass, offsetSeconds, residualMetres, varianceSquareMetres } = samples;
    for (let sample = 0; sample < pass.length; sample++)
      trends.add(pass[sample], offsetSeconds[sample], residualMetres[sample], 1 / varianceSquareMetres[sample]);
  }
  const rows = new SparseRows();
  for (const [pass, trend] of trends.fit().entries()) {
    rows.add(tilted ? [pass, passCount + pass] : [pass], [1, trend.meanSeconds], trend.meanMetres, trend.weight);
    if (tilted && trend.slopeWeight > 0)
      rows.add([passCount + pass], [1], trend.slopeMetresPerSecond, trend.slopeWeight);
  }
  return rows;
}
