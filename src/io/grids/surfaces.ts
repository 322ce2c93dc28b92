import { DataError, quoted } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import type { GridFile } from "../../formats/grids/grid-file.js";
import { isCorrection } from "../../formats/grids/quantities.js";
import { type GridUnit, gridUnit } from "../../formats/grids/units.js";
import { ELLIPSOIDS, type EllipsoidName, heightShiftToWgs84Metres } from "../../geodesy/ellipsoid-shift.js";
import { interpolatedSurface, type Surface, surfaceOn } from "../../geodesy/grid-surface.js";
import type { Reference } from "../../geodesy/reference-field.js";
import { type GridLayout, layoutRegion } from "../../model/grid.js";
import { extent, median, robustSigma } from "../../numerics/statistics.js";
import type { OpenGrid } from "./grids.js";

type Quantity = GridUnit["quantity"];

const NO_UNITS = /^(|1|-|none|unknown|n\/?a)$/i;

/** A grid is compared with a global model at this many points each way, over this much of its middle. */
const PROBES = 12;
const PROBED_DEGREES = 8;
const FEWEST_PROBES = 20;

/** No geoid or sea surface varies about a global model by more than this. */
const GEOID_MISFIT_METRES = 3;

/** The strongest currents make a step of about a metre, so no topography varies by this much in the probed part. */
const TOPOGRAPHY_RANGE_METRES = 3;

/** The grid above the ellipsoid that the user `stated`, or else its own. `flag` is the option that states one. */
export function withEllipsoid(
  grid: OpenGrid,
  stated: EllipsoidName | undefined,
  tally: Tally,
  flag?: string,
): OpenGrid {
  const ellipsoid = stated ?? grid.ellipsoid;
  if (!ellipsoid && !grid.foreignEllipsoid) {
    tally.warn(
      `${grid.name} does not say what ellipsoid it is above, so WGS84 is assumed; ` +
        `many are above TOPEX, 0.7 m lower${flag ? `: give ${flag}` : ""}`,
    );
  }
  return { ...grid, ellipsoid };
}

/**
 * The grid as metres above WGS84, or as mGal. It is refused if its units, or its likeness to `model`, show that it is
 * something else than the option `flag` needs.
 */
export function checkedSurface(grid: OpenGrid, quantity: Quantity, flag: string, model: Reference): Surface {
  const needs = `${flag} needs ${quantity === "height" ? "heights in metres" : "gravity anomalies in mGal"}`;
  if (isCorrection(grid.settings))
    throw new DataError(
      `${grid.name}: is only a correction to a geoid, and ${flag} needs a whole field; add that geoid's to it`,
    );
  const unit = checkedUnit(grid, quantity, needs);
  if (quantity === "height" && !grid.ellipsoid && grid.foreignEllipsoid) {
    const above = `is above the ellipsoid ${quoted(grid.foreignEllipsoid)}`;
    throw new DataError(`${grid.name}: ${above}, and ${flag} needs heights above WGS84, GRS80 or TOPEX`);
  }
  // Tools that derive gravity from a geoid often leave its units behind, so only those of gravity are trusted.
  const likeness = unit?.quantity === "gravity" ? undefined : mistakenFor(grid, surfaceOf(grid, unit), quantity, model);
  if (likeness) throw new DataError(`${grid.name}: ${likeness} beside EGM96, and ${needs}`);
  // Masking comes after that check, since heights in millimetres would all be impossible.
  const scaled = surfaceOf(grid.usedAs(quantity), unit);
  if (quantity === "gravity" || grid.ellipsoid !== "topex") return scaled;
  return (longitude, latitude) => scaled(longitude, latitude) + heightShiftToWgs84Metres(ELLIPSOIDS.topex, latitude);
}

/**
 * The grid as metres of water above the geoid. That is a difference of two heights, so no ellipsoid comes into it. The
 * grid is refused if its units, or its shape beside `model`, show that it is something else.
 */
export function checkedTopography(grid: OpenGrid, flag: string, model: Reference): Surface {
  const needs = `${flag} needs the mean water surface's height above the geoid, in metres`;
  const unit = checkedUnit(grid, "height", needs);
  const probed = probe(grid, surfaceOf(grid, unit));
  if (probed) {
    const geoid = model.geoidOn(probed.probes);
    const [spread, misfit] = [probed.spreadAbout(geoid, 0), probed.spreadAbout(geoid)];
    if (misfit < 0.25 * spread)
      throw new DataError(`${grid.name}: looks like a geoid or a mean sea surface beside EGM96, and ${needs}`);
    const [lowest, highest] = extent(probed.values.filter(Number.isFinite));
    if (highest - lowest > TOPOGRAPHY_RANGE_METRES)
      throw new DataError(
        `${grid.name}: varies by ${(highest - lowest).toFixed(1)} m, more than any current makes, and ${needs}`,
      );
  }
  return surfaceOf(grid.usedAs("height"), unit);
}

/** Undefined if the grid states none. */
function checkedUnit(grid: GridFile, quantity: Quantity, needs: string): GridUnit | undefined {
  const unit = gridUnit(grid.units);
  if (unit ? unit.quantity !== quantity : !NO_UNITS.test(grid.units ?? "")) {
    throw new DataError(`${grid.name}: is in ${quoted(grid.units ?? "")}, and ${needs}`);
  }
  return unit;
}

function surfaceOf({ layout, node }: OpenGrid, unit?: GridUnit): Surface {
  const [stored, scale] = [interpolatedSurface(layout, node), unit?.scale ?? 1];
  return (longitude, latitude) => scale * stored(longitude, latitude);
}

/** Only a likeness to the wrong thing counts: a lake's surface, or a trial field, need be like neither. */
function mistakenFor(grid: GridFile, surface: Surface, quantity: Quantity, model: Reference): string | undefined {
  const probed = probe(grid, surface);
  if (!probed) return undefined;
  const { probes, spreadAbout } = probed;
  const geoid = model.geoidOn(probes);
  const [spread, misfit] = [spreadAbout(geoid, 0), spreadAbout(geoid)];
  if (quantity === "gravity")
    return misfit < Math.min(0.25 * spread, GEOID_MISFIT_METRES) ? "looks like a geoid" : undefined;
  if (misfit < GEOID_MISFIT_METRES) return undefined;
  if (spreadAbout(geoid, 100) < 0.5 * spread) return "looks like centimetres";
  if (spreadAbout(geoid, 1000) < 0.5 * spread) return "looks like millimetres";
  return spreadAbout(model.gravityOn(probes)) < 0.8 * Math.min(spread, misfit) ? "looks like gravity" : undefined;
}

/** Samples the middle of the grid, to tell how much it varies about a field. Undefined if too little of it has values. */
function probe(grid: GridFile, surface: Surface) {
  const probes = probeLayout(grid.layout);
  const values = surfaceOn(probes, surface);
  if (values.filter(Number.isFinite).length < FEWEST_PROBES) return undefined;
  const spreadAbout = (field: Float64Array, scale = 1): number => {
    const misfits = values.map((value, node) => value - scale * field[node]).filter(Number.isFinite);
    return robustSigma(misfits, median(misfits));
  };
  return { probes, values, spreadAbout };
}

function probeLayout(layout: GridLayout): GridLayout {
  const { west, east, south, north } = layoutRegion(layout);
  const [width, height] = [Math.min(east - west, PROBED_DEGREES), Math.min(north - south, PROBED_DEGREES)];
  return {
    westDegrees: (west + east - width) / 2,
    southDegrees: (south + north - height) / 2,
    longitudeStepDegrees: width / (PROBES - 1),
    latitudeStepDegrees: height / (PROBES - 1),
    columns: PROBES,
    rows: PROBES,
  };
}
