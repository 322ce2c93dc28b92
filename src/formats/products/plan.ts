import { errorAt, quoted } from "../../common/errors.js";
import { lazily } from "../../common/lazily.js";
import { ELLIPSOIDS, type Ellipsoid, heightShiftToWgs84Metres } from "../../geodesy/ellipsoid-shift.js";
import { type PassFields, UNNUMBERED } from "../../model/pass.js";
import { missionInLabel } from "../decoding/missions.js";
import type { NetcdfFile, NetcdfVariable } from "../netcdf/read.js";
import { readUnpacked } from "../netcdf/unpack.js";
import { columnChoices } from "../table/columns.js";
import type { AgencyHeights } from "./built-heights.js";
import type { Flag, Product, RateVariables } from "./catalogue/entry.js";
import { type Context, type Field, find, measured, need, type TimeField } from "./fields.js";
import { chooseHeights, type Heights } from "./heights.js";
import {
  globalAttribute,
  isPassNumber,
  meaningTest,
  numberIn,
  statedEllipsoid,
  statedMission,
  timeUnitsOf,
} from "./metadata.js";
import type { ProductOptions } from "./options.js";
import { recogniseProducts } from "./recognise.js";
import { type Calibration, findCalibration } from "./swath-calibration.js";
import { type SwathLayout, swathView } from "./swath-view.js";
import type { Troposphere } from "./troposphere.js";
import { matching, repeatedOver, sameShape } from "./variables.js";
import { type WaterVariable, waterVariable } from "./water-variable.js";

const GEOID = "geoid geoid_01 data_01/geoid";

/** What is read at one rate. */
export interface Rate {
  time: TimeField;
  /** The sum of these fields is this rate's share of the height. */
  terms: Field[];
  flags: (Flag & { variable: NetcdfVariable })[];
}

/** What says which, when and where the samples of one file, or one beam of it, are. */
export interface Placement {
  product: Product;
  mission: string;
  time: TimeField;
  lon: Field;
  lat: Field;
  cycle: Field | number;
  pass: Field | number;
  swath?: SwathLayout;
  /** The rest, which is worked out when it is first asked for. */
  plan(): Plan;
}

/** How those samples get their heights. */
export interface Plan extends Rate, Pick<Heights, "fromRanges"> {
  product: Product;
  sigma?: Field;
  waters?: WaterVariable;
  /** Only of a swath. */
  crossTrack?: Field;
  calibration?: Calibration;
  /** When the high rate is read, this is what its samples take from the 1 Hz records. */
  records?: Rate;
  recordTime(): TimeField;
  troposphere?: Troposphere;
  agency?: AgencyHeights;
  /** The file's own, from which a height above sea level is found. */
  geoid?: Field;
  /** Where this has a value and the product has no height, an inland height might be built. */
  spareRange?: Field;
  /** Undefined for heights that are not above an ellipsoid. */
  ellipsoid?: Ellipsoid;
  fields: Omit<PassFields, "cycle" | "number">;
}

/** One placement, or one for each beam. */
export function placeProducts(
  source: string,
  file: NetcdfFile,
  options: ProductOptions,
  warn: Context["warn"],
): Placement[] {
  const choices = columnChoices(options.columns).filter((choice) => choice.source !== undefined);
  return recogniseProducts(source, file, choices, options.ignoreFlags ? () => {} : warn).map((product) => {
    const context = { source, file, options, choices, product, warn };
    if (!product.swath) return placeProduct(context);
    const view = swathView(context, product.swath);
    return { ...placeProduct({ ...context, file: view.file }), swath: view.layout };
  });
}

function placeProduct(context: Context): Placement {
  const { source, product } = context;
  const heights = chooseHeights(context);
  const { rate } = heights;
  const time = timeOf(context, rate);
  const numbers = (role: "cycle" | "pass", otherwise: number): Field | number => {
    const found = passNumbers(context, rate, role) ?? otherwise;
    if (typeof found === "number") return found;
    // ICESat-2's list of orbits cannot be tied to its samples, unless there is only one.
    return product.beam && !sameShape(found, time.variable)
      ? otherwise
      : laidOut(product, time, { variable: found, scale: 1 });
  };
  const [lon, lat] = (["lon", "lat"] as const).map((role) =>
    laidOut(product, time, measured(context, need(context, rate[role], role), role)),
  );
  const [cycle, pass, mission] = [numbers("cycle", 0), numbers("pass", UNNUMBERED), missionOf(context)];
  checkShapes(source, time, [lon, lat, cycle, pass]);
  return {
    product,
    mission,
    time,
    lon,
    lat,
    cycle,
    pass,
    plan: lazily(() => planProduct(context, heights, time, mission)),
  };
}

function timeOf(context: Context, { time }: RateVariables): TimeField {
  const variable = need(context, time, "time");
  return { variable, units: timeUnitsOf(context.source, variable, context.product, context.options.timeUnits) };
}

function laidOut({ byPointAndCycle }: Product, time: TimeField, field: Field): Field {
  return byPointAndCycle ? { ...field, variable: repeatedOver(field.variable, time.variable) } : field;
}

function planProduct(context: Context, heights: Heights, time: TimeField, mission: string): Plan {
  const { source, product } = context;
  const { rate, isHighRate, fromRanges } = heights;
  const { terms, anomaly, troposphere, agency } = heights.findTerms();
  const recordTime = lazily(() => timeOf(context, product.records));
  // A variable that only checks or refines the heights is no reason to refuse a file.
  const times = [time.variable, ...(isHighRate ? matching(context.file, product.records.time) : [])];
  const isAlongTrack = ({ variable }: Field): boolean => times.some((own) => sameShape(variable, own));
  const geoid = troposphere && find(context, GEOID, "geoid");
  const recordTerms = terms.filter(({ variable }) => isHighRate && !sameShape(variable, time.variable));
  const { flags, recordFlags } = chooseFlags(context, heights);
  const sigma = find(context, rate.sigma, "sigma");
  const spareNames = product.inlandCorrections && !product.inland ? rate.range : product.swath?.inland?.height;
  const spareRange = !heights.forLakes && find(context, spareNames, "range");
  const crossTrack = find(context, product.swath?.crossTrack, "cross-track distance");
  const aboveGeoid = !anomaly && isAboveGeoid(context, terms[0].variable);
  const plan: Plan = {
    product,
    time,
    terms: terms.filter((term) => !recordTerms.includes(term)).map((term) => laidOut(product, time, term)),
    flags,
    sigma: sigma && measured(context, sigma, "sigma"),
    crossTrack: crossTrack && measured(context, crossTrack, "swath"),
    calibration: findCalibration(context, terms),
    waters: waterVariable(context, time),
    records:
      recordTerms.length + recordFlags.length > 0
        ? { time: recordTime(), terms: recordTerms, flags: recordFlags }
        : undefined,
    recordTime,
    troposphere: troposphere && isAlongTrack(troposphere.dry) ? troposphere : undefined,
    agency: agency?.difference.every(isAlongTrack) ? agency : undefined,
    geoid: geoid && [measured(context, geoid, "height")].find(isAlongTrack),
    spareRange: spareRange ? { variable: spareRange, scale: 1 } : undefined,
    fromRanges,
    ellipsoid: anomaly || aboveGeoid ? undefined : ellipsoidOf(context, terms[0].variable),
    fields: {
      mission,
      sigmaEstimated: false,
      anomaly,
      ...(product.beam && { beam: product.beam }),
      ...(aboveGeoid && { aboveGeoid }),
      ...(!anomaly && product.tideSystem && { tideSystem: product.tideSystem }),
    },
  };
  checkShapes(source, time, [...plan.terms, ...flags, plan.sigma, plan.spareRange, plan.crossTrack]);
  const { correction, quality } = plan.calibration ?? {};
  checkShapes(source, time, [correction, quality && { variable: quality }]);
  if (plan.records) checkShapes(source, plan.records.time, [...recordTerms, ...recordFlags]);
  return plan;
}

/** The variable that holds the cycles or the pass numbers, or the one number of the whole file. */
function passNumbers(
  context: Context,
  rate: RateVariables,
  role: "cycle" | "pass",
): NetcdfVariable | number | undefined {
  if (rate[role] === "none") return undefined;
  const { source, file, product } = context;
  const variable = find(context, rate[role], role);
  if (variable?.shape.some((length) => length !== 1)) return variable;
  const stated = variable
    ? readUnpacked(variable)[0]
    : (numberIn([globalAttribute(file, `${role}_number`)]) ??
      numberIn([globalAttribute(file, role), product.numbersInName?.exec(source)?.groups?.[role]]));
  return stated !== undefined && isPassNumber(stated) ? stated : undefined;
}

function chooseFlags(
  { file, product, options }: Context,
  { rate, isHighRate, forLakes }: Heights,
): { flags: Rate["flags"]; recordFlags: Rate["flags"] } {
  const present = ({ flags = [] }: RateVariables): Rate["flags"] =>
    flags
      .filter(({ kind }) => kind === "lake" || !(options.ignoreFlags || (kind === "ocean" && forLakes)))
      .flatMap((flag) =>
        matching(file, flag.names)
          .filter((variable) => !flag.unlessMeanings?.test(String(variable.attributes.flag_meanings)))
          .map((variable) => ({
            ...flag,
            variable,
            isSet: (flag.meanings && meaningTest(variable, flag.meanings)) ?? flag.isSet,
          })),
      );
  const own = present(rate);
  const carried = isHighRate ? present(product.records).filter(({ kind }) => kind !== "range") : [];
  // Surface masks disagree along every shore, so only the first is used, which is the finest.
  const mask = [...own, ...carried].find(({ kind }) => kind === "surface");
  const used = (flag: Flag): boolean => flag.kind !== "surface" || flag === mask;
  return { flags: own.filter(used), recordFlags: carried.filter(used) };
}

function missionOf({ source, file, product, choices }: Context): string {
  const chosen = choices.find(({ role }) => role === "mission")?.source;
  if (chosen === undefined) return product.mission?.(file, source) ?? statedMission(file) ?? "unknown";
  if (chosen === "none") return "unknown";
  const stated = file.attributes[chosen];
  if (typeof stated === "string") return missionInLabel(stated);
  throw errorAt(source, "--columns mission", `the file has no global attribute ${quoted(chosen)} that holds text`);
}

function descriptionOf({ attributes }: NetcdfVariable): string {
  return `${attributes.standard_name} ${attributes.long_name} ${attributes.comment}`.replaceAll("_", " ");
}

/** Only asked of a product whose documents leave it open. */
function isAboveGeoid({ product }: Context, height: NetcdfVariable): boolean {
  if (!product.datumUnconfirmed || !product.records.height) return false;
  return /orthometric|(above|relative to|respect to|wrt) (\S+ ){0,2}(geoid|egm)/i.test(descriptionOf(height));
}

function ellipsoidOf({ source, file, product, options, warn }: Context, height: NetcdfVariable): Ellipsoid {
  const given = options.ellipsoid && ELLIPSOIDS[options.ellipsoid];
  const stated = statedEllipsoid(source, file, height);
  if (stated && given && Math.abs(heightShiftToWgs84Metres(stated, 45) - heightShiftToWgs84Metres(given, 45)) > 0.001) {
    warn("--ellipsoid is not applied to netCDF files that state another");
  }
  const known = stated ?? given;
  if (known) return known;
  if (!product.ellipsoid) {
    warn("netCDF files that state no ellipsoid are taken to be on WGS84; give --ellipsoid if they are not");
  } else if (product.datumUnconfirmed && !/ellipsoid/i.test(descriptionOf(height))) {
    const name = product.ellipsoid.toUpperCase();
    warn(`${product.name} files that state no ellipsoid are taken to be on ${name}; give --ellipsoid if they are not`);
  }
  return ELLIPSOIDS[product.ellipsoid ?? "wgs84"];
}

function checkShapes(source: string, time: TimeField, fields: (Pick<Field, "variable"> | number | undefined)[]): void {
  for (const field of fields) {
    if (typeof field !== "object" || sameShape(field.variable, time.variable)) continue;
    const [found, expected] = [field.variable, time.variable].map(
      ({ name, shape }) => `${quoted(name)} has ${shape.join(" × ") || 1}`,
    );
    throw errorAt(source, "variables", `${found} values, and ${expected}; name ones of the same rate with --columns`);
  }
}
