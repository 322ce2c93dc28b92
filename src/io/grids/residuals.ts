import * as z from "zod";
import { DataError } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import { surfaceOn } from "../../geodesy/grid-surface.js";
import type { Covariance } from "../../model/covariance.js";
import { type Grid, type GridLayout, layoutRegion } from "../../model/grid.js";
import { formatRegion, longitudeNear } from "../../model/region.js";
import { mean, rootMeanSquare } from "../../numerics/statistics.js";
import { empiricalTable, lagOptions } from "../../stages/covariance/empirical.js";
import { nodePosition } from "../../stages/gravity/neighbours.js";
import type { Quantity } from "../../stages/gravity/transform.js";
import { help } from "../../stages/options/schema.js";
import { referenceOptions, regionOption } from "../../stages/options/shared.js";
import { areaOptions } from "../../stages/read/select.js";
import { openArea } from "../passes/selection.js";
import { embeddedReference, loadReference } from "./reference.js";
import { checkedSurface } from "./surfaces.js";

/** Which nodes of a geoid or gravity grid to take, and what to remove from them. */
export const nodeOptions = z.object({
  region: regionOption.optional().meta(help("W/E/S/N", "keep the nodes within these bounds")),
  ...areaOptions.shape,
  ...referenceOptions.shape,
});

export const empiricalOptions = lagOptions.extend(nodeOptions.shape);

type NodeOptions = z.output<typeof nodeOptions>;

/** Residuals below this, in metres or mGal, are the rounding of a grid that is the reference itself. */
const LEAST_RESIDUAL = 1e-9;

/** The covariances of a geoid and a gravity grid, less the reference. */
export async function gridCovariance(
  paths: Record<Quantity, string>,
  options: z.output<typeof empiricalOptions>,
  tally: Tally,
): Promise<Covariance> {
  const reference = await loadReference(options, tally, "gravity");
  const geoid = await loadField(paths.geoid, "geoid", options, tally);
  const gravity = await loadField(paths.gravity, "gravity", options, tally);
  const { layout } = geoid;
  requireSameNodes(paths.gravity, gravity.layout, paths.geoid, layout);
  await maskNodes(geoid, options, tally);
  const [referenceGeoid, referenceGravity] = [reference.geoidOn(layout), reference.gravityOn(layout)];
  for (const [node, height] of geoid.values.entries()) {
    geoid.values[node] -= referenceGeoid[node];
    gravity.values[node] -= referenceGravity[node];
    if (Number.isFinite(geoid.values[node] + gravity.values[node])) tally.count("nodes");
    else {
      if (Number.isFinite(height)) tally.reject("without gravity or a reference");
      geoid.values[node] = gravity.values[node] = Number.NaN;
    }
  }
  if (!tally.counts.nodes) throw new DataError(`${paths.geoid}: no node has both a geoid and gravity; check the mask`);
  for (const [quantity, { values }] of Object.entries({ geoid, gravity }) as [Quantity, Grid][]) {
    const residuals = values.filter(Number.isFinite);
    const [level, size] = [mean(residuals), rootMeanSquare(residuals)];
    if (size < LEAST_RESIDUAL)
      throw new DataError(`${paths[quantity]}: is the reference ${reference.name} itself; give another --reference`);
    if (level ** 2 > size ** 2 / 2)
      tally.warn(
        `the ${quantity} is ${level.toPrecision(3)} off the reference on average, which is most of its variance; check its datum, or give another --reference`,
      );
  }
  const table = empiricalTable(geoid, gravity, options);
  tally.count("rows", table.geoid.length);
  return { table, noise: [], reference: reference.name };
}

/** A grid in metres above WGS84 or in mGal. It is refused if it plainly holds something else than `quantity`. */
export async function loadField(
  path: string,
  quantity: Quantity,
  { region }: NodeOptions,
  tally: Tally,
): Promise<Grid> {
  const { gridInMemory, openGrid } = await import("./grids.js");
  const file = await openGrid(path, tally, region);
  try {
    const kind = quantity === "geoid" ? "height" : "gravity";
    const surface = checkedSurface(file, kind, `a ${quantity} grid`, await embeddedReference());
    const grid = gridInMemory(file.usedAs(kind), region);
    return file.ellipsoid === "topex" ? { ...grid, values: surfaceOn(grid.layout, surface) } : grid;
  } finally {
    file.close();
  }
}

/** Takes away the values that `--polygon` and `--mask` leave out. */
export async function maskNodes({ layout, values }: Grid, options: NodeOptions, tally: Tally): Promise<void> {
  const area = await openArea(options, tally);
  if (!area) return;
  try {
    for (const [node, value] of values.entries()) {
      const reason = !Number.isNaN(value) && area.test(...nodePosition(layout, node));
      if (!reason) continue;
      tally.reject(reason);
      values[node] = Number.NaN;
    }
  } finally {
    area.close();
  }
}

export function requireSameNodes(path: string, layout: GridLayout, otherPath: string, other: GridLayout): void {
  const [one, two] = [layoutRegion(layout), layoutRegion(other)];
  const shifts = [one.west - two.west, one.east - two.east, one.south - two.south, one.north - two.north];
  const aligned = shifts.every((shift) => Math.abs(longitudeNear(shift, 0)) < 0.05 * layout.latitudeStepDegrees);
  if (aligned && layout.columns === other.columns && layout.rows === other.rows) return;
  throw new DataError(
    `${path}: has ${layout.columns} × ${layout.rows} nodes over ${formatRegion(one)}, and ${otherPath} has ` +
      `${other.columns} × ${other.rows} over ${formatRegion(two)}; give grids with the same nodes`,
  );
}
