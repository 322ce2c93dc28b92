import { instantiateIfAllowed } from "../numerics/assembly.js";
import { LATTICE_BASE64 } from "../numerics/generated/lattice.js";
import { clamp } from "../numerics/statistics.js";
import type { FourierSeries } from "./harmonics.js";
import { LatticeRows, latticeShape, MARGIN, STENCIL } from "./lattice-rows.js";
import type { Reference, RowKeeper } from "./reference-field.js";

/** Six-point interpolation is then within 0.25% of the shortest wave, and far closer on the longer, higher ones. */
const LEAST_NODES_PER_WAVE = 7;
/** A low degree's shortest waves are metres high, and need more nodes than that. */
const FEWEST_COLUMNS = 4096;
const CACHE_BYTES = 256 * 2 ** 20;

/** The kernel takes this many points at a time. */
const MOST_POINTS = 1024;

/** The series on each of up to `PARALLELS_AT_ONCE` parallels. */
export type SeriesOn = (latitudesDegrees: number[]) => FourierSeries[];

/** What assembly/lattice.ts exports. */
interface Kernel {
  subtract(...addressesAndCounts: number[]): number;
}

/**
 * A fast stand-in for a harmonic series, by Lagrange interpolation on a fixed global lattice. Its rows are
 * synthesised when first needed, so a value depends on the position alone and never on earlier calls.
 * `seriesOn` is also asked for latitudes just past the poles, where the meridians carry on down the other side.
 */
export function latticeInterpolator(
  maxDegree: number,
  seriesOn: SeriesOn,
  cacheBytes = CACHE_BYTES,
): Pick<Reference, "geoidAt" | "removeGeoid" | "keepRowsIn"> {
  const columns = Math.max(FEWEST_COLUMNS, 2 ** Math.ceil(Math.log2(LEAST_NODES_PER_WAVE * maxDegree)));
  const { rowCount, rowBytes } = latticeShape(columns);
  const heldRows = clamp(Math.floor(cacheBytes / rowBytes), STENCIL + 1, rowCount);
  // The memory holds the rows' addresses, three columns of points, and then the rows.
  const [east, north, up, firstRow] = [0, 1, 2, 3].map((place) => 8 * (rowCount + place * MOST_POINTS));
  const bytes = firstRow + heldRows * rowBytes;
  const kernel = instantiateIfAllowed<Kernel>(LATTICE_BASE64, bytes);
  const memory = kernel?.memory.buffer ?? new ArrayBuffer(bytes);
  const seriesOf = (wanted: number[]): FourierSeries[] =>
    seriesOn(wanted.map((row) => (row - MARGIN) / (columns / 360) - 90));
  const rows = new LatticeRows(columns, seriesOf, memory, firstRow, heldRows);
  const geoidAt = pointInterpolator(rows, columns);
  const keepRowsIn = (keeper: RowKeeper): void => {
    rows.keeper = keeper;
  };
  if (!kernel) return { geoidAt, keepRowsIn };

  const [easts, norths, ups] = [east, north, up].map((address) => new Float64Array(memory, address, MOST_POINTS));
  function removeGeoid(longitudes: Float64Array, latitudes: Float64Array, heights: Float64Array): void {
    for (let start = 0; start < longitudes.length; start += MOST_POINTS) {
      const count = Math.min(MOST_POINTS, longitudes.length - start);
      for (let point = 0; point < count; point++) {
        easts[point] = longitudes[start + point];
        norths[point] = latitudes[start + point];
        ups[point] = heights[start + point];
      }
      for (let point = 0; point < count; point++) {
        point = (kernel as Kernel).subtract(0, columns, east, north, up, point, count);
        if (point < count) ups[point] -= geoidAt(easts[point], norths[point]);
      }
      for (let point = 0; point < count; point++) heights[start + point] = ups[point];
    }
  }
  return { geoidAt, removeGeoid, keepRowsIn };
}

/** The sums are in the kernel's order, so that the two agree to the last bit. */
function pointInterpolator(rows: LatticeRows, columns: number): Reference["geoidAt"] {
  const { addresses, nodes } = rows;
  const nodesPerDegree = columns / 360;
  const [eastward, northward, sums] = [STENCIL, STENCIL, STENCIL].map((length) => new Float64Array(length));
  return (longitudeDegrees, latitudeDegrees) => {
    if (!(Math.abs(latitudeDegrees) <= 90 && Number.isFinite(longitudeDegrees))) return Number.NaN;
    const east = longitudeDegrees * nodesPerDegree;
    const north = (latitudeDegrees + 90) * nodesPerDegree;
    const firstRow = Math.floor(north) | 0;
    const column = Math.floor(east) & (columns - 1);
    setLagrangeWeights(eastward, east - Math.floor(east));
    setLagrangeWeights(northward, north - firstRow);
    rows.require(firstRow);
    for (let step = 0; step < STENCIL; step++) sums[step] = 0;
    for (let row = 0; row < STENCIL; row++) {
      const start = (addresses[firstRow + row] >> 2) + column;
      for (let step = 0; step < STENCIL; step++) sums[step] += nodes[start + step] * northward[row];
    }
    const even = sums[0] * eastward[0] + sums[2] * eastward[2] + sums[4] * eastward[4];
    return even + (sums[1] * eastward[1] + sums[3] * eastward[3] + sums[5] * eastward[5]);
  };
}

/** For nodes at −2, −1, … 3 and a point at `part`, between 0 and 1. */
function setLagrangeWeights(weights: Float64Array, part: number): void {
  const plusOne = part + 1;
  const plusTwo = plusOne + 1;
  const lessOne = part - 1;
  const lessTwo = lessOne - 1;
  const lessThree = lessTwo - 1;
  const front = plusTwo * plusOne;
  const middle = part * lessOne;
  const back = lessTwo * lessThree;
  weights[0] = middle * back * plusOne * (-1 / 120);
  weights[1] = middle * back * plusTwo * (1 / 24);
  weights[2] = front * back * lessOne * (-1 / 12);
  weights[3] = front * back * part * (1 / 12);
  weights[4] = front * middle * lessThree * (-1 / 24);
  weights[5] = front * middle * lessTwo * (1 / 120);
}
