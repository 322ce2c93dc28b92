/* A file that is in no catalogue is described from its CF attributes and the names of its variables. */

import { NotAltimetry } from "../decoding/source.js";
import type { NetcdfFile, NetcdfVariable } from "../netcdf/read.js";
import { readColumnName } from "../table/column-names.js";
import { parseTimeUnits } from "../text/time-units.js";
import { BAD_HEIGHT, BAD_MEANINGS, type Flag, type Product, type RateVariables } from "./catalogue/entry.js";
import { meaningTest } from "./metadata.js";
import { ambiguity, baseName, matching, sameShape } from "./variables.js";

export const ROLES = ["time", "lon", "lat", "height", "sla", "mss", "sigma", "cycle", "pass"] as const;
export type Role = (typeof ROLES)[number];

/** Variables that the user named. `none` sets a role aside. Of a sum, this holds the first term. */
export type Chosen = Partial<Record<Role, string>>;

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
  lon: /^degrees?[_ ]?e(ast)?$/i,
  lat: /^degrees?[_ ]?n(orth)?$/i,
};

/** `slow` is a term of the height that has another shape than the first. */
export function describeFromCf(
  source: string,
  file: NetcdfFile,
  chosen: Chosen,
  known?: Product,
  slow?: NetcdfVariable,
): Product {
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
  const slowTimes = slow ? beside(slow).filter((variable) => roles.get(variable)?.role === "time") : [];
  const slowTime = slowTimes
    .sort((first, second) => (roles.get(first)?.rank ?? 0) - (roles.get(second)?.rank ?? 0))
    .at(0);
  return {
    name: "CF netCDF",
    ...(slowTime ? { records: { time: slowTime.name, lon: "", lat: "" }, highRate: records } : { records }),
    timeScale: known?.timeScale,
    tideFreeCrust: known?.tideFreeCrust,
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
  const units = String(attributes.units);
  const isTime = /^\w+ since \d/.test(units) || parseTimeUnits(units) !== undefined;
  const byUnits = isTime ? "time" : ROLES.find((role) => UNITS[role]?.test(units));
  const role = ROLES.find((known) => known === byName.role);
  const rank = role ? byName.rank : 5;
  // A mean sea surface shares the standard name of the heights.
  if (/^(mss|mean_?sea_?surf)(?!.*(err|acc|qual|flag|annual))/i.test(baseName(name))) return { role: "mss", rank };
  if (byStandard) return { role: byStandard, rank: byStandard === role ? rank : 5 };
  // Digits of a date are the coarser form, where a file has a count too.
  if (byUnits && parseTimeUnits(units)?.packed) return { role: byUnits, rank: 19 };
  if (byUnits) return { role: byUnits, rank: 10 + (byUnits === role ? rank : 5) };
  if (!role || role === "sigma") return undefined;
  if (role !== "height") return { role, rank: 20 + rank };
  const described = `${standard} ${attributes.long_name}`;
  if (/anomal|(above|relative.to).(the.)?mean.sea.surface/i.test(described)) return { role: "sla", rank: 25 };
  // `z` or `elevation` may be anything, and a height above the geoid would give a wrong geoid.
  return rank === 0 && !/geoid|datum|sea.level|satellite/i.test(described) ? { role, rank: 20 } : undefined;
}

/** A flag that names some of its values `bad`. */
function qualityFlag(variable: NetcdfVariable): Flag[] {
  const isSet = meaningTest(variable, BAD_MEANINGS);
  return isSet ? [{ names: variable.name, kind: "any", reason: BAD_HEIGHT, isSet }] : [];
}
