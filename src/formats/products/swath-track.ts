/* Where a whole granule of SWOT lies, told from its header alone. */

import { RADIANS_PER_DEGREE } from "../../geodesy/sphere.js";
import type { SampleSelection } from "../decoding/source.js";
import type { NetcdfFile } from "../netcdf/read.js";
import { parseTime } from "../text/time.js";
import { globalAttribute, globalText, numberIn } from "./metadata.js";
import type { SwathLayout } from "./swath-view.js";

/** SWOT's inclination, and how far the Earth turns beneath half a revolution on either of its orbits. */
const INCLINATION_DEGREES = 77.6;
const TURN_DEGREES = 12.9;

/** A granule that runs from one turning latitude to the other has about this many lines, and spans these longitudes. */
const WHOLE_LINES = [9800, 9950];
const WHOLE_SPAN_DEGREES = [166.5, 168.5];

const TRACK_STEP_DEGREES = 0.5;

/** The swath's half-width, half a step, and as much again as the swath for the ellipsoid and the header's errors. */
const TRACK_REACH_DEGREES = 1.4;

/** The 21-day orbit, and one pass of it as a published Basic header gives it. */
const PASSES_A_CYCLE = 584;
const PASS_SECONDS = 3086.82;
const PASS_STEP_DEGREES = 180 - (360 * 21) / PASSES_A_CYCLE;
const KNOWN_PASS = { cycle: 32, pass: 140, startSeconds: Date.UTC(2025, 4, 3, 0, 2, 22) / 1000, equatorDegrees: 180.8 };

/** A granule that starts further than this from its place in the timetable is not taken to be on that orbit. */
const TIMETABLE_SLACK_SECONDS = 600;

/** Says why no pixel of the granule is wanted, if its header shows that. */
export function whyGranuleIsFar(
  { stored, lines }: SwathLayout,
  cycle: number,
  pass: number,
  selection: SampleSelection,
): string | undefined {
  // A file that was cut or joined may have kept a header that no longer holds.
  if (lines < WHOLE_LINES[0] || lines > WHOLE_LINES[1]) return undefined;
  const equatorDegrees = statedEquatorLongitude(stored) ?? plannedEquatorLongitude(stored, cycle, pass);
  // Odd passes go north.
  return equatorDegrees === undefined ? undefined : whyTrackIsFar(equatorDegrees, pass % 2 === 1 ? 1 : -1, selection);
}

function statedEquatorLongitude(file: NetcdfFile): number | undefined {
  const stated = (name: string): number | undefined => numberIn([globalAttribute(file, name)]);
  const [west = Number.NaN, east = Number.NaN] = [stated("geospatial_lon_min"), stated("geospatial_lon_max")];
  const spanDegrees = (east - west + 360) % 360;
  const isWhole = spanDegrees > WHOLE_SPAN_DEGREES[0] && spanDegrees < WHOLE_SPAN_DEGREES[1];
  const degrees = isWhole ? west + spanDegrees / 2 : stated("equator_longitude");
  return degrees !== undefined && Math.abs(degrees) <= 540 ? degrees : undefined;
}

/** For Level 3, whose bounds span all longitudes when the track crosses 0°. */
function plannedEquatorLongitude(file: NetcdfFile, cycle: number, pass: number): number | undefined {
  const passesSince = (cycle - KNOWN_PASS.cycle) * PASSES_A_CYCLE + pass - KNOWN_PASS.pass;
  const startSeconds = parseTime(globalText(file, "time_coverage_start") ?? "") ?? Number.NaN;
  const lateSeconds = startSeconds - KNOWN_PASS.startSeconds - passesSince * PASS_SECONDS;
  if (!(Math.abs(lateSeconds) < TIMETABLE_SLACK_SECONDS)) return undefined;
  return KNOWN_PASS.equatorDegrees + (pass - KNOWN_PASS.pass) * PASS_STEP_DEGREES;
}

/** Follows a circular orbit from one turning latitude to the other. */
function whyTrackIsFar(equatorDegrees: number, northward: number, selection: SampleSelection): string | undefined {
  const inclination = INCLINATION_DEGREES * RADIANS_PER_DEGREE;
  let reason: string | undefined;
  for (let degrees = -90; degrees <= 90; degrees += TRACK_STEP_DEGREES) {
    const [sine, cosine] = [Math.sin(degrees * RADIANS_PER_DEGREE), Math.cos(degrees * RADIANS_PER_DEGREE)];
    const eastDegrees = Math.atan2(Math.cos(inclination) * sine, cosine) / RADIANS_PER_DEGREE;
    const latitude = (northward * Math.asin(Math.sin(inclination) * sine)) / RADIANS_PER_DEGREE;
    reason = selection.whyFar(
      equatorDegrees + eastDegrees - (TURN_DEGREES * degrees) / 180,
      latitude,
      TRACK_REACH_DEGREES,
    );
    if (!reason) return undefined;
  }
  return reason;
}
