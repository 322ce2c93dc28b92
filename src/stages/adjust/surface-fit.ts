import { CovarianceFitter } from "../../collocation/covariance-fit/fitter.js";
import { jordanGeoid } from "../../collocation/covariance-model/jordan.js";
import {
  averagingVariance,
  type Cells,
  findCells,
  type Positions,
  standardSide,
} from "../../collocation/observations.js";
import { allocateNumbers } from "../../common/pool.js";
import { chordOfArc, unitVectors } from "../../geodesy/sphere.js";
import { type JordanModel, type MissionNoise, noiseOf } from "../../model/covariance.js";
import { middleSeconds } from "../../model/crossover.js";
import type { Pass } from "../../model/pass.js";
import { cubicTable } from "../../numerics/kernel.js";
import { SparseRows, solveLeastSquares } from "../../numerics/least-squares.js";
import { medianInPlace } from "../../numerics/statistics.js";
import type { BiasFit } from "./crossover-fit.js";
import { DisagreementJudge } from "./disagreement.js";
import type { Network } from "./network.js";
import type { PassTrend } from "./pass-trends.js";
import type { BiasPriors } from "./priors.js";
import { Surface, type SurfaceSamples } from "./surface.js";
import { tileCells, USUAL_MOST_CELLS } from "./tiling.js";

const MOST_ROUNDS = 5;

/** Averaging over a cell should add no more than this share of the noise's variance. The share is a judgement. */
const AVERAGING_VARIANCE_SHARE = 1 / 8;

/**
 * Improves a crossover fit with everything else that the samples say: where passes run close without crossing, and
 * that the surface between them is smooth. Samples that disagree with the rest are found on the way.
 * Passes too short to show the surface's covariance leave it at its usual values, which are too rough to reject by.
 */
export function fitWithSurface(network: Network, start: BiasFit & { priors: BiasPriors }): BiasFit {
  const { profiles } = network;
  const starts = [0];
  const fitter = new CovarianceFitter();
  for (const [pass, profile] of profiles.entries()) {
    starts.push(starts[pass] + profile.timeSeconds.length);
    fitter.add(profile);
  }
  const { model, noise, sampleCount } = fitter.fit(false);

  const { surface, judge } = layOut(network, starts, model, noise, start);
  const { priors, tilted } = start;
  const solution = start.solution.slice();
  const misses = { scores: new Float32Array(judge.rejected.length), firm: new Uint8Array(judge.rejected.length) };
  for (let round = 1, settled = false; ; round++) {
    const trends = surface.prepare(solution);
    const evidence = [passRows(trends, tilted), surface, surface.cellSlopes, priors.rows(solution)];
    const last = settled || round === MOST_ROUNDS;
    const diagonal = solveLeastSquares(evidence, solution, last ? 1e-5 : 1e-2);
    if (last)
      return {
        ...start,
        solution,
        evidence,
        rejected: network.tracks.map((_, pass) => judge.rejected.subarray(starts[pass], starts[pass + 1])),
      };
    priors.update(solution, diagonal);
    surface.judge(solution, misses);
    settled = sampleCount === 0 || judge.update(misses, round === MOST_ROUNDS - 1);
  }
}

function layOut(
  network: Network,
  starts: number[],
  jordan: JordanModel,
  noise: MissionNoise[],
  { tilted, usualUnmodelledMetres }: BiasFit,
): { surface: Surface; judge: DisagreementJudge } {
  const unmodelledVariance = usualUnmodelledMetres ** 2;
  const count = starts[starts.length - 1];
  const positions = { longitudeDegrees: new Float64Array(count), latitudeDegrees: new Float64Array(count) };
  // The longitudes' room serves first for the median of the variances.
  for (const [pass, profile] of network.profiles.entries())
    positions.longitudeDegrees.set(variancesOf(profile, noise, unmodelledVariance), starts[pass]);
  const noiseVariance = medianInPlace(positions.longitudeDegrees, count);
  // Longitude counts from the data, so that cells and tiles do not depend on where the sea lies.
  const origin = network.profiles.at(0).longitudeDegrees[0];
  for (const [pass, { longitudeDegrees, latitudeDegrees }] of network.profiles.entries()) {
    positions.latitudeDegrees.set(latitudeDegrees, starts[pass]);
    for (let row = 0; row < longitudeDegrees.length; row++)
      positions.longitudeDegrees[starts[pass] + row] = longitudeDegrees[row] - origin;
  }
  const { cells, sideDegrees, extraVariance } = chooseCells(positions, noiseVariance, jordan);
  const [variance, distanceChord] = [jordan.geoidSigmaMetres ** 2, chordOfArc(jordan.distanceDegrees)];
  const table = cubicTable((chord) => variance * jordanGeoid(chord / distanceChord), 32 * distanceChord, 1024);
  const judge = new DisagreementJudge(positions, sideDegrees, starts);
  const samples = samplesOf(network, starts, noise, unmodelledVariance + extraVariance);
  const model = { variance, distanceChord, table };
  return { surface: new Surface(samples, judge.rejected, tileCells(positions, cells), model, tilted), judge };
}

function samplesOf(
  { tracks, profiles }: Network,
  starts: number[],
  noise: MissionNoise[],
  addedVariance: number,
): SurfaceSamples {
  const ofPass: SurfaceSamples["ofPass"] = (pass) => {
    const [profile, middle] = [profiles.at(pass), middleSeconds(tracks[pass])];
    const offsetSeconds = allocateNumbers(profile.timeSeconds.length);
    for (let row = 0; row < offsetSeconds.length; row++) offsetSeconds[row] = profile.timeSeconds[row] - middle;
    return {
      vectors: unitVectors(profile.longitudeDegrees, profile.latitudeDegrees),
      residualMetres: profile.heightMetres,
      varianceSquareMetres: variancesOf(profile, noise, addedVariance),
      offsetSeconds,
    };
  };
  return { starts, ofPass };
}

function variancesOf(profile: Pass, noise: MissionNoise[], addedVariance: number): Float64Array {
  const [noiseMetres, variances] = [noiseOf(noise, profile), allocateNumbers(profile.sigmaMetres.length)];
  for (let row = 0; row < variances.length; row++)
    variances[row] = noiseMetres(profile.sigmaMetres[row]) ** 2 + addedVariance;
  return variances;
}

/**
 * Chooses cells so small that the surface within one is a plane, to well under the noise. If those are very many it
 * takes larger ones, but none so large that averaging would add as much variance as the noise has.
 */
function chooseCells(
  samples: Positions,
  noiseVariance: number,
  model: JordanModel,
): { cells: Cells; sideDegrees: number; extraVariance: number } {
  const covariance = (degrees: number): number =>
    model.geoidSigmaMetres ** 2 * jordanGeoid(degrees / model.distanceDegrees);
  // The points of a square lie at an rms distance of side / √6 from its centre.
  const varianceOf = (side: number): number => averagingVariance(covariance, chordOfArc(side / Math.sqrt(6)));
  let sideDegrees = standardSide(model.distanceDegrees / Math.SQRT2);
  while (varianceOf(sideDegrees) > AVERAGING_VARIANCE_SHARE * noiseVariance) sideDegrees /= Math.SQRT2;
  for (; ; sideDegrees *= Math.SQRT2) {
    const larger = Math.SQRT2 * sideDegrees;
    const mayGrow = varianceOf(larger) < noiseVariance && larger < 2 * model.distanceDegrees;
    const cells = findCells(samples, sideDegrees, mayGrow ? USUAL_MOST_CELLS : Number.POSITIVE_INFINITY);
    if (cells) return { cells, sideDegrees, extraVariance: varianceOf(sideDegrees) };
  }
}

/** The first term of the cost in surface.ts, Σ w (h − Z b)², as two rows a pass: its weighted mean and its slope. */
function passRows(trends: PassTrend[], tilted: boolean): SparseRows {
  const [rows, passCount] = [new SparseRows(), trends.length];
  for (const [pass, trend] of trends.entries()) {
    rows.add(tilted ? [pass, passCount + pass] : [pass], [1, trend.meanSeconds], trend.meanMetres, trend.weight);
    if (tilted && trend.slopeWeight > 0)
      rows.add([passCount + pass], [1], trend.slopeMetresPerSecond, trend.slopeWeight);
  }
  return rows;
}
