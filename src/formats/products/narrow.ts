/* Most files of an archive miss the user's selection, so it is tried on as little of a file as will tell. */

import type { SampleSelection } from "../decoding/source.js";
import { QUANTITIES } from "../table/quantities.js";
import { EARLIEST_SECONDS, LATEST_SECONDS } from "../text/time-units.js";
import type { Placement } from "./plan.js";

/** The user's selection, and where to count the samples that it leaves out. */
export interface Narrowing {
  selection: SampleSelection;
  leaveOut(reason: string, count: number): void;
}

/** The columns that say which, when and where the samples of a slice are. Each is read when it is first asked for. */
export type Places = { rows: number } & Record<
  "times" | "longitudes" | "latitudes" | "cycles" | "passes",
  () => Float64Array
>;

const UNKNOWN = Number.NaN;

/**
 * Marks and counts the rows that the selection leaves out: by the header, then by time, then by position. It gives
 * undefined, and counts nothing, if the slice must be read whole. `hasNeighbours` says that the file has other slices.
 */
export function unselectedRows(
  { mission, cycle, pass, swath }: Placement,
  places: Places,
  { selection, leaveOut }: Narrowing,
  hasNeighbours: boolean,
): Uint8Array | undefined {
  const { hasArea, hasPeriod, hasNames } = selection;
  if (!hasArea && !hasPeriod && !hasNames) return undefined;
  const unselected = new Uint8Array(places.rows);
  const inHeader = typeof cycle === "number" && typeof pass === "number";
  const ofFile = inHeader && selection.whyOutside(UNKNOWN, UNKNOWN, UNKNOWN, { mission, cycle, number: pass });
  if (ofFile) {
    leaveOut(ofFile, places.rows);
    return unselected.fill(1);
  }

  const runs: { reason: string; count: number }[] = [];
  let left = places.rows;
  function mark(whyOutside: (row: number) => string | undefined): void {
    for (let row = 0; row < unselected.length; row++) {
      const reason = unselected[row] ? undefined : whyOutside(row);
      if (!reason) continue;
      if (runs.at(-1)?.reason !== reason) runs.push({ reason, count: 0 });
      runs[runs.length - 1].count++;
      unselected[row] = 1;
      left--;
    }
  }
  if (hasNames && !inHeader) {
    const [cycles, passes] = [places.cycles(), places.passes()];
    mark((row) =>
      selection.whyOutside(UNKNOWN, UNKNOWN, UNKNOWN, { mission, cycle: cycles[row], number: passes[row] }),
    );
  }
  // An impossible time or position is left in, so that wrong units are an error and not a file that seems to miss.
  if (hasPeriod && left > 0) {
    const times = places.times();
    mark((row) =>
      times[row] >= EARLIEST_SECONDS && times[row] < LATEST_SECONDS
        ? selection.whyOutside(UNKNOWN, UNKNOWN, times[row])
        : undefined,
    );
  }
  if (hasArea && left > 0) {
    const [longitudes, latitudes] = [places.longitudes(), places.latitudes()];
    const [[west, east], [south, north]] = [QUANTITIES.lon.range, QUANTITIES.lat.range];
    mark((row) =>
      longitudes[row] >= west && longitudes[row] <= east && latitudes[row] >= south && latitudes[row] <= north
        ? selection.whyOutside(longitudes[row], latitudes[row])
        : undefined,
    );
  }
  // Coarse times are made finer from all the rows before, so that a sample's time does not depend on the selection.
  if (!swath && (left > 0 || hasPeriod || hasNeighbours) && hasRepeats(places.times())) return undefined;
  for (const { reason, count } of runs) leaveOut(reason, count);
  return unselected;
}

function hasRepeats(times: Float64Array): boolean {
  for (let row = 1; row < times.length; row++) if (times[row] === times[row - 1]) return true;
  return false;
}
