/* Databases and records that are made from the agencies' products. */

import { missionName } from "../../decoding/missions.js";
import { globalText, statedMission } from "../metadata.js";
import { anyBit, BAD_HEIGHT, BAD_RANGE, flag, type Product } from "./entry.js";

export const RADS: Product = {
  name: "RADS",
  tideSystem: "mean",
  signature: (file) => /\bRADS\b/.test(globalText(file, "title") ?? ""),
  records: {
    // A file may give the same time in several forms. NOAA's daily files have `time_mjd` and `time_dtg`.
    time: "time time_1985 time_2000 time_mjd time_dtg time_ymdhms time_*",
    lon: "lon",
    lat: "lat",
    sla: "sla ssha",
    mss: "mss mss_*",
    cycle: "cycle",
    pass: "pass",
  },
  ellipsoid: "topex",
};

export const OPENADB: Product = {
  name: "OpenADB",
  tideSystem: "mean",
  records: {
    time: "jday.*",
    lon: "glon.*",
    lat: "glat.*",
    height: "ssh.*",
    sla: "sla.*",
    mss: "mssh.*",
    flags: [
      flag("any", "sflag.*", BAD_HEIGHT),
      // 8 is too few ranges in the second, 64 rain or ice, and 128 no range.
      // 1 and 2, for noisy gain and waves, are set on most good samples.
      flag("range", "iflags.*", BAD_RANGE, anyBit(8 | 64 | 128)),
    ],
  },
  ellipsoid: "topex",
  timeUnits: "days since 2000-01-01 12:00",
};

export const NASA_SSH: Product = {
  name: "NASA-SSH",
  tideSystem: "mean",
  signature: (file) => /NASA-SSH/i.test(globalText(file, "project") ?? ""),
  records: {
    time: "time",
    lon: "longitude",
    lat: "latitude",
    sla: "ssha ssh",
    cycle: "cycle",
    pass: "pass",
    flags: [flag("any", "nasa_flag", BAD_HEIGHT)],
  },
  // One record, merged from several satellites and with cycles of its own.
  mission: () => "nasa-ssh",
};

export const CMEMS: Product = {
  name: "CMEMS L3",
  tideSystem: "mean",
  records: {
    time: "time",
    lon: "longitude",
    lat: "latitude",
    sla: "sla_unfiltered sla_filtered",
    cycle: "cycle",
    pass: "track",
    flags: [flag("any", "validation_flag", BAD_HEIGHT)],
  },
};

export const X_TRACK: Product = {
  name: "X-TRACK",
  tideSystem: "mean",
  signature: ({ variables }) =>
    variables.get("time")?.shape.length === 2 &&
    variables.get("lon")?.shape.length === 1 &&
    (variables.has("mssh") || /cycle/i.test(String(variables.get("time")?.dimensions))),
  records: { time: "time", lon: "lon", lat: "lat", sla: "sla", mss: "mssh", cycle: "cycle cycles_numbers" },
  byPointAndCycle: true,
  ellipsoid: "topex",
  datumUnconfirmed: true,
  timeUnits: "days since 1950-01-01",
  mission(file) {
    // A record that joins several satellites, as in `ERS1+ERS2+ENV+SRL`, is not the first one's.
    const label = globalText(file, "mission");
    return label?.includes("+") ? missionName(label) : (statedMission(file) ?? "x-track");
  },
};
