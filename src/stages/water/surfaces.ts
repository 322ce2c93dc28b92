import { median, sum } from "../../numerics/statistics.js";

/** A pass's heights less the reference, thinned if they are many, and where they were measured. */
export interface Sounding {
  mission: string;
  day: number;
  residualMetres: Float64Array;
  longitudeDegrees: Float64Array;
  latitudeDegrees: Float64Array;
  /** The noise that the source states, or that `edit` estimated. */
  sigmaMetres: number;
}

/** Samples of one pass that lie at one height. They may be the water, flat land, or a coincidence. */
export interface FlatSurface {
  levelMetres: number;
  /** How many samples lie on it. Each counts less the further it is from the level. */
  support: number;
}

/** The weight of a sample falls as a Gaussian of this many spreads, which is 94% efficient on normal noise. */
const KERNEL_SPREADS = 1.5;

/** No more than this many surfaces of a pass are followed, to bound the time. */
const MOST_SURFACES = 6;

/**
 * The spread of a water surface along one pass is kept within these limits, which are judgements. The least is about
 * the best noise of a high-rate altimeter. Beyond the greatest, hilly land would pass for water.
 */
const LEAST_SPREAD_METRES = 0.03;
const GREATEST_SPREAD_METRES = 0.6;

/** The spread is refined this many times, on this many passes at most. */
const SPREAD_ROUNDS = 3;
const MOST_SPREAD_PASSES = 100;

/** The peaks in the density of a pass's heights, best supported first. */
export function flatSurfaces(residualMetres: Float64Array, spreadMetres: number, most = MOST_SURFACES): FlatSurface[] {
  const width = KERNEL_SPREADS * spreadMetres;
  const surfaces: FlatSurface[] = [];
  let left = residualMetres.toSorted();
  while (left.length > 0 && surfaces.length < most) {
    const surface = climbToPeak(left, densestHeight(left, width), width);
    surfaces.push(surface);
    left = left.filter((height) => Math.abs(height - surface.levelMetres) > 2 * width);
  }
  return surfaces.sort((first, second) => second.support - first.support);
}

/**
 * How far one mission's samples scatter about the level of the water: the noise, and the reference's errors along a
 * pass. Only each pass's best surface is used, so that it holds where most samples are land.
 */
export function waterSpread(all: Sounding[]): number {
  const stride = Math.ceil(all.length / MOST_SPREAD_PASSES);
  const soundings = all
    .filter((_, index) => index % stride === 0)
    .filter(({ residualMetres }) => residualMetres.length > 2);
  const bounded = (metres: number): number => Math.min(GREATEST_SPREAD_METRES, Math.max(LEAST_SPREAD_METRES, metres));
  if (soundings.length === 0) return bounded(median(all.map(({ sigmaMetres }) => sigmaMetres)));

  // A kernel's support over the root of its width is greatest where it matches the scatter, as with a matched filter.
  let [spread, bestMatch] = [LEAST_SPREAD_METRES, 0];
  for (let trial = LEAST_SPREAD_METRES; trial < GREATEST_SPREAD_METRES; trial *= 2) {
    const supports = soundings.map(({ residualMetres }) => flatSurfaces(residualMetres, trial, 1)[0].support - 1);
    const match = sum(supports) / Math.sqrt(trial);
    if (match > bestMatch) [spread, bestMatch] = [trial, match];
  }
  for (let round = 0; round < SPREAD_ROUNDS; round++) {
    const width = KERNEL_SPREADS * spread;
    let [squares, freedom] = [0, 0];
    for (const { residualMetres } of soundings) {
      const [{ levelMetres, support }] = flatSurfaces(residualMetres, spread, 1);
      for (const height of residualMetres) squares += kernel(height - levelMetres, width) * (height - levelMetres) ** 2;
      freedom += Math.max(0, support - 1);
    }
    // The kernel shrinks the variance of normal samples by a known factor, which is undone.
    if (freedom >= 1) spread = bounded(Math.sqrt((squares / freedom) * (1 + KERNEL_SPREADS ** -2)));
  }
  return spread;
}

function kernel(offsetMetres: number, widthMetres: number): number {
  return Math.exp(-0.5 * (offsetMetres / widthMetres) ** 2);
}

/** The middle of the window of two widths that holds most of the sorted heights. Of equals, the narrowest wins. */
function densestHeight(sorted: Float64Array, widthMetres: number): number {
  let best = { count: 0, span: 0, height: sorted[0] };
  for (let first = 0, last = 0; first < sorted.length; first++) {
    while (last + 1 < sorted.length && sorted[last + 1] - sorted[first] <= 2 * widthMetres) last++;
    const [count, span] = [last - first + 1, sorted[last] - sorted[first]];
    if (count > best.count || (count === best.count && span < best.span))
      best = { count, span, height: sorted[(first + last) >> 1] };
  }
  return best.height;
}

/** The mean shift: moves to the weighted mean of the heights nearby, until that stays put. */
function climbToPeak(heights: Float64Array, startMetres: number, widthMetres: number): FlatSurface {
  let [levelMetres, support] = [startMetres, 0];
  for (let turn = 0, shift = widthMetres; turn < 20 && Math.abs(shift) > 0.02 * widthMetres; turn++) {
    let moment = 0;
    support = 0;
    for (const height of heights) {
      const weight = kernel(height - levelMetres, widthMetres);
      support += weight;
      moment += weight * (height - levelMetres);
    }
    shift = moment / support;
    levelMetres += shift;
  }
  return { levelMetres, support };
}
