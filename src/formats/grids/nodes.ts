import { DataError, errorAt } from "../../common/errors.js";
import { type Grid, MOST_GRID_NODES } from "../../model/grid.js";
import { longitudeNear } from "../../model/region.js";
import { type Axis, type GridFile, orientGrid } from "./grid-file.js";

/** How far a node may lie from its even place, as a share of the step. */
export const NODE_SLACK = 0.01;

/** Positions that were printed with two decimals may be this far out. */
const TWO_DECIMALS_DEGREES = 0.0101;

/**
 * The least share of its nodes that a grid must list. Scattered points also lie on some fine lattice, but fill less of
 * it.
 */
const LEAST_FILL = 0.02;

/** Nodes are stored in blocks, each node as its line number, longitude, latitude, value and error. */
const BLOCK_NODES = 4096;
const NODE_NUMBERS = 5;

/** Gathers the nodes of a text file, in any order, and finds the grid that they lie on. */
export class NodeList {
  count = 0;
  private readonly blocks: Float64Array[] = [];
  private readonly longitudes = new Set<number>();
  private readonly latitudes = new Set<number>();

  constructor(private readonly name: string) {}

  add(line: number, longitude: number, latitude: number, value: number, error = Number.NaN): void {
    if (!(Math.abs(longitude) <= 720 && Math.abs(latitude) <= 90)) {
      const cause = `${longitude}, ${latitude} is not a longitude and a latitude in degrees`;
      throw errorAt(this.name, `line ${line}`, cause);
    }
    if (this.count === MOST_GRID_NODES || this.longitudes.size * this.latitudes.size > MOST_GRID_NODES) {
      const cause = `the points span over ${MOST_GRID_NODES} nodes, the limit of a text grid; they may be no grid at all`;
      throw errorAt(this.name, `line ${line}`, cause);
    }
    const place = this.count++ % BLOCK_NODES;
    if (place === 0) this.blocks.push(new Float64Array(BLOCK_NODES * NODE_NUMBERS));
    this.blocks[this.blocks.length - 1].set([line, longitude, latitude, value, error], place * NODE_NUMBERS);
    this.longitudes.add(longitude);
    this.latitudes.add(latitude);
  }

  /** Nodes that were not listed are masked. */
  grid(withErrors: boolean): Grid {
    const eastward = acrossSeam([...this.longitudes]);
    const across = evenAxis(this.name, "longitudes", [...this.longitudes].map(eastward));
    const up = evenAxis(this.name, "latitudes", [...this.latitudes]);
    const size = across.count * up.count;
    if (size > MOST_GRID_NODES || this.count < LEAST_FILL * size) {
      throw new DataError(
        `${this.name}: lists ${this.count} of ${across.count} × ${up.count} nodes, so it is hardly a grid; list the masked nodes too`,
      );
    }
    const { layout } = orientGrid(this.name, across, up, () => new Float64Array(0));
    const masked = (): Float64Array => new Float64Array(size).fill(Number.NaN);
    const [values, errors, seen] = [masked(), withErrors ? masked() : undefined, new Uint8Array(size)];
    for (let index = 0; index < this.count; index++) {
      const start = (index % BLOCK_NODES) * NODE_NUMBERS;
      const block = this.blocks[Math.floor(index / BLOCK_NODES)];
      const [line, longitude, latitude, value, error] = block.subarray(start, start + NODE_NUMBERS);
      const node = nodeIndex(up, latitude) * across.count + nodeIndex(across, eastward(longitude));
      if (seen[node]++) {
        throw errorAt(this.name, `line ${line}`, `the node ${longitude}, ${latitude} comes twice; keep one of them`);
      }
      values[node] = value;
      if (errors) errors[node] = error;
    }
    return errors ? { layout, values, errors } : { layout, values };
  }
}

/** Finds the evenly spaced axis that the positions stand for. They may have been rounded, and some may be absent. */
export function evenAxis(name: string, what: string, positions: number[]): Axis {
  const sorted = [...new Set(positions)].sort((a, b) => a - b);
  if (sorted.length < 2) throw new DataError(`${name}: a grid needs 2 ${what} or more, and this has ${sorted.length}`);
  const gaps = sorted.slice(1).map((position, index) => position - sorted[index]);
  const least = gaps.reduce((a, b) => Math.min(a, b));
  const single = gaps.filter((gap) => gap < 1.6 * least);
  const usual = single.reduce((a, b) => a + b) / single.length;
  const steps = gaps.reduce((sum, gap) => sum + Math.round(gap / usual), 0);
  const between = (first: number, last: number): Axis => ({
    firstDegrees: first,
    stepDegrees: (last - first) / steps,
    count: steps + 1,
  });
  const offset = (axis: Axis, position: number): number =>
    Math.abs(position - axis.firstDegrees - nodeIndex(axis, position) * axis.stepDegrees);
  const [first, last] = [sorted[0], sorted[sorted.length - 1]];
  const plain = between(first, last);
  const worst = sorted.reduce((a, b) => (offset(plain, b) > offset(plain, a) ? b : a));
  const miss = offset(plain, worst);
  const twoDecimals = sorted.every((position) => Number(position.toFixed(2)) === position);
  const rounding = twoDecimals ? Math.min(TWO_DECIMALS_DEGREES, plain.stepDegrees / 4) : 0;
  if (miss > Math.max(rounding, 2 * NODE_SLACK * plain.stepDegrees)) {
    throw new DataError(`${name}: the ${what} are not evenly spaced (one is ${worst}); resample to even steps`);
  }
  // The ends are rounded too. The simplest fractions of a degree that explain every position are the true ones.
  for (let parts = 1; miss > 1e-12 && parts <= 7200; parts++) {
    const ends = [first, last].map((end) => Math.round(end * parts) / parts);
    const axis = between(ends[0], ends[1]);
    const explains = (position: number): boolean => offset(axis, position) <= 2 * miss;
    if (Math.abs(ends[0] - first) + Math.abs(ends[1] - last) <= 4 * miss && sorted.every(explains)) return axis;
  }
  return plain;
}

/** Presents a grid in memory as a `GridFile`. */
export function heldGrid(name: string, { layout, values, errors }: Grid): GridFile {
  return {
    name,
    layout,
    read({ column, row, columns, rows }) {
      const part = new Float64Array(columns * rows);
      for (let line = 0; line < rows; line++) {
        const start = (row + line) * layout.columns + column;
        part.set(values.subarray(start, start + columns), line * columns);
      }
      return part;
    },
    errors: errors && heldGrid(name, { layout, values: errors }),
  };
}

function nodeIndex({ firstDegrees, stepDegrees }: Axis, position: number): number {
  return Math.round((position - firstDegrees) / stepDegrees);
}

/** Where longitudes jump by 360° at 0° or 180°, counts on from the western side. */
function acrossSeam(longitudes: number[]): (longitude: number) => number {
  const sorted = longitudes.toSorted((a, b) => a - b);
  const west = sorted.find((longitude, index) => longitude - sorted[index - 1] > 180);
  if (west === undefined) return (longitude) => longitude;
  return (longitude) => Number(longitudeNear(longitude, west + 90).toFixed(10));
}
