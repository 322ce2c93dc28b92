import { LatticeRows, type SeriesOn, STENCIL } from "./lattice-rows.js";
import type { Reference } from "./reference-field.js";

/** With this many nodes to the shortest wave, six-point interpolation errs by under 0.25% of that wave's height. */
const LEAST_NODES_PER_WAVE = 7;
/** The shortest waves of a model of low degree are metres high, so it gets at least the lattice that EGM96 has. */
const FEWEST_COLUMNS = 4096;
/** Limits the memory of cached rows. It holds the whole Earth up to degree 1170, and 90° of latitude at degree 2190. */
const CACHE_BYTES = 256 * 2 ** 20;

/**
 * Evaluates a harmonic series quickly, by Lagrange interpolation on a global lattice. The lattice is fixed, so a value
 * depends on the position alone and never on earlier calls.
 * `seriesOn` is also asked for latitudes just past the poles, where the meridians carry on down the other side.
 */
export function latticeInterpolator(
  maxDegree: number,
  seriesOn: SeriesOn,
  cacheBytes = CACHE_BYTES,
): Reference["geoidAt"] {
  const columns = Math.max(FEWEST_COLUMNS, 2 ** Math.ceil(Math.log2(LEAST_NODES_PER_WAVE * maxDegree)));
  const rows = new LatticeRows(columns, seriesOn, cacheBytes);
  const nodesPerDegree = columns / 360;
  const [eastward, northward] = [new Float64Array(STENCIL), new Float64Array(STENCIL)];
  return (longitudeDegrees, latitudeDegrees) => {
    if (!(Math.abs(latitudeDegrees) <= 90 && Number.isFinite(longitudeDegrees))) return Number.NaN;
    const east = longitudeDegrees * nodesPerDegree;
    const north = (latitudeDegrees + 90) * nodesPerDegree;
    const firstRow = Math.floor(north) | 0;
    const column = Math.floor(east) & (columns - 1);
    setLagrangeWeights(eastward, east - Math.floor(east));
    setLagrangeWeights(northward, north - firstRow);
    // The six columns of the stencil are interpolated northward first, each in a variable of its own for speed.
    let [a, b, c, d, e, f] = [0, 0, 0, 0, 0, 0];
    for (let row = 0; row < STENCIL; row++) {
      const nodes = rows.nodesOf(firstRow + row);
      const weight = northward[row];
      a += nodes[column] * weight;
      b += nodes[column + 1] * weight;
      c += nodes[column + 2] * weight;
      d += nodes[column + 3] * weight;
      e += nodes[column + 4] * weight;
      f += nodes[column + 5] * weight;
    }
    // Another order of summation would change the last bit, and new results would differ from those in a store.
    return a * eastward[0] + c * eastward[2] + e * eastward[4] + (b * eastward[1] + d * eastward[3] + f * eastward[5]);
  };
}

/** Sets the weights of nodes at −2, −1, … 3 for a point at `fraction`, which lies between 0 and 1. */
function setLagrangeWeights(weights: Float64Array, fraction: number): void {
  const plusOne = fraction + 1;
  const plusTwo = plusOne + 1;
  const lessOne = fraction - 1;
  const lessTwo = lessOne - 1;
  const lessThree = lessTwo - 1;
  const front = plusTwo * plusOne;
  const middle = fraction * lessOne;
  const back = lessTwo * lessThree;
  weights[0] = middle * back * plusOne * (-1 / 120);
  weights[1] = middle * back * plusTwo * (1 / 24);
  weights[2] = front * back * lessOne * (-1 / 12);
  weights[3] = front * back * fraction * (1 / 12);
  weights[4] = front * middle * lessThree * (-1 / 24);
  weights[5] = front * middle * lessTwo * (1 / 120);
}
