import type { GridFile } from "../../formats/grids/grid-file.js";
import type { NodeReader } from "../../geodesy/grid-surface.js";
import type { ScratchFile } from "../spill/scratch.js";

const SHIFT = 6;
const SIDE = 1 << SHIFT;
const TILE_BYTES = SIDE * SIDE * Float32Array.BYTES_PER_ELEMENT;
const CACHE_BYTES = 32 * 2 ** 20;
const MOST_NODES_AT_ONCE = 4 * 2 ** 20;

/**
 * The nodes of a grid of any size, read when first needed and kept in square tiles, in single precision.
 * Tiles that leave memory go to `scratch`: tracks come back to them, and decompressing again would cost far more.
 */
export function tiledNodes(grid: GridFile, scratch: ScratchFile, cacheBytes = CACHE_BYTES): NodeReader {
  const { columns, rows } = grid.layout;
  const tilesAcross = Math.ceil(columns / SIDE);
  const held = new Map<number, Float32Array>();
  const spilled = new Map<number, number>();
  const wholeTiles = (nodes = 1): number => SIDE * Math.ceil(nodes / SIDE);
  const partColumns = Math.min(wholeTiles(grid.block?.columns), MOST_NODES_AT_ONCE / SIDE);
  const partRows = Math.min(wholeTiles(grid.block?.rows), SIDE * Math.floor(MOST_NODES_AT_ONCE / SIDE / partColumns));
  const keyOf = (column: number, row: number): number => (row >> SHIFT) * tilesAcross + (column >> SHIFT);

  function hold(key: number, tile: Float32Array): Float32Array {
    if (held.size * TILE_BYTES >= cacheBytes) {
      const [[oldest, values]] = held;
      held.delete(oldest);
      if (!spilled.has(oldest)) spilled.set(oldest, scratch.append(new Uint8Array(values.buffer)));
    }
    held.set(key, tile);
    return tile;
  }

  /** Reads as much round the node as the file decompresses anyway. */
  function readPart(nodeColumn: number, nodeRow: number): void {
    const [column, row] = [nodeColumn - (nodeColumn % partColumns), nodeRow - (nodeRow % partRows)];
    const part = {
      column,
      row,
      columns: Math.min(partColumns, columns - column),
      rows: Math.min(partRows, rows - row),
    };
    const values = grid.read(part);
    for (let bottom = 0; bottom < part.rows; bottom += SIDE) {
      for (let left = 0; left < part.columns; left += SIDE) {
        const tile = new Float32Array(SIDE * SIDE);
        for (let line = 0; line < Math.min(SIDE, part.rows - bottom); line++) {
          const start = (bottom + line) * part.columns + left;
          tile.set(values.subarray(start, start + Math.min(SIDE, part.columns - left)), line * SIDE);
        }
        hold(keyOf(column + left, row + bottom), tile);
      }
    }
  }

  function tileAt(column: number, row: number): Float32Array {
    const key = keyOf(column, row);
    if (!held.has(key) && !spilled.has(key)) readPart(column, row);
    const tile = held.get(key);
    if (tile) return tile;
    return hold(key, new Float32Array(new Uint8Array(scratch.read(spilled.get(key) as number, TILE_BYTES)).buffer));
  }

  let lastKey = -1;
  let last: Float32Array = new Float32Array(0);
  return (column, row) => {
    const key = keyOf(column, row);
    if (key !== lastKey) [last, lastKey] = [tileAt(column, row), key];
    return last[((row & (SIDE - 1)) << SHIFT) + (column & (SIDE - 1))];
  };
}
