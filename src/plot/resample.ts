import { columnLongitude, type Grid, rowLatitude } from "../model/grid.js";
import { classFinder } from "./colours.js";

/** The mean of each `factor` × `factor` block of nodes, masked where all of them are. */
export function averaged({ layout, values }: Grid, factor: number): Grid {
  if (factor === 1) return { layout, values };
  const [columns, rows] = [Math.ceil(layout.columns / factor), Math.ceil(layout.rows / factor)];
  const [sums, counts] = [new Float64Array(columns * rows), new Float64Array(columns * rows)];
  for (let row = 0, node = 0; row < layout.rows; row++) {
    const start = Math.floor(row / factor) * columns;
    for (let column = 0; column < layout.columns; column++, node++) {
      if (!Number.isFinite(values[node])) continue;
      const block = start + Math.floor(column / factor);
      sums[block] += values[node];
      counts[block]++;
    }
  }
  return {
    layout: {
      westDegrees: columnLongitude(layout, (factor - 1) / 2),
      southDegrees: rowLatitude(layout, (factor - 1) / 2),
      longitudeStepDegrees: factor * layout.longitudeStepDegrees,
      latitudeStepDegrees: factor * layout.latitudeStepDegrees,
      columns,
      rows,
    },
    values: sums.map((sum, block) => sum / counts[block]),
  };
}

/**
 * Adds one node all round the grid, and gives each masked node beside data the mean of its neighbours. The filled
 * contours then reach the edge of the mask.
 */
export function widened({ layout, values }: Grid): Grid {
  const [columns, rows] = [layout.columns + 2, layout.rows + 2];
  const at = (column: number, row: number): number =>
    column < 0 || column >= layout.columns ? Number.NaN : values[row * layout.columns + column];
  const wide = new Float64Array(columns * rows).map((_, node) => {
    const [column, row] = [(node % columns) - 1, Math.floor(node / columns) - 1];
    if (Number.isFinite(at(column, row))) return at(column, row);
    let [sum, weights] = [0, 0];
    for (let neighbour = 0; neighbour < 9; neighbour++) {
      const value = at(column + (neighbour % 3) - 1, row + Math.floor(neighbour / 3) - 1);
      if (!Number.isFinite(value)) continue;
      // Corners count only where there is no nearer neighbour.
      const weight = neighbour % 2 === 1 ? 1 : 1e-3;
      sum += weight * value;
      weights += weight;
    }
    return sum / weights;
  });
  const [westDegrees, southDegrees] = [columnLongitude(layout, -1), rowLatitude(layout, -1)];
  return { layout: { ...layout, westDegrees, southDegrees, columns, rows }, values: wide };
}

/**
 * Estimates the points needed to draw the grid, by counting where contours or the mask's edge pass between two nodes.
 */
export function crossingCount({ layout: { columns }, values }: Grid, levels: number[]): number {
  const classOf = classFinder(levels);
  const classes = values.map((value) => (Number.isFinite(value) ? classOf(value) : -1));
  let count = 0;
  for (let node = 0; node < classes.length; node++) {
    if (node % columns > 0) count += Math.abs(classes[node] - classes[node - 1]);
    if (node >= columns) count += Math.abs(classes[node] - classes[node - columns]);
  }
  return count;
}
