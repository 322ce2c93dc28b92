import { columnLongitude, type GridLayout, rowLatitude } from "../model/grid.js";
import { clamp } from "../numerics/statistics.js";

/** Gives the value at a node of the layout, or NaN where it is missing. */
export type NodeReader = (column: number, row: number) => number;

export type Surface = (longitudeDegrees: number, latitudeDegrees: number) => number;

/** A point may lie this share of a step outside the grid, since axes stored in single precision move nodes so far. */
const EDGE_ALLOWANCE_STEPS = 0.01;

/** A point within this many steps of a row or column is on it, and does not depend on the neighbouring ones. */
const ON_NODE_STEPS = 1e-6;

/** Nodes along each axis of the stencils, in the order in which they are tried. */
const STENCIL_SIZES = [6, 4, 2];

/**
 * Interpolates by Lagrange's formula on 6 × 6 nodes. That is more accurate than a bicubic spline, and needs no more of
 * the grid than those nodes. Near an edge or a missing node it falls back to bicubic, and then to bilinear. The result
 * is NaN outside the grid and in a cell with a missing corner.
 */
export function interpolatedSurface(layout: GridLayout, node: NodeReader): Surface {
  const period = columnsPerTurn(layout);
  const [across, up] = [new Stencil(layout.columns, period !== undefined), new Stencil(layout.rows, false)];
  return (longitudeDegrees, latitudeDegrees) => {
    const east = columnPosition(layout, longitudeDegrees, EDGE_ALLOWANCE_STEPS);
    const north = (latitudeDegrees - layout.southDegrees) / layout.latitudeStepDegrees;
    if (!across.covers(east) || !up.covers(north)) return Number.NaN;
    for (const size of STENCIL_SIZES) {
      if (!across.moveTo(east, size) || !up.moveTo(north, size)) continue;
      let sum = 0;
      for (let row = 0; row < up.size; row++) {
        for (let step = 0; step < across.size; step++) {
          const column = period ? (across.first + step + period) % period : across.first + step;
          sum += up.weights[row] * across.weights[step] * node(column, up.first + row);
        }
      }
      if (!Number.isNaN(sum)) return sum;
    }
    return Number.NaN;
  };
}

/** Gives the value of the nearest node, or undefined more than half a step outside the grid. */
export function nearestNode(
  layout: GridLayout,
  node: NodeReader,
): (longitudeDegrees: number, latitudeDegrees: number) => number | undefined {
  const period = columnsPerTurn(layout);
  const reach = 0.5 + ON_NODE_STEPS;
  return (longitudeDegrees, latitudeDegrees) => {
    const east = columnPosition(layout, longitudeDegrees, reach);
    const north = (latitudeDegrees - layout.southDegrees) / layout.latitudeStepDegrees;
    if (!((period || east <= layout.columns - 1 + reach) && north >= -reach && north <= layout.rows - 1 + reach))
      return undefined;
    const column = period ? (Math.round(east) + period) % period : clamp(Math.round(east), 0, layout.columns - 1);
    return node(column, clamp(Math.round(north), 0, layout.rows - 1));
  };
}

/** The surface at each node of a layout. */
export function surfaceOn(layout: GridLayout, surface: Surface): Float64Array {
  return new Float64Array(layout.columns * layout.rows).map((_, node) =>
    surface(columnLongitude(layout, node % layout.columns), rowLatitude(layout, Math.floor(node / layout.columns))),
  );
}

/** How many columns go once round the Earth, if the grid has that many. */
export function columnsPerTurn({ columns, longitudeStepDegrees }: GridLayout): number | undefined {
  const period = Math.round(360 / longitudeStepDegrees);
  return columns >= period && Math.abs(360 / longitudeStepDegrees - period) < 2 * EDGE_ALLOWANCE_STEPS
    ? period
    : undefined;
}

/** Counts steps east of the first column. Longitudes wrap round at `marginSteps` west of that column. */
function columnPosition(layout: GridLayout, longitudeDegrees: number, marginSteps: number): number {
  const east = longitudeDegrees - layout.westDegrees;
  return (
    (east - 360 * Math.floor((east + marginSteps * layout.longitudeStepDegrees) / 360)) / layout.longitudeStepDegrees
  );
}

/** The nodes along one axis that a point takes its value from, and their weights. */
class Stencil {
  first = 0;
  size = 0;
  readonly weights = new Float64Array(STENCIL_SIZES[0]);

  constructor(
    private readonly count: number,
    private readonly wraps: boolean,
  ) {}

  covers(position: number): boolean {
    return position >= -EDGE_ALLOWANCE_STEPS && (this.wraps || position <= this.count - 1 + EDGE_ALLOWANCE_STEPS);
  }

  /** Sets the nodes and weights. It refuses the widest stencil off centre, where that would magnify the grid's noise. */
  moveTo(position: number, size: number): boolean {
    const nearest = Math.round(position);
    const centred = Math.floor(position) - size / 2 + 1;
    const onNode = Math.abs(position - nearest) < ON_NODE_STEPS;
    this.size = onNode ? 1 : Math.min(size, this.count);
    this.first = onNode ? nearest : this.wraps ? centred : clamp(centred, 0, this.count - this.size);
    if (size === STENCIL_SIZES[0] && !onNode && this.first !== centred) return false;
    const offset = position - this.first;
    for (let node = 0; node < this.size; node++) {
      let [numerator, denominator] = [1, 1];
      for (let other = 0; other < this.size; other++) {
        if (other === node) continue;
        numerator *= offset - other;
        denominator *= node - other;
      }
      this.weights[node] = numerator / denominator;
    }
    return true;
  }
}
