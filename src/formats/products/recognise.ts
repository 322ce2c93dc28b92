import { type DataError, errorAt, quoted } from "../../common/errors.js";
import type { NetcdfFile, NetcdfVariable } from "../netcdf/read.js";
import { numbersOf } from "../netcdf/unpack.js";
import { NotAltimetry } from "../source.js";
import { readColumnName } from "../table/column-names.js";
import { BAD_HEIGHT, type Flag, type Names, PRODUCTS, type Product, type RateVariables } from "./catalogue.js";

export const ROLES = ["time", "lon", "lat", "height", "sla", "mss", "sigma", "cycle", "pass"] as const;
export type Role = (typeof ROLES)[number];

/** Variables that the user named. `none` sets a role aside. */
export type Chosen = Partial<Record<Role, string>>;

/** A product from the catalogue, or else one described from the file's CF attributes, with the user's names in it. */
export function recogniseProduct(source: string, file: NetcdfFile, chosen: Chosen): Product {
  const known = PRODUCTS.find((product) => fits(file, product));
  const named = file.variables.get(chosen.height ?? chosen.sla ?? "");
  const time = known && matching(file, chosen.time ?? known.records.time).at(0);
  const product =
    known && (!named || (time && sameShape(named, time))) ? known : describeFromCf(source, file, chosen, known);
  const records = { ...product.records };
  if (chosen.height || chosen.sla) records.height = records.sla = undefined;
  // The product's high rate is of its own heights, not of the named ones.
  const highRate = named || chosen.mss ? undefined : product.highRate;
  return { ...product, records: { ...records, ...chosen }, highRate };
}

/** The variables that match the first of `names` for which the file has any. */
export function matching(file: NetcdfFile, names: Names | undefined): NetcdfVariable[] {
  if (names === undefined) return [];
  for (const name of [names, ...names.split(" ")]) {
    const exact = file.variables.get(name);
    if (exact) return [exact];
    if (!name.endsWith("*") || name.includes(" ")) continue;
    const found = [...file.variables.values()].filter((variable) => variable.name.startsWith(name.slice(0, -1)));
    if (found.length > 0) return found;
  }
  return [];
}

export function sameShape(first: NetcdfVariable, second: NetcdfVariable): boolean {
  return first.shape.join() === second.shape.join();
}

export function ambiguity(source: string, role: string, found: NetcdfVariable[]): DataError {
  const names = found.slice(0, 4).map(({ name }) => quoted(name));
  return errorAt(
    source,
    "variables",
    `${names.join(" and ")} could each be the ${role}; choose with --columns ${role}=NAME`,
  );
}

function fits(file: NetcdfFile, { signature, records }: Product): boolean {
  const [time, lon, lat] = [records.time, records.lon, records.lat].map((names) => matching(file, names).at(0));
  const height = [records.height, records.sla, records.range].flatMap((names) => matching(file, names)).at(0);
  if (!time || !lon || !lat || !height || height.shape.length !== 1) return false;
  return !signature || signature[1].test(String(file.attributes[signature[0]]));
}

const ANOMALY = /^sea_surface_height_above_(mean_)?sea_level$/;
const STANDARD_NAMES: Partial<Record<Role, RegExp>> = {
  time: /^time$/,
  lon: /^longitude$/,
  lat: /^latitude$/,
  height: /^sea_surface_height_above_reference_ellipsoid$/,
  sla: ANOMALY,
  sigma: /^sea_surface_height_above_\w+ standard_error$/,
};
const UNITS: Partial<Record<Role, RegExp>> = {
  time: /^\w+ since \d/,
  lon: /^degrees?_?e(ast)?$/i,
  lat: /^degrees?_?n(orth)?$/i,
};

function describeFromCf(source: string, file: NetcdfFile, chosen: Chosen, known?: Product): Product {
  const all = [...file.variables.values()].filter(({ shape, type }) => shape.length > 0 && type !== "char");
  const roles = new Map(all.map((variable) => [variable, roleOf(variable)]));
  const best = (role: Role, among: NetcdfVariable[]): NetcdfVariable[] => {
    if (chosen[role]) return matching(file, chosen[role]);
    const found = among.filter((variable) => roles.get(variable)?.role === role);
    const rank = Math.min(...found.map((variable) => roles.get(variable)?.rank ?? 0));
    return found.filter((variable) => roles.get(variable)?.rank === rank);
  };
  const beside = (variable: NetcdfVariable): NetcdfVariable[] =>
    all.filter((other) => sameShape(other, variable) && other.dimensions.join() === variable.dimensions.join());
  const hasTimeAndPosition = (variable: NetcdfVariable): boolean =>
    (["time", "lon", "lat"] as const).every((role) =>
      best(role, beside(variable)).some((other) => sameShape(other, variable)),
    );

  const candidates = all.filter(
    (variable) => ["height", "sla"].includes(roles.get(variable)?.role ?? "") && hasTimeAndPosition(variable),
  );
  const kind = chosen.height || (!chosen.sla && best("height", candidates).length > 0) ? "height" : "sla";
  const heights = best(kind, candidates);
  if (heights.length > 1) throw ambiguity(source, kind, heights);
  const [height] = heights;
  if (!height || !hasTimeAndPosition(height)) {
    throw new NotAltimetry(
      `${source}: has no heights along a track, with a time and a position for each; ` +
        "if it should, name them as in --columns time=NAME,lon=NAME,lat=NAME,height=NAME",
    );
  }

  const neighbours = beside(height);
  const { coordinates, ancillary_variables, quality_flag } = height.attributes;
  const links = `${coordinates} ${ancillary_variables} ${quality_flag}`.split(/\s+/).map(baseName);
  const linked = neighbours.filter(({ name }) => links.includes(baseName(name)));
  const one = (role: Role, among = neighbours): string | undefined => {
    const found = [best(role, linked), best(role, among)].find(({ length }) => length > 0) ?? [];
    if (found.length > 1) throw ambiguity(source, role, found);
    return found.at(0)?.name;
  };
  const records: RateVariables = {
    time: one("time") ?? "",
    lon: one("lon") ?? "",
    lat: one("lat") ?? "",
    [kind]: height.name,
    mss: kind === "sla" ? one("mss") : undefined,
    sigma: one("sigma", linked),
    cycle: one("cycle"),
    pass: one("pass"),
    flags: linked.flatMap(qualityFlag),
  };
  return {
    name: "CF netCDF",
    records,
    ellipsoid: known?.ellipsoid,
    mission: known?.mission,
    tideSystem: known?.tideSystem,
  };
}

/**
 * Guesses what a variable holds. A lower rank is more certain: a standard name ranks from 0, units from 10, and the
 * variable's own name from 20.
 */
function roleOf({ name, attributes }: NetcdfVariable): { role: Role; rank: number } | undefined {
  const byName = readColumnName(baseName(name));
  const standard = String(attributes.standard_name ?? "");
  const byStandard = ROLES.find((role) => STANDARD_NAMES[role]?.test(standard));
  const byUnits = ROLES.find((role) => UNITS[role]?.test(String(attributes.units)));
  const role = ROLES.find((known) => known === byName.role);
  const rank = role ? byName.rank : 5;
  // A mean sea surface shares the standard name of the heights.
  if (/^(mss|mean_?sea_?surf)(?!.*(err|acc|qual|flag))/i.test(baseName(name))) return { role: "mss", rank };
  if (byStandard) return { role: byStandard, rank: byStandard === role ? rank : 5 };
  if (byUnits) return { role: byUnits, rank: 10 + (byUnits === role ? rank : 5) };
  if (!role || role === "sigma") return undefined;
  if (role !== "height") return { role, rank: 20 + rank };
  const described = `${standard} ${attributes.long_name}`;
  if (/anomal|(above|relative.to).(the.)?mean.sea.surface/i.test(described)) return { role: "sla", rank: 25 };
  // `z` or `elevation` may be anything, and a height above the geoid would give a wrong geoid.
  return rank === 0 && !/geoid|datum|sea.level|satellite/i.test(described) ? { role, rank: 20 } : undefined;
}

/** A flag that names some of its values `bad`. */
function qualityFlag({ name, attributes }: NetcdfVariable): Flag[] {
  const meanings = String(attributes.flag_meanings).trim().split(/\s+/);
  const bad = (values: number[]): number[] =>
    values.filter((_, index) => /(^|_)(bad|invalid|rejected)(_|$)/i.test(meanings[index]));
  const [values, masks] = [bad(numbersOf(attributes.flag_values)), bad(numbersOf(attributes.flag_masks))];
  const isSet = (value: number): boolean =>
    masks.length === 0
      ? values.includes(value)
      : masks.some((mask, index) => (value & mask) === (values[index] ?? mask));
  return values.length + masks.length > 0 ? [{ names: name, kind: "any", reason: BAD_HEIGHT, isSet }] : [];
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}
