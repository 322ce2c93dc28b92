import { errorAt, quoted } from "../../common/errors.js";
import { ELLIPSOIDS, type Ellipsoid } from "../../geodesy/ellipsoid-shift.js";
import { missionOfSatellite, satelliteOfMission } from "../geodyn/satellites.js";
import type { NetcdfFile, NetcdfVariable } from "../netcdf/read.js";
import type { Attributes } from "../netcdf/types.js";
import { numbersOf } from "../netcdf/unpack.js";
import { parseTimeUnits, type TimeUnits } from "../text/time.js";

const SPELLINGS: [RegExp, string][] = [
  [/^ostm/, ""],
  [/^altika/, "saral"],
  [/^(sntnl|s)(?=[36])/, "sentinel"],
  [/^sentinel6(?![a-c])/, "sentinel6a"],
  [/^geosatfollowon/, "gfo"],
  [/^haiyang/, "hy"],
];

/** The project's name for a satellite, from any agency's: `OSTM/Jason-2`, `SNTNL-3A` or `envisat_em_v3`. */
export function missionName(given: string): string {
  const text = given.slice(0, 100).toLowerCase();
  const plain = SPELLINGS.reduce((name, [from, to]) => name.replace(from, to), text.replace(/[^a-z\d]/g, ""));
  for (let length = plain.length; length >= 3 && /^[a-z]/.test(plain); length--) {
    const satellite = satelliteOfMission(plain.slice(0, length));
    if (satellite !== undefined) return missionOfSatellite(satellite);
  }
  return text.replace(/[\p{Cc}\s]+/gu, " ").trim() || "unknown";
}

export function isPassNumber(value: number): boolean {
  return Number.isInteger(value) && value >= 0 && value < 2 ** 31;
}

/** The first of these attributes that holds one number. */
export function numberAttribute(attributes: Attributes, names: string[]): number | undefined {
  return names
    .map((name) => numbersOf(attributes[name]))
    .find((numbers) => numbers.length === 1 && Number.isFinite(numbers[0]))?.[0];
}

/** The ellipsoid that the file states, in its global attributes or the height's grid mapping. */
export function statedEllipsoid(source: string, file: NetcdfFile, height: NetcdfVariable): Ellipsoid | undefined {
  const mapping = file.variables.get(String(height.attributes.grid_mapping));
  for (const attributes of [file.attributes, mapping?.attributes ?? {}]) {
    const axis = numberAttribute(attributes, [
      "ellipsoid_axis",
      "ellipsoid_semi_major_axis",
      "semi_major_ellipsoid_axis",
      "semi_major_axis",
    ]);
    const flattening = numberAttribute(attributes, ["ellipsoid_flattening", "inverse_flattening"]);
    if (axis === undefined || flattening === undefined) continue;
    const inverseFlattening = flattening < 1 ? 1 / flattening : flattening;
    if (Math.abs(axis - ELLIPSOIDS.wgs84.semiMajorAxisMetres) < 10 && Math.abs(inverseFlattening - 298.257) < 0.01) {
      return { semiMajorAxisMetres: axis, inverseFlattening };
    }
    throw errorAt(
      source,
      "attributes",
      `an axis of ${axis} m and a flattening of ${flattening} are no ellipsoid of altimetry; mend or remove them`,
    );
  }
  const name = String(file.attributes.ellipsoid)
    .toLowerCase()
    .replace(/[^a-z\d]/g, "");
  return Object.entries(ELLIPSOIDS).find(([known]) => name.startsWith(known))?.[1];
}

export function timeUnitsOf(source: string, { name, attributes }: NetcdfVariable, fallback?: string): TimeUnits {
  const place = `variable ${quoted(name)}`;
  const [stated, calendar] = [String(attributes.units ?? ""), String(attributes.calendar ?? "standard")];
  if (!/^(standard|(proleptic_)?gregorian|utc)$/i.test(calendar)) {
    throw errorAt(source, place, `the calendar ${quoted(calendar)} is not that of UTC; convert the times`);
  }
  const units = parseTimeUnits(stated) ?? parseTimeUnits(fallback ?? "");
  if (units) return units;
  throw errorAt(
    source,
    place,
    `the units ${quoted(stated)} give no epoch that can be read; state one, as in --time-units 'days since 2000-01-01'`,
  );
}
