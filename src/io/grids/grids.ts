import { existsSync } from "node:fs";
import { DataError, UsageError } from "../../common/errors.js";
import { Tally } from "../../common/tally.js";
import { peek, type Source } from "../../formats/decoding/source.js";
import { encodeGeotiff } from "../../formats/grids/geotiff-write.js";
import { encodeGravsoft, isGravsoft, openGravsoft } from "../../formats/grids/gravsoft.js";
import type { GridFile, Window } from "../../formats/grids/grid-file.js";
import { isGtx, openGtx } from "../../formats/grids/gtx.js";
import { isIcgemGrid, openIcgemGrid } from "../../formats/grids/icgem-grid.js";
import { ImpossibleValues } from "../../formats/grids/impossible.js";
import { isIsg, openIsg } from "../../formats/grids/isg.js";
import { encodeIsg } from "../../formats/grids/isg-write.js";
import { openNetcdfGrid } from "../../formats/grids/netcdf.js";
import { heldGrid } from "../../formats/grids/nodes.js";
import { type Described, described, type Quantity, type Settings } from "../../formats/grids/quantities.js";
import { type GridUnit, gridUnit } from "../../formats/grids/units.js";
import { isXyz, openXyz } from "../../formats/grids/xyz.js";
import { encodeGridCsv, encodeXyz } from "../../formats/grids/xyz-write.js";
import { boundsOf } from "../../formats/legacy/bounds.js";
import { encodeCountMap } from "../../formats/legacy/count-map.js";
import { decodeLegacyGrid, encodeLegacyGrid, isLegacyGrid } from "../../formats/legacy/grid.js";
import { decodeLegacyMask, encodeLegacyMask, isLegacyMask } from "../../formats/legacy/mask.js";
import { decodeLegacySurface, encodeLegacySurface, isLegacySurface } from "../../formats/legacy/surface.js";
import { encodeGridNetcdf } from "../../formats/netcdf/grid.js";
import { columnsPerTurn, type NodeReader } from "../../geodesy/grid-surface.js";
import { columnLongitude, type Grid, layoutRegion, MOST_GRID_NODES, rowLatitude } from "../../model/grid.js";
import { formatRegion, longitudeNear, type Region } from "../../model/region.js";
import type { Content } from "../files/content.js";
import { openFile } from "../files/inputs.js";
import { isNetcdf, openNetcdfSource, openRandomAccess } from "../files/netcdf.js";
import { HEAD_BYTES } from "../loaders/results.js";
import { ScratchFile } from "../spill/scratch.js";
import { tiledNodes } from "./tiles.js";

export interface OpenGrid extends GridFile {
  /** Any node, read when first needed and held in bounded memory. */
  node: NodeReader;
  /** The same grid with the values masked that this quantity cannot take. Undeclared fills are masked in any case. */
  usedAs(quantity: GridUnit["quantity"]): OpenGrid;
  close(): void;
}

interface GridFormat {
  name: string;
  /** `longHead` is for formats whose header may follow pages of prose. */
  recognises(head: Buffer, longHead: Buffer): boolean;
  /** Uses up the source. `part` is what followed a `?` in the path. What is given to `keep` is closed with the grid. */
  open(source: Source, part: string | undefined, keep: Keep, region?: Region): Promise<GridFile>;
}

type Keep = <Held extends { close(): void }>(held: Held) => Held;

const LONG_HEAD_BYTES = 64 * 1024;

const FORMATS: GridFormat[] = [
  {
    name: "netCDF",
    recognises: isNetcdf,
    open: async (source, part, keep) => openNetcdfGrid(source.name, keep(await openNetcdfSource(source)), part),
  },
  {
    name: "GeoTIFF",
    recognises: (head) => /^(II[*+]\0|MM\0[*+])/.test(head.toString("latin1", 0, 4)),
    async open(source, part, keep) {
      const { openGeotiff } = await import("../../formats/grids/geotiff.js");
      return openGeotiff(keep(await openRandomAccess(source)), part);
    },
  },
  {
    name: "GTX",
    recognises: isGtx,
    async open(source, part, keep) {
      const file = keep(await openRandomAccess(source));
      refusePart(source.name, "GTX", part);
      return openGtx(file);
    },
  },
  { name: "ICGEM .gdf", recognises: (_, longHead) => isIcgemGrid(longHead), open: openIcgemGrid },
  {
    name: "ISG",
    recognises: (_, longHead) => isIsg(longHead),
    async open(source, part) {
      refusePart(source.name, "gridded or sparse ISG", part);
      return openIsg(source);
    },
  },
  {
    name: "GRAVSOFT .gri",
    recognises: isGravsoft,
    async open(source, part) {
      refusePart(source.name, "GRAVSOFT", part);
      return openGravsoft(source);
    },
  },
  {
    name: "legacy grid",
    recognises: isLegacyGrid,
    async open(source, part) {
      refusePart(source.name, "legacy grid", part);
      return heldGrid(source.name, await decodeLegacyGrid(source));
    },
  },
  {
    name: "legacy reference surface",
    recognises: isLegacySurface,
    open: async (source, part, _, region) =>
      heldGrid(
        source.name,
        await decodeLegacySurface(source, boundsOf(source.name, "reference surface", part, region)),
      ),
  },
  {
    name: "legacy mask",
    recognises: isLegacyMask,
    open: async (source, part, _, region) => ({
      ...heldGrid(source.name, await decodeLegacyMask(source, boundsOf(source.name, "mask", part, region))),
      label: described("mask"),
    }),
  },
  { name: "XYZ", recognises: isXyz, open: openXyz },
];

function refusePart(name: string, format: string, part?: string): void {
  if (part !== undefined) throw new UsageError(`${name}: a ${format} file holds one grid; leave out ?${part}`);
}

const WRITERS = {
  netcdf: encodeGridNetcdf,
  geotiff: encodeGeotiff,
  xyz: encodeXyz,
  csv: encodeGridCsv,
  isg: encodeIsg,
  gri: encodeGravsoft,
  legacy: encodeLegacyGrid,
  "legacy-surface": encodeLegacySurface,
  "legacy-mask": encodeLegacyMask,
  "legacy-counts": encodeCountMap,
} satisfies Record<string, (grid: Grid, quantity: Described, settings: Settings) => Content>;

export type GridOutput = keyof typeof WRITERS;
export const GRID_OUTPUTS = Object.keys(WRITERS) as GridOutput[];

/** Only netCDF and GeoTIFF keep the settings, and ISG, GRAVSOFT and the legacy forms have no place for errors. */
export function encodeGrid(
  grid: Grid,
  quantity: Quantity | Described,
  format: GridOutput,
  settings: Settings,
): Content {
  return WRITERS[format](grid, described(quantity), settings);
}

/** What the format cannot hold of this grid, as warnings. */
export function gridLosses({ values, errors }: Grid, format: GridOutput): string[] {
  const losses: string[] = [];
  if (format === "xyz" && values.some(Number.isNaN)) {
    losses.push("xyz leaves out the masked nodes, so its bounds are those of the others; csv keeps them");
  }
  if (format === "legacy-mask") {
    if (values.some((value) => value !== 0 && value !== 1))
      losses.push("a mask keeps only which nodes have a value other than 0");
  } else if (errors && /^(legacy|isg|gri)/.test(format))
    losses.push(`${format} has no place for the errors; netcdf keeps them`);
  return losses;
}

/**
 * The grid in `FILE` or `FILE?variable`, whatever its format. The caller closes it.
 * `region` places a legacy file that holds no longitudes, unless it is named as `FILE?W/E/S/N`.
 * Impossible values are masked as they are read, and `tally` counts them and warns of them.
 */
export async function openGrid(path: string, tally: Tally, region?: Region): Promise<OpenGrid> {
  const found = await openIfGrid(path, tally, region);
  if ("layout" in found) return found;
  await found.chunks[Symbol.asyncIterator]().return?.();
  throw new DataError(`${found.name}: is not a grid in a known format (${FORMATS.map(({ name }) => name).join(", ")})`);
}

/** As `openGrid`, but a file of another kind is given back unread. */
export async function openIfGrid(path: string, tally: Tally, region?: Region): Promise<OpenGrid | Source> {
  const [, file = path, part] = (!existsSync(path) && /^(.+)\?([^?]+)$/.exec(path)) || [];
  const { head, source } = await peek(await openFile(file), LONG_HEAD_BYTES);
  const format = FORMATS.find(({ recognises }) => recognises(head.subarray(0, HEAD_BYTES), head));
  if (!format) return source;
  const kept: { close(): void }[] = [];
  const keep: Keep = (held) => {
    kept.push(held);
    return held;
  };
  const close = (): void => {
    for (const held of kept.splice(0)) held.close();
  };
  try {
    const grid = await format.open(source, part, keep, region);
    const impossible = new ImpossibleValues(grid, tally);
    const errors = grid.errors && { ...grid.errors, read: new ImpossibleValues(grid.errors, tally, "error").reader() };
    const scratch = keep(new ScratchFile());
    const usedAs = (quantity?: GridUnit["quantity"]): OpenGrid => {
      const masked = { ...grid, read: impossible.reader(quantity), errors };
      return { ...masked, node: tiledNodes(masked, scratch), usedAs, close };
    };
    return usedAs();
  } catch (error) {
    close();
    await source.chunks[Symbol.asyncIterator]().return?.();
    throw error;
  }
}

/**
 * A grid in memory, in metres or mGal if its units are known, and with its errors if it has any.
 * With a region, only the nodes within it, and with longitudes counted as the region counts them.
 */
export async function loadGrid(path: string, region?: Region, tally = new Tally()): Promise<Grid> {
  const grid = await openGrid(path, tally, region);
  try {
    return gridInMemory(grid, region);
  } finally {
    grid.close();
  }
}

/** As `loadGrid`, of a grid that is already open. */
export function gridInMemory(grid: OpenGrid, region?: Region): Grid {
  const { columns, rows } = grid.layout;
  const { turns, ...window } = region ? windowOf(grid, region) : { column: 0, row: 0, columns, rows, turns: 0 };
  if (window.columns * window.rows > MOST_GRID_NODES) {
    const size = `${window.columns} × ${window.rows} nodes`;
    throw new DataError(
      `${grid.name}: ${size} are over the limit of ${MOST_GRID_NODES}; cut a part out with altistream convert --region`,
    );
  }
  const layout = {
    ...grid.layout,
    westDegrees: columnLongitude(grid.layout, window.column) + 360 * turns,
    southDegrees: rowLatitude(grid.layout, window.row),
    columns: window.columns,
    rows: window.rows,
  };
  const values = readScaled(grid, window);
  return grid.errors ? { layout, values, errors: readScaled(grid.errors, window, grid.units) } : { layout, values };
}

/** On a global grid the window may run past either end. `turns` brings its longitudes to the region's. */
function windowOf({ name, layout }: GridFile, region: Region): Window & { turns: number } {
  const bounds = layoutRegion(layout);
  const middle = (region.west + region.east) / 2;
  const turns = Math.round((middle - longitudeNear(middle, (bounds.west + bounds.east) / 2)) / 360);
  const within = (from: number, to: number, step: number, count?: number): [number, number] => {
    const [first, last] = [Math.ceil(from / step - 0.01) + 0, Math.floor(to / step + 0.01)];
    if (count === undefined) return [first, last - first + 1];
    return [Math.max(first, 0), Math.min(last, count - 1) - Math.max(first, 0) + 1];
  };
  const west = bounds.west + 360 * turns;
  const across = columnsPerTurn(layout) ? undefined : layout.columns;
  const [column, columns] = within(region.west - west, region.east - west, layout.longitudeStepDegrees, across);
  const { south } = bounds;
  const [row, rows] = within(region.south - south, region.north - south, layout.latitudeStepDegrees, layout.rows);
  if (columns >= 2 && rows >= 2) return { column, row, columns, rows, turns };
  throw new DataError(
    `${name}: covers ${formatRegion(bounds)}, with fewer than 2 × 2 nodes in ${formatRegion(region)}`,
  );
}

function readScaled(grid: GridFile, window: Window, defaultUnits?: string): Float64Array {
  const scale = gridUnit(grid.units ?? defaultUnits)?.scale ?? 1;
  const inside = window.column >= 0 && window.column + window.columns <= grid.layout.columns;
  const period = inside ? grid.layout.columns : (columnsPerTurn(grid.layout) as number);
  const values = new Float64Array(window.columns * window.rows);
  for (let done = 0; done < window.columns; ) {
    const column = (((window.column + done) % period) + period) % period;
    const columns = Math.min(window.columns - done, period - column);
    const part = grid.read({ ...window, column, columns });
    for (let row = 0; row < window.rows; row++)
      values.set(part.subarray(row * columns, (row + 1) * columns), row * window.columns + done);
    done += columns;
  }
  return scale === 1 ? values : values.map((value) => value * scale);
}
