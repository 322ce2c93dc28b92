import {
  averagingVariance,
  type BlockSamples,
  type Cells,
  findCells,
  standardSide,
} from "../../collocation/observations.js";
import { jordanGeoid } from "../../geodesy/jordan.js";
import { chordOfArc } from "../../geodesy/sphere.js";
import { type JordanModel, type MissionNoise, noiseOf } from "../../model/covariance.js";
import { middleSeconds } from "../../model/crossover.js";
import { cubicTable } from "../../numerics/kernel.js";
import { SparseRows, solveLeastSquares } from "../../numerics/least-squares.js";
import { median } from "../../numerics/statistics.js";
import { CovarianceFitter } from "../covariance/fit.js";
import type { BiasFit } from "./crossover-fit.js";
import { DisagreementJudge } from "./disagreement.js";
import type { Network } from "./network.js";
import type { BiasPriors } from "./priors.js";
import type { SurfaceModel, SurfaceTile } from "./surface-tile.js";
import { tileSamples } from "./tiling.js";

/** The surface is held as this many cells at most, which take about 5 kB each. */
const MOST_CELLS = 20_000;
const MOST_SAMPLES = 2_000_000;
const MOST_ROUNDS = 5;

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
    const evidence = [passRows(tiles, profiles.length, tilted), ...tiles, priors.rows(solution)];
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
): BlockSamples {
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

/** Cells within which the surface is a plane, to well under the noise: or as near to that as their number allows. */
function chooseCells(
  samples: BlockSamples,
  model: JordanModel,
): { cells: Cells; sideDegrees: number; extraVariance: number } | undefined {
  const noiseVariance = median(samples.varianceSquareMetres);
  const covariance = (degrees: number): number =>
    model.geoidSigmaMetres ** 2 * jordanGeoid(degrees / model.distanceDegrees);
  const varianceOf = (side: number): number => averagingVariance(covariance, chordOfArc(side / Math.sqrt(6)));
  let sideDegrees = standardSide(model.distanceDegrees / Math.SQRT2);
  while (varianceOf(sideDegrees) > noiseVariance / 8) sideDegrees /= Math.SQRT2;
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

/** Σ w (h − Z b)² over all samples, as two rows a pass: its weighted mean and its slope. */
function passRows(tiles: SurfaceTile[], passCount: number, tilted: boolean): SparseRows {
  const [weights, times, squares, heights, products] = Array.from({ length: 5 }, () => new Float64Array(passCount));
  for (const { samples } of tiles) {
    for (let sample = 0; sample < samples.pass.length; sample++) {
      const pass = samples.pass[sample];
      const weight = 1 / samples.varianceSquareMetres[sample];
      const offset = samples.offsetSeconds[sample];
      weights[pass] += weight;
      times[pass] += weight * offset;
      squares[pass] += weight * offset * offset;
      heights[pass] += weight * samples.residualMetres[sample];
      products[pass] += weight * offset * samples.residualMetres[sample];
    }
  }
  const rows = new SparseRows();
  for (let pass = 0; pass < passCount; pass++) {
    const [time, height] = [times[pass] / weights[pass], heights[pass] / weights[pass]];
    rows.add(tilted ? [pass, passCount + pass] : [pass], [1, time], height, weights[pass]);
    const spread = squares[pass] - time * times[pass];
    if (tilted && spread > 0)
      rows.add([passCount + pass], [1], (products[pass] - time * heights[pass]) / spread, spread);
  }
  return rows;
}
