import type { Observations } from "../../collocation/observations.js";
import { chordOfArc, unitVector, type Vector } from "../../geodesy/sphere.js";
import { type BlockPosition, blockSpan, type CapLayout } from "../../model/caps.js";
import { columnLongitude, rowLatitude } from "../../model/grid.js";

/** A node needs this many samples within its cap, as in GEOID of TM-100730. */
const LEAST_SAMPLES = 4;

/**
 * A node lies among the samples if no sector wider than this is empty. The angle is a judgement: a little over half a
 * turn, so that nodes on the grid's edges count.
 */
const WIDEST_EMPTY_RADIANS = (210 * Math.PI) / 180;

/** Finds the block's nodes that get a value. They have samples in their cap, and are close to one or lie among them. */
export function nodesWithData(
  layout: CapLayout,
  { blockRow, blockColumn }: BlockPosition,
  observations: Observations,
): { nodes: Int32Array; vectors: Float64Array } {
  const { grid } = layout;
  const [firstRow, lastRow] = blockSpan(layout, blockRow, grid.rows);
  const [firstColumn, lastColumn] = blockSpan(layout, blockColumn, grid.columns);
  const [capSquare, reachSquare] = [layout.capDegrees, layout.reachDegrees].map((degrees) => chordOfArc(degrees) ** 2);
  const [nodes, vectors]: number[][] = [[], []];
  const positions = observations.vectors;
  for (let row = firstRow; row <= lastRow; row++) {
    for (let column = firstColumn; column <= lastColumn; column++) {
      const [longitude, latitude] = [columnLongitude(grid, column), rowLatitude(grid, row)];
      const [x, y, z] = unitVector(longitude, latitude);
      const inCap: number[] = [];
      let [samples, close] = [0, false];
      for (let other = 0; other < observations.count && !(close && samples >= LEAST_SAMPLES); other++) {
        const square =
          (positions[3 * other] - x) ** 2 + (positions[3 * other + 1] - y) ** 2 + (positions[3 * other + 2] - z) ** 2;
        if (square > capSquare) continue;
        inCap.push(other);
        samples += observations.sampleCounts[other];
        close ||= square <= reachSquare;
      }
      if (samples < LEAST_SAMPLES) continue;
      if (!close && !surrounded(unitVector(longitude + 90, 0), unitVector(longitude, latitude + 90), positions, inCap))
        continue;
      nodes.push(row * grid.columns + column);
      vectors.push(x, y, z);
    }
  }
  return { nodes: Int32Array.from(nodes), vectors: Float64Array.from(vectors) };
}

function surrounded(east: Vector, north: Vector, vectors: Float64Array, points: number[]): boolean {
  const along = ([x, y, z]: Vector, point: number): number =>
    x * vectors[3 * point] + y * vectors[3 * point + 1] + z * vectors[3 * point + 2];
  const bearings = new Float64Array(points.map((point) => Math.atan2(along(east, point), along(north, point)))).sort();
  return bearings.every(
    (bearing, index) => (bearings[index + 1] ?? bearings[0] + 2 * Math.PI) - bearing <= WIDEST_EMPTY_RADIANS,
  );
}
