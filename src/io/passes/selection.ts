import type * as z from "zod";
import { UsageError } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import { nearestNode, type Surface } from "../../geodesy/grid-surface.js";
import type { Polygon } from "../../geodesy/polygons.js";
import type { Pass } from "../../model/pass.js";
import type { Region } from "../../model/region.js";
import { type AreaTest, type areaOptions, type Offered, Selector, selectOptions } from "../../stages/read/select.js";
import { addMeanSurface, removeTopography, surfaceOptions } from "../../stages/read/surfaces.js";
import type { OpenGrid } from "../grids/grids.js";

/* The code for grids and polygons is imported only when an option names one. */

export const selectionOptions = selectOptions.extend(surfaceOptions.shape);

/** What places a legacy grid that holds no longitudes. `gridRegion` is a region that does not also select samples. */
export interface Placing {
  region?: Region;
  gridRegion?: Region;
}

export type SelectionOptions = z.output<typeof selectionOptions> &
  Placing & {
    /** The test of `--polygon` and `--mask`, if the caller has opened them already. */
    area?: AreaTest;
    /** The outlines of many water bodies. Samples in none of them are left out. */
    outlines?: Polygon[];
  };

/** What reading keeps of the selection over the whole input. */
export interface Selection {
  /** The samples with the mean surface added to anomalies and the topography taken off, if any are left. */
  withSurfaces(piece: Pass): Pass | undefined;
  addOffered(offered: Offered): void;
  /** Warns of options that found nothing to act on. */
  end(): void;
  describeOffered(): string;
  close(): void;
}

export async function openSelection(options: SelectionOptions, tally: Tally): Promise<Selection> {
  const selector = new Selector(options, undefined, tally);
  const { mean, topography, close } = await openSurfaces(options, tally);
  let [anomaliesSeen, lessTopographySeen] = [false, false];
  return {
    withSurfaces(piece) {
      anomaliesSeen ||= piece.anomaly;
      lessTopographySeen ||= piece.lessTopography === true;
      let heights = mean && piece.anomaly ? addMeanSurface(piece, mean, tally) : piece;
      if (topography && !piece.lessTopography) heights = removeTopography(heights, topography, tally);
      return heights === piece || heights.timeSeconds.length > 0 ? heights : undefined;
    },
    addOffered: (offered) => selector.addOffered(offered),
    end() {
      selector.end();
      if (mean && !anomaliesSeen) tally.warn("--mean-surface was not used, since the input holds no anomalies");
      if (topography && lessTopographySeen)
        tally.warn("--topography was not taken off the passes that had lost a topography already");
    },
    describeOffered: () => selector.describeOffered(),
    close,
  };
}

/** All that selects samples by position, apart from the region. */
export async function openWholeArea(
  options: SelectionOptions,
  tally: Tally,
): Promise<{ test?: AreaTest; close(): void }> {
  const opened = options.area ? undefined : await openArea(options, tally);
  const area = options.area ?? opened?.test;
  const test = options.outlines ? await withinOutline(options.outlines, area, "in no outline") : area;
  return { test, close: () => opened?.close() };
}

/** The test that `--polygon` and `--mask` make together, with the polygons. Undefined with neither. */
export async function openArea(
  options: z.output<typeof areaOptions> & Placing,
  tally: Tally,
): Promise<{ test: AreaTest; outline?: Polygon[]; close(): void } | undefined> {
  const { polygon, mask } = options;
  if (!polygon && !mask) return undefined;
  const outline = polygon ? await (await import("../loaders/outlines.js")).loadPolygons(polygon) : undefined;
  const grid = mask
    ? await (await import("../grids/grids.js")).openGrid(mask, tally, options.region ?? options.gridRegion)
    : undefined;
  const maskAt = grid && nearestNode(grid.layout, grid.node);
  const onWater: AreaTest = (longitude, latitude) => {
    const value = maskAt ? maskAt(longitude, latitude) : 1;
    if (value === undefined) return "outside the mask";
    return value === 0 || Number.isNaN(value) ? "on land" : undefined;
  };
  return { test: outline ? await withinOutline(outline, onWater) : onWater, outline, close: () => grid?.close() };
}

/** Tests for the outline first, and then for the rest of the area. */
export async function withinOutline(
  outline: Polygon[],
  rest: AreaTest | undefined,
  reason = "outside the polygon",
): Promise<AreaTest> {
  const { boundsOf, insidePolygons } = await import("../../geodesy/polygons.js");
  const inside = insidePolygons(outline);
  const test: AreaTest = (longitude, latitude) => (inside(longitude, latitude) ? rest?.(longitude, latitude) : reason);
  test.bounds = { region: boundsOf(outline), reason };
  return test;
}

/** The surfaces of `--mean-surface` and `--topography`, as far as they are given. */
async function openSurfaces(
  options: SelectionOptions,
  tally: Tally,
): Promise<{ mean?: Surface; topography?: Surface; close(): void }> {
  const { meanSurface, meanSurfaceEllipsoid, topography } = options;
  if (meanSurfaceEllipsoid && !meanSurface) throw new UsageError("--mean-surface-ellipsoid goes with --mean-surface");
  const grids: OpenGrid[] = [];
  const close = (): void => {
    for (const grid of grids) grid.close();
  };
  if (!meanSurface && !topography) return { close };
  const [{ openGrid }, { checkedSurface, checkedTopography, withEllipsoid }, { embeddedReference }] = await Promise.all(
    [import("../grids/grids.js"), import("../grids/surfaces.js"), import("../grids/reference.js")],
  );
  const model = await embeddedReference();
  async function open(path: string | undefined, check: (grid: OpenGrid) => Surface): Promise<Surface | undefined> {
    if (!path) return undefined;
    const grid = await openGrid(path, tally, options.region ?? options.gridRegion);
    grids.push(grid);
    return check(grid);
  }
  const placed = (grid: OpenGrid): OpenGrid =>
    withEllipsoid(grid, meanSurfaceEllipsoid, tally, "--mean-surface-ellipsoid");
  try {
    return {
      mean: await open(meanSurface, (grid) => checkedSurface(placed(grid), "height", "--mean-surface", model)),
      topography: await open(topography, (grid) => checkedTopography(grid, "--topography", model)),
      close,
    };
  } catch (error) {
    close();
    throw error;
  }
}
