/*
 * A granule has 680,000 pixels, and each of its variables is compressed in one piece. So the selection is tried first on
 * its header, then on one time and one position for each line, and only the lines that are left are read.
 */

import { KARIN } from "../../model/swath.js";
import type { SampleSelection } from "../decoding/source.js";
import type { NetcdfVariable } from "../netcdf/read.js";
import { unpack } from "../netcdf/unpack.js";
import { EARLIEST_SECONDS, LATEST_SECONDS, utcSeconds } from "../text/time-units.js";
import type { Field } from "./fields.js";
import type { Narrowing } from "./narrow.js";
import type { Placement } from "./plan.js";
import { whyGranuleIsFar } from "./swath-track.js";
import type { SwathLayout } from "./swath-view.js";

const UNKNOWN = Number.NaN;

/** A little less than any degree of latitude, so that distances in degrees err on the wide side. */
const METRES_PER_DEGREE = 110_000;

/** The stretch of lines that may hold selected pixels. The pixels of the others are counted. */
export function selectedLines(
  placement: Placement,
  layout: SwathLayout,
  { selection, leaveOut }: Narrowing,
): [start: number, end: number] {
  const { lines, columns } = layout;
  const ofFile = whyFileIsOut(placement, layout, selection);
  if (ofFile) {
    leaveOut(ofFile, lines * columns.length);
    return [0, 0];
  }
  const reasons = new Array<string | undefined>(lines).fill(undefined);
  if (selection.hasPeriod) markByTime(reasons, placement, layout, selection);
  if (selection.hasArea && reasons.includes(undefined)) markByPlace(reasons, placement, layout, selection);
  const [start, end] = [Math.max(0, reasons.indexOf(undefined)), reasons.lastIndexOf(undefined) + 1];
  reasons.forEach((reason, line) => {
    if (reason && (line < start || line >= end)) leaveOut(reason, columns.length);
  });
  return [start, end];
}

function whyFileIsOut(
  { mission, cycle, pass }: Placement,
  layout: SwathLayout,
  selection: SampleSelection,
): string | undefined {
  if (typeof cycle !== "number" || typeof pass !== "number") return undefined;
  const reason = selection.whyOutside(UNKNOWN, UNKNOWN, UNKNOWN, { mission, cycle, number: pass });
  if (reason || !selection.hasArea || pass < 1) return reason;
  return whyGranuleIsFar(layout, cycle, pass, selection);
}

/* An impossible time or position is left in, so that wrong units are an error and not a file that seems to miss. */

function markByTime(
  reasons: (string | undefined)[],
  { time }: Placement,
  layout: SwathLayout,
  selection: SampleSelection,
): void {
  middleColumn({ variable: time.variable, scale: 1 }, layout).forEach((number, line) => {
    const seconds = utcSeconds(time.units, number);
    if (seconds >= EARLIEST_SECONDS && seconds < LATEST_SECONDS)
      reasons[line] = selection.whyOutside(UNKNOWN, UNKNOWN, seconds);
  });
}

function markByPlace(
  reasons: (string | undefined)[],
  { lon, lat }: Placement,
  layout: SwathLayout,
  selection: SampleSelection,
): void {
  const [longitudes, latitudes] = [middleColumn(lon, layout), middleColumn(lat, layout)];
  const reachDegrees = ((layout.width / 2 + 1) * KARIN.pixelMetres) / METRES_PER_DEGREE;
  for (let line = 0; line < layout.lines; line++) {
    if (Math.abs(longitudes[line]) <= 360 && Math.abs(latitudes[line]) <= 90)
      reasons[line] ??= selection.whyFar(longitudes[line], latitudes[line], reachDegrees);
  }
}

function middleColumn({ variable: { name }, scale }: Field, { stored, lines, width }: SwathLayout): Float64Array {
  const variable = stored.variables.get(name) as NetcdfVariable;
  const values = variable.shape.length === 1 ? variable.read() : variable.readBox([0, width >> 1], [lines, 1]);
  return unpack(variable, values).map((value) => value * scale);
}
