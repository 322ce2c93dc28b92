import { errorAt, quoted } from "../../common/errors.js";
import { ELLIPSOIDS, type Ellipsoid } from "../../geodesy/ellipsoid-shift.js";
import { missionInLabel } from "../decoding/missions.js";
import type { NetcdfFile, NetcdfVariable } from "../netcdf/read.js";
import type { Attributes } from "../netcdf/types.js";
import { numbersOf } from "../netcdf/unpack.js";
import { parseTimeUnits, type TimeUnits, timeScaleIn } from "../text/time-units.js";
import type { Flag, Product } from "./catalogue/entry.js";

/** A global attribute, whatever its case. `name` is in lower case. */
export function globalAttribute({ attributes }: NetcdfFile, name: string): Attributes[string] | undefined {
  return attributes[name] ?? attributes[Object.keys(attributes).find((own) => own.toLowerCase() === name) ?? name];
}

export function globalText(file: NetcdfFile, name: string): string | undefined {
  const value = globalAttribute(file, name);
  return typeof value === "string" ? value : undefined;
}

export function statedMission(file: NetcdfFile): string | undefined {
  for (const name of ["mission_name", "mission", "platform", "satellite"]) {
    const label = globalText(file, name);
    if (label?.trim()) return missionInLabel(label);
  }
  return undefined;
}

/** A test for the values of a flag whose `flag_meanings` match. Undefined if none do. */
export function meaningTest({ attributes }: NetcdfVariable, pattern: RegExp): Flag["isSet"] | undefined {
  const meanings = String(attributes.flag_meanings).trim().split(/\s+/);
  const meant = (given?: Attributes[string]): number[] =>
    numbersOf(given).filter((number, index) => Number.isFinite(number) && pattern.test(meanings[index]));
  const [values, masks] = [meant(attributes.flag_values), meant(attributes.flag_masks)];
  // `&` gives a signed number, so the other side is made one too, for a mask with bit 31.
  if (masks.length > 0) return (value) => masks.some((mask, index) => (value & mask) === ((values[index] ?? mask) | 0));
  return values.length > 0 ? (value) => values.includes(value) : undefined;
}

export function isPassNumber(value: number): boolean {
  return Number.isInteger(value) && value >= 0 && value < 2 ** 31;
}

/** The first of these attributes that holds one number. */
export function numberIn(attributes: (Attributes[string] | undefined)[]): number | undefined {
  return attributes.map(numbersOf).find((numbers) => numbers.length === 1 && Number.isFinite(numbers[0]))?.[0];
}

/** The ellipsoid that the file states, in its global attributes or the height's grid mapping. */
export function statedEllipsoid(source: string, file: NetcdfFile, height: NetcdfVariable): Ellipsoid | undefined {
  const mapping = file.variables.get(String(height.attributes.grid_mapping));
  for (const read of [(name: string) => globalAttribute(file, name), (name: string) => mapping?.attributes[name]]) {
    const axis = numberIn(
      ["ellipsoid_axis", "ellipsoid_semi_major_axis", "semi_major_ellipsoid_axis", "semi_major_axis"].map(read),
    );
    const flattening = numberIn(["ellipsoid_flattening", "inverse_flattening"].map(read));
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
  const name = String(globalText(file, "ellipsoid") ?? globalText(file, "reference_ellipsoid"))
    .toLowerCase()
    .replace(/[^a-z\d]/g, "");
  return Object.entries(ELLIPSOIDS).find(([known]) => name.startsWith(known))?.[1];
}

/** The units that the variable states, or else the product's, or else the `given` ones, or else those it describes. */
export function timeUnitsOf(source: string, variable: NetcdfVariable, product: Product, given?: string): TimeUnits {
  const { name, attributes } = variable;
  const place = `variable ${quoted(name)}`;
  const [stated, calendar] = [String(attributes.units ?? ""), String(attributes.calendar ?? "").trim()];
  const units = parseTimeUnits(stated) ?? parseTimeUnits(product.timeUnits ?? given ?? "") ?? describedUnits(variable);
  if (!units) {
    const advice = "state one, as in --time-units 'days since 2000-01-01'";
    throw errorAt(source, place, `the units ${quoted(stated)} give no epoch that can be read; ${advice}`);
  }
  if (!countsDaysAsUtc(calendar, units))
    throw errorAt(source, place, `the calendar ${quoted(calendar)} is not that of UTC; convert the times`);
  // ICESat-2 counts "GPS seconds" from an epoch in UTC, so only TAI is taken from a description.
  const label = `${calendar} ${attributes.long_name}`;
  const isTai = timeScaleIn(label) === "tai" && !/\butc\b/i.test(label);
  return { ...units, scale: units.scale ?? (isTai ? "tai" : product.timeScale) };
}

/**
 * Producers write `julian` for a count of "Julian days". That calendar has the same leap days as ours from March 1900
 * to 2100, so only another epoch, earlier than that, leaves the dates in doubt.
 */
function countsDaysAsUtc(calendar: string, { epochSeconds }: TimeUnits): boolean {
  if (!/^julian$/i.test(calendar)) return /^(|standard|(proleptic_)?gregorian|utc|tai)$/i.test(calendar);
  const isJulianDay = ["jd", "mjd"].some((name) => parseTimeUnits(name)?.epochSeconds === epochSeconds);
  return isJulianDay || epochSeconds >= Date.UTC(1900, 2) / 1000;
}

/** Units such as `d`, with the epoch in a description: `Julian day epoch 2000.0 (2000-01-01 12:00:00 UTC)`. */
function describedUnits({ attributes }: NetcdfVariable): TimeUnits | undefined {
  const description = `${attributes.long_name}; ${attributes.standard_name}; ${attributes.comment}`.slice(0, 2000);
  const phrase = /\b(?:since|epoch)\b[^;]{0,20}?(\d{4}-\d\d-\d\d(?:[ T]\d\d:[\d:.]*\d)?(?: TAI| GPS)?)/i;
  const epoch = phrase.exec(description)?.[1];
  return epoch ? parseTimeUnits(`${attributes.units} since ${epoch}`) : undefined;
}
