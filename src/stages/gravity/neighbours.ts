import { columnsPerTurn } from "../../geodesy/grid-surface.js";
import { arcDegrees, RADIANS_PER_DEGREE } from "../../geodesy/sphere.js";
import { columnLongitude, type Grid, type GridLayout, rowLatitude } from "../../model/grid.js";
import { clamp } from "../../numerics/statistics.js";

/** Where a cap holds more nodes than this, a block of nodes shares one system of equations, to save time. */
const FEW_NODES = 120;
const MOST_BLOCK_SIDE = 24;

/** A neighbourhood with more source nodes than this is thinned, since the work grows as the cube of their number. */
const MOST_SOURCES = 900;

/** The nodes to predict, and the nodes that they are predicted from. */
export interface Neighbourhood {
  targets: number[];
  sources: number[];
  thinned: boolean;
}

interface Neighbour {
  node: number;
  /** Degrees from the middle of the block. */
  distance: number;
}

/** Yields each node that has a value, alone or in a block at most half a cap wide, with the nodes within its cap. */
export function* neighbourhoods(grid: Grid, capDegrees: number): Generator<Neighbourhood> {
  const { layout, values } = grid;
  const { columns, rows, latitudeStepDegrees } = layout;
  const sideOf = (step: number): number => clamp(Math.floor(capDegrees / 2 / step), 1, MOST_BLOCK_SIDE);
  for (let south = 0, height = 1; south < rows; south += height) {
    const eastStep = eastStepDegrees(layout, south);
    const alone = (Math.PI * capDegrees ** 2) / (eastStep * latitudeStepDegrees) <= FEW_NODES;
    const width = alone ? 1 : sideOf(eastStep);
    height = alone ? 1 : sideOf(latitudeStepDegrees);
    for (let west = 0; west < columns; west += width) {
      const [east, north] = [Math.min(west + width, columns) - 1, Math.min(south + height, rows) - 1];
      const targets: number[] = [];
      for (let row = south; row <= north; row++) {
        for (let node = row * columns + west; node <= row * columns + east; node++)
          if (!Number.isNaN(values[node])) targets.push(node);
      }
      if (targets.length === 0) continue;
      const middle = [columnLongitude(layout, (west + east) / 2), rowLatitude(layout, (south + north) / 2)] as const;
      const radius = Math.max(...targets.map((node) => arcDegrees(...middle, ...nodePosition(layout, node))));
      const near = nodesNear(grid, ...middle, radius + capDegrees);
      const sources = thin(layout, near, radius, capDegrees);
      yield { targets, sources, thinned: sources.length < near.length };
    }
  }
}

/** No two nodes of a neighbourhood are further apart than this. */
export function reachDegrees(capDegrees: number): number {
  return 3 * capDegrees;
}

/** Gives a node's longitude and latitude. */
export function nodePosition(layout: GridLayout, node: number): [number, number] {
  return [columnLongitude(layout, node % layout.columns), rowLatitude(layout, Math.floor(node / layout.columns))];
}

function eastStepDegrees(layout: GridLayout, row: number): number {
  return layout.longitudeStepDegrees * Math.abs(Math.cos(rowLatitude(layout, row) * RADIANS_PER_DEGREE));
}

function nodesNear({ layout, values }: Grid, longitude: number, latitude: number, radius: number): Neighbour[] {
  const { columns, rows, longitudeStepDegrees, latitudeStepDegrees } = layout;
  const sine = Math.sin(radius * RADIANS_PER_DEGREE) / Math.cos(latitude * RADIANS_PER_DEGREE);
  const halfWidth = Math.abs(latitude) + radius >= 90 ? 180 : Math.asin(sine) / RADIANS_PER_DEGREE;
  const lastColumn = (columnsPerTurn(layout) ?? columns) - 1;
  const nearColumns = new Set<number>();
  // A cap may reach round the Earth to the grid's other edge.
  for (const turn of [-360, 0, 360]) {
    const [from, to] = [-halfWidth, halfWidth].map(
      (side) => (longitude + turn + side - layout.westDegrees) / longitudeStepDegrees,
    );
    for (let column = Math.max(0, Math.floor(from)); column <= Math.min(lastColumn, Math.ceil(to)); column++)
      nearColumns.add(column);
  }
  const [south, north] = [-radius, radius].map((side) => (latitude + side - layout.southDegrees) / latitudeStepDegrees);
  const near: Neighbour[] = [];
  for (let row = Math.max(0, Math.floor(south)); row <= Math.min(rows - 1, Math.ceil(north)); row++) {
    for (const column of nearColumns) {
      const node = row * columns + column;
      if (Number.isNaN(values[node])) continue;
      const distance = arcDegrees(longitude, latitude, columnLongitude(layout, column), rowLatitude(layout, row));
      // The allowance keeps rounding from choosing among nodes that lie on the rim.
      if (distance <= radius * (1 + 1e-9)) near.push({ node, distance });
    }
  }
  return near;
}

/** Keeps one node in each cell. The cells are fine near the block and coarser further out. */
function thin(layout: GridLayout, near: Neighbour[], radius: number, capDegrees: number): number[] {
  let kept = near;
  for (let side = capDegrees / 64; kept.length > MOST_SOURCES; side *= 1.2) {
    const cells = new Set<number>();
    kept = near.filter(({ node, distance }) => {
      const ring = clamp(Math.floor((4 * (distance - radius)) / capDegrees), 0, 2);
      const row = Math.floor(node / layout.columns);
      const nodesIn = (step: number): number => Math.ceil((side * 2 ** ring) / step);
      const cellRow = row - (row % nodesIn(layout.latitudeStepDegrees));
      const cellColumn = Math.floor((node % layout.columns) / nodesIn(eastStepDegrees(layout, cellRow)));
      const cell = 3 * (cellRow * layout.columns + cellColumn) + ring;
      return !cells.has(cell) && cells.add(cell);
    });
  }
  return kept.map(({ node }) => node);
}
