import { errorAt, quoted } from "../../common/errors.js";
import { ELLIPSOIDS, type Ellipsoid, heightShiftToWgs84Metres } from "../../geodesy/ellipsoid-shift.js";
import type { TideSystem } from "../../model/pass.js";
import { UNNUMBERED } from "../../model/pass.js";
import type { NetcdfFile, NetcdfVariable } from "../netcdf/read.js";
import { NotAltimetry } from "../source.js";
import { RowError } from "../table/cell-error.js";
import { type ColumnChoice, columnChoices } from "../table/columns.js";
import { QUANTITIES, unitScale } from "../table/quantities.js";
import type { Flag, Names, Product, RateVariables } from "./catalogue.js";
import { isPassNumber, missionName, numberAttribute, statedEllipsoid, timeUnitsOf } from "./metadata.js";
import type { ProductOptions } from "./options.js";
import { ambiguity, baseName, type Chosen, matching, ROLES, recogniseProduct, sameShape } from "./recognise.js";

/** A variable, and what turns its unpacked values into seconds, degrees or metres. */
export interface Field {
  variable: NetcdfVariable;
  scale: number;
  offset: number;
}

/** What is read at one rate. */
export interface Rate {
  time: Field;
  /** The sum of these fields is this rate's share of the height. */
  terms: Field[];
  flags: (Flag & { variable: NetcdfVariable })[];
}

/** How one file becomes samples. */
export interface Plan extends Rate {
  lon: Field;
  lat: Field;
  sigma?: Field;
  cycle: Field | number;
  pass: Field | number;
  /** When the high rate is read, this is what its samples take from the 1 Hz records. */
  records?: Rate;
  /** Where this has a value and the product has no height, an inland height could be built. */
  spareRange?: Field;
  /** True when the heights come from ranges, which a lost echo can make anything. */
  built: boolean;
  mission: string;
  /** Undefined for anomalies. */
  ellipsoid?: Ellipsoid;
  tideSystem?: TideSystem;
}

interface Context {
  source: string;
  file: NetcdfFile;
  options: ProductOptions;
  choices: ColumnChoice[];
  product: Product;
  warn(message: string): void;
}

export function planProduct(source: string, file: NetcdfFile, options: ProductOptions, warn: Context["warn"]): Plan {
  const choices = columnChoices(options.columns).filter((choice) => choice.source !== undefined);
  const product = recogniseProduct(source, file, chosenVariables(source, file, choices));
  const context: Context = { source, file, options, choices, product, warn };
  const highRate = options.highRate ? highRateVariables(context) : undefined;
  const rate = highRate ?? product.records;
  const inland = options.heights === "inland";
  const { terms, recordTerms, anomaly } = inland ? inlandHeights(context, rate) : productHeights(context, highRate);
  const { flags, recordFlags } = chooseFlags(context, highRate);
  const timeOf = ({ time }: RateVariables): Field => {
    const variable = need(context, time, "time");
    const units = timeUnitsOf(source, variable, product.timeUnits ?? options.timeUnits);
    return { variable, scale: units.secondsPerUnit, offset: units.epochSeconds };
  };
  const numbers = (role: "cycle" | "pass", otherwise: number): Field | number => {
    const variable = find(context, rate[role], role);
    if (variable) return { variable, scale: 1, offset: 0 };
    const stated = rate[role] === "none" ? undefined : numberAttribute(file.attributes, [`${role}_number`, role]);
    return stated !== undefined && isPassNumber(stated) ? stated : otherwise;
  };
  const sigma = find(context, rate.sigma, "sigma");
  const spareRange = !inland && product.inlandCorrections && find(context, rate.range, "range");
  const plan: Plan = {
    time: timeOf(rate),
    lon: measured(context, need(context, rate.lon, "lon"), "lon"),
    lat: measured(context, need(context, rate.lat, "lat"), "lat"),
    terms: highRate ? terms : [...terms, ...recordTerms],
    flags,
    sigma: sigma && measured(context, sigma, "sigma"),
    cycle: numbers("cycle", 0),
    pass: numbers("pass", UNNUMBERED),
    records: highRate && { time: timeOf(product.records), terms: recordTerms, flags: recordFlags },
    spareRange: spareRange ? { variable: spareRange, scale: 1, offset: 0 } : undefined,
    built: inland || highRate !== undefined,
    mission: missionOf(context),
    ellipsoid: anomaly ? undefined : ellipsoidOf(context, terms[0].variable),
    tideSystem: anomaly ? undefined : product.tideSystem,
  };
  checkShapes(source, plan, [plan.lon, plan.lat, plan.sigma, plan.cycle, plan.pass, plan.spareRange]);
  if (plan.records) checkShapes(source, plan.records, []);
  return plan;
}

function chosenVariables(source: string, file: NetcdfFile, choices: ColumnChoice[]): Chosen {
  const chosen: Chosen = {};
  for (const { role: given, source: name = "" } of choices) {
    const role = ROLES.find((known) => known === given);
    if (!role) continue;
    chosen[role] = name.replace(/^\//, "");
    if (file.variables.has(chosen[role]) || (name === "none" && /^(mss|sigma|cycle|pass)$/.test(role))) continue;
    const nested = [...file.variables.keys()].find((path) => baseName(path) === name);
    const advice = nested ? `give its whole path, as in ${quoted(nested)}` : "`ncdump -h` lists those it has";
    const error = errorAt(source, `--columns ${role}`, `the file has no variable ${quoted(name)}; ${advice}`);
    throw mayHoldSamples(file) ? error : new NotAltimetry(error.message);
  }
  return chosen;
}

/** A time, a position and a height make four lists of one length. */
function mayHoldSamples({ variables }: NetcdfFile): boolean {
  const lengths = [...variables.values()].filter(({ shape }) => shape.length === 1).map(({ shape }) => shape[0]);
  return lengths.sort().some((length, index) => length === lengths[index + 3]);
}

function highRateVariables({ file, product, warn }: Context): RateVariables | undefined {
  const rate = product.highRate;
  const has = (names?: Names): boolean => matching(file, names).length > 0;
  if (rate && has(rate.time) && (has(rate.range) || has(rate.sla))) return rate;
  warn(`--high-rate: ${product.name} files without such heights are read at the rate they have`);
  return undefined;
}

interface Heights {
  terms: Field[];
  /** The terms that are given at 1 Hz. */
  recordTerms: Field[];
  anomaly: boolean;
}

function productHeights(context: Context, highRate: RateVariables | undefined): Heights {
  const { records } = context.product;
  const own = ownHeights(context, highRate ?? records);
  if (own) return own;
  const atOneHertz = highRate && ownHeights(context, records);
  if (!atOneHertz)
    throw errorAt(context.source, "variables", "there are ranges but no heights; --heights inland builds them");
  // Height less (altitude − range) is minus the sum of whichever corrections the agency chose.
  const recordTerms = [...atOneHertz.terms, ...uncorrected(context, records).map(negated)];
  return { terms: uncorrected(context, highRate), recordTerms, anomaly: atOneHertz.anomaly };
}

function ownHeights(context: Context, rate: RateVariables): Heights | undefined {
  const height = find(context, rate.height, "height");
  const sla = height ? undefined : find(context, rate.sla, "sla");
  const mss = sla && meanSurface(context, rate, sla);
  const terms = [height, sla, mss].flatMap((variable) => (variable ? [measured(context, variable, "height")] : []));
  return terms.length > 0 ? { terms, recordTerms: [], anomaly: !height && !mss } : undefined;
}

/** Files carry several mean surfaces, and which one the anomaly is from changes between versions. Its comment says. */
function meanSurface(context: Context, { mss }: RateVariables, sla: NetcdfVariable): NetcdfVariable | undefined {
  const named = /mean_sea_surf\w*/.exec(String(sla.attributes.comment))?.[0];
  if (!mss || !named || context.choices.some(({ role }) => role === "mss")) return find(context, mss, "mss");
  const usual = mss.split(" ");
  const group = usual[0].slice(0, usual[0].lastIndexOf("/") + 1);
  const names = [group + named, ...usual.filter((name) => name.startsWith(group + named))];
  return find(context, names.join(" "), "mss");
}

function inlandHeights(context: Context, rate: RateVariables): Heights {
  const { source, product } = context;
  if (!product.inlandCorrections) {
    throw errorAt(
      source,
      "--heights inland",
      `heights cannot be built from a ${product.name} file; leave out the option, or the file`,
    );
  }
  const corrections = product.inlandCorrections.map((names) =>
    measured(context, need(context, names, "correction"), "height"),
  );
  return { terms: uncorrected(context, rate), recordTerms: corrections.map(negated), anomaly: false };
}

function uncorrected(context: Context, rate: RateVariables): Field[] {
  const length = (role: "altitude" | "range"): Field => measured(context, need(context, rate[role], role), "height");
  return [length("altitude"), negated(length("range"))];
}

function negated(field: Field): Field {
  return { ...field, scale: -field.scale };
}

function chooseFlags(
  { file, product, options }: Context,
  highRate?: RateVariables,
): { flags: Rate["flags"]; recordFlags: Rate["flags"] } {
  const present = ({ flags = [] }: RateVariables): Rate["flags"] =>
    flags
      .filter(({ kind }) => !options.ignoreFlags && !(kind === "ocean" && options.heights === "inland"))
      .flatMap((flag) => matching(file, flag.names).map((variable) => ({ ...flag, variable })));
  const own = present(highRate ?? product.records);
  const carried = highRate ? present(product.records).filter(({ kind }) => kind !== "range") : [];
  // Surface masks disagree along every shore, so only the first is used, which is the finest.
  const mask = [...own, ...carried].find(({ kind }) => kind === "surface");
  const used = (flag: Flag): boolean => flag.kind !== "surface" || flag === mask;
  return { flags: own.filter(used), recordFlags: carried.filter(used) };
}

function missionOf({ source, file, product, choices }: Context): string {
  const chosen = choices.find(({ role }) => role === "mission")?.source;
  if (chosen === "none") return "unknown";
  if (chosen === undefined && product.mission) return product.mission;
  const names = chosen === undefined ? ["mission_name", "mission", "platform", "satellite"] : [chosen];
  const stated = names.map((name) => file.attributes[name]).find((value) => typeof value === "string");
  if (chosen !== undefined && stated === undefined) {
    throw errorAt(source, "--columns mission", `the file has no global attribute ${quoted(chosen)} that holds text`);
  }
  return missionName(stated ?? "");
}

function ellipsoidOf({ source, file, product, options, warn }: Context, height: NetcdfVariable): Ellipsoid {
  const given = options.ellipsoid && ELLIPSOIDS[options.ellipsoid];
  const stated = statedEllipsoid(source, file, height);
  if (stated && given && Math.abs(heightShiftToWgs84Metres(stated, 45) - heightShiftToWgs84Metres(given, 45)) > 0.001) {
    warn("--ellipsoid is not applied to netCDF files that state another");
  }
  const known = stated ?? given ?? (product.ellipsoid && ELLIPSOIDS[product.ellipsoid]);
  if (!known) warn("netCDF files that state no ellipsoid are taken to be on WGS84; give --ellipsoid if they are not");
  return known ?? ELLIPSOIDS.wgs84;
}

function find({ source, file }: Context, names: Names | undefined, role: string): NetcdfVariable | undefined {
  const found = matching(file, names);
  if (found.length > 1) throw ambiguity(source, role, found);
  return found.at(0);
}

function need(context: Context, names: Names | undefined, role: string): NetcdfVariable {
  const variable = find(context, names, role);
  if (variable) return variable;
  throw errorAt(
    context.source,
    `variable ${names?.split(" ")[0]}`,
    "is needed and missing; use a file that has all the product's variables",
  );
}

function measured(
  { source, choices, warn }: Context,
  variable: NetcdfVariable,
  quantity: keyof typeof QUANTITIES,
): Field {
  const { name, attributes } = variable;
  const unit =
    choices.find((choice) => choice.source === name)?.unit ||
    String(attributes.units ?? "")
      .trim()
      .toLowerCase();
  try {
    return { variable, scale: unitScale({ name, unit }, QUANTITIES[quantity], { warn }), offset: 0 };
  } catch (error) {
    throw error instanceof RowError ? errorAt(source, "units", error.message) : error;
  }
}

function checkShapes(source: string, { time, terms, flags }: Rate, others: (Field | number | undefined)[]): void {
  for (const field of [...terms, ...flags, ...others]) {
    if (typeof field !== "object" || sameShape(field.variable, time.variable)) continue;
    const [found, expected] = [field.variable, time.variable].map(
      ({ name, shape }) => `${quoted(name)} has ${shape.join(" × ") || 1}`,
    );
    throw errorAt(source, "variables", `${found} values, and ${expected}; name ones of the same rate with --columns`);
  }
}
