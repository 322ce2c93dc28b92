import type { Point } from "./svg.js";

/** Values on columns × rows nodes, row by row. */
export interface Lattice {
  columns: number;
  rows: number;
  values: Float64Array;
}

/**
 * The lines along which the values equal `level`, as (column, row), by marching squares. A cell with a masked corner
 * has none, so a line ends at a mask where d3-contour's would turn and follow it. A ring ends on its first point.
 */
export function isolines(lattice: Lattice, level: number): Point[][] {
  const { columns, values } = lattice;
  const next = linkEdges(lattice, level);
  const pointOf = (edge: number): Point => {
    const [node, upward] = [edge >> 1, edge & 1];
    const share = (level - values[node]) / (values[node + (upward ? columns : 1)] - values[node]);
    return [(node % columns) + (upward ? 0 : share), Math.floor(node / columns) + (upward ? share : 0)];
  };
  const reached = new Set(next.values());
  const starts = [...next.keys()];
  const lines: Point[][] = [];
  for (const start of [...starts.filter((edge) => !reached.has(edge)), ...starts]) {
    if (!next.has(start)) continue;
    const line: Point[] = [];
    for (let edge: number | undefined = start; edge !== undefined; ) {
      const point = pointOf(edge);
      const last = line[line.length - 1];
      // A level that passes through a node meets two edges there.
      if (!last || last[0] !== point[0] || last[1] !== point[1]) line.push(point);
      const following = next.get(edge);
      next.delete(edge);
      edge = following;
    }
    if (line.length > 1) lines.push(line);
  }
  return lines;
}

/** For each edge by which a line enters a cell, the edge by which it leaves. Edge 2n runs east from node n, 2n + 1 north. */
function linkEdges({ columns, rows, values }: Lattice, level: number): Map<number, number> {
  const next = new Map<number, number>();
  for (let row = 0; row < rows - 1; row++) {
    for (let node = row * columns, end = node + columns - 1; node < end; node++) {
      const a = values[node];
      const b = values[node + 1];
      const c = values[node + columns + 1];
      const d = values[node + columns];
      const high = (a >= level ? 1 : 0) | (b >= level ? 2 : 0) | (c >= level ? 4 : 0) | (d >= level ? 8 : 0);
      if (high === 0 || high === 15 || !Number.isFinite(a + b + c + d)) continue;
      // Side s runs anticlockwise from corner s. Lines keep the high ground on their left; the centre settles a saddle.
      const edges = [2 * node, 2 * node + 3, 2 * (node + columns), 2 * node + 1];
      const falls = (side: number): number => ((high >> side) & 1) - ((high >> ((side + 1) & 3)) & 1);
      const turn = (a + b + c + d) / 4 >= level ? 1 : 3;
      for (let side = 0; side < 4; side++) {
        if (falls(side) !== 1) continue;
        let exit = side;
        while (falls(exit) !== -1) exit = (exit + turn) & 3;
        next.set(edges[side], edges[exit]);
      }
    }
  }
  return next;
}

/** Closed rings around all that is at `level` or above, to fill by the even-odd rule. Masked nodes count as `floor`. */
export function ringTracer({ columns, rows, values }: Lattice, floor: number): (level: number) => Point[][] {
  const wide = {
    columns: columns + 2,
    rows: rows + 2,
    values: new Float64Array((columns + 2) * (rows + 2)).fill(floor),
  };
  values.forEach((value, node) => {
    if (Number.isFinite(value)) wide.values[node + 2 * Math.floor(node / columns) + columns + 3] = value;
  });
  return (level) => isolines(wide, level).map((ring) => ring.map(([column, row]) => [column - 1, row - 1]));
}
