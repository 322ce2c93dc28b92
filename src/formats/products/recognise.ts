import { errorAt, quoted } from "../../common/errors.js";
import { NotAltimetry } from "../decoding/source.js";
import { parseSum } from "../decoding/sums.js";
import type { NetcdfFile, NetcdfVariable } from "../netcdf/read.js";
import type { ColumnChoice } from "../table/columns.js";
import type { Flag, Names, Product, RateVariables, SwathVariables } from "./catalogue/entry.js";
import { PRODUCTS } from "./catalogue.js";
import { type Chosen, describeFromCf, ROLES } from "./conventions.js";
import { refuseOtherSwotProducts } from "./swath-refusals.js";
import { baseName, has, matching, sameShape } from "./variables.js";

/**
 * The file's product, or one for each of its beams, with the user's names in it. It is from the catalogue, or else
 * described from the file's CF attributes. `warn` is told if the product's masks cannot be used.
 */
export function recogniseProducts(
  source: string,
  file: NetcdfFile,
  choices: ColumnChoice[],
  warn: (message: string) => void,
): Product[] {
  const { chosen, terms } = chosenVariables(source, file, choices);
  const known = PRODUCTS.find((product) => fits(file, product));
  const [named] = terms;
  if (known?.swath || (!known && !named)) refuseOtherSwotProducts(source, file);
  if (known?.swath) return [withNames(known, chosen, terms)];
  if (!known) return [withNames(describeFromCf(source, file, chosen, known, slowTerm(terms)), chosen, terms)];
  const family = known.beam ? PRODUCTS.filter((other) => other.name === known.name && fits(file, other)) : [known];
  if (!named) return family.map((product) => withNames(product, chosen, terms));

  const product = family.find(({ beam }) => named.name.startsWith(`${beam}/`)) ?? known;
  const isAt = (rate?: RateVariables): boolean =>
    matching(file, rate && (chosen.time ?? rate.time)).some((time) => sameShape(named, time));
  // The product's high rate is of its own heights, not of the named ones.
  if (isAt(product.records) && !slowTerm(terms)) return [withNames({ ...product, highRate: undefined }, chosen, terms)];
  if (terms.length > 1 && isAt(product.highRate)) return [withNames(product, chosen, terms)];
  const described = withNames(describeFromCf(source, file, chosen, known, slowTerm(terms)), chosen, terms);
  if (terms.length === 1 && isAt(product.highRate)) return [withHighRateFlags(described, product)];
  const flags = [product.records, product.highRate].flatMap((rate) => rate?.flags ?? []);
  if (flags.some(({ names }) => has(file, names)))
    warn(
      `${quoted(named.name)} is not at a known rate of ${product.name}, so its land mask and flags are not applied; give an outline with --polygon`,
    );
  return [described];
}

/** A named high-rate height keeps the product's masks. Which retracker it is from is not known, so no range flag applies. */
function withHighRateFlags(described: Product, { records, highRate }: Product): Product {
  const applies = ({ kind }: Flag): boolean => kind !== "range" && (kind !== "ocean" || !described.records.height);
  const flags = [...(described.records.flags ?? []), ...(highRate?.flags?.filter(applies) ?? [])];
  return {
    ...described,
    records: { time: records.time, lon: records.lon, lat: records.lat, flags: records.flags?.filter(applies) },
    highRate: { ...described.records, flags },
  };
}

function slowTerm(terms: NetcdfVariable[]): NetcdfVariable | undefined {
  return terms.find((term) => !sameShape(term, terms[0]));
}

function withNames(product: Product, chosen: Chosen, terms: NetcdfVariable[]): Product {
  const ownHeights = terms.length > 0 ? { height: undefined, sla: undefined, ocog: undefined } : {};
  const { records, highRate } = product;
  if (highRate && terms.length > 1) return { ...product, highRate: { ...highRate, ...ownHeights, ...chosen } };
  const { cycle, pass } = chosen;
  return {
    ...product,
    records: { ...records, ...ownHeights, ...chosen },
    highRate: chosen.mss
      ? undefined
      : highRate && { ...highRate, ...(cycle === "none" && { cycle }), ...(pass === "none" && { pass }) },
  };
}

/** `terms` are the variables that the user named for the height or the anomaly. */
function chosenVariables(source: string, file: NetcdfFile, choices: ColumnChoice[]) {
  const chosen: Chosen = {};
  const terms: NetcdfVariable[] = [];
  const pathOf = (name: string): string => name.replace(/^\//, "");
  for (const { role: given, source: text = "" } of choices) {
    const role = ROLES.find((known) => known === given);
    if (!role) continue;
    const names =
      role === "height" ? parseSum(text, (name) => file.variables.has(pathOf(name))).map(({ name }) => name) : [text];
    chosen[role] = pathOf(names[0]);
    if (text === "none" && /^(mss|sigma|cycle|pass)$/.test(role)) continue;
    for (const name of names) {
      const variable = file.variables.get(pathOf(name));
      if (!variable) throw noSuchVariable(source, file, role, name);
      if (role === "height" || (role === "sla" && !choices.some((other) => other.role === "height")))
        terms.push(variable);
    }
  }
  return { chosen, terms };
}

function noSuchVariable(source: string, file: NetcdfFile, role: string, name: string): Error {
  const nested = [...file.variables.keys()].find((path) => baseName(path) === name);
  const advice = nested ? `give its whole path, as in ${quoted(nested)}` : "`ncdump -h` lists those it has";
  const error = errorAt(source, `--columns ${role}`, `the file has no variable ${quoted(name)}; ${advice}`);
  return mayHoldSamples(file) ? error : new NotAltimetry(error.message);
}

/** A time, a position and a height make four lists of one length. */
function mayHoldSamples({ variables }: NetcdfFile): boolean {
  const lengths = [...variables.values()].filter(({ shape }) => shape.length === 1).map(({ shape }) => shape[0]);
  return lengths.sort().some((length, index) => length === lengths[index + 3]);
}

function isSwathOf(file: NetcdfFile, { time, lon, lat, sla }: RateVariables, { inland }: SwathVariables): boolean {
  const hasDimensions = (names: Names | undefined, count: number): boolean =>
    matching(file, names).at(0)?.shape.length === count;
  const hasHeights = hasDimensions(sla, 2) || hasDimensions(inland?.height, 2);
  return hasHeights && hasDimensions(lon, 2) && hasDimensions(lat, 2) && has(file, time);
}

/** Asks only for the variables and attributes that the entry names. */
function fits(file: NetcdfFile, { signature, records, highRate, byPointAndCycle, swath }: Product): boolean {
  if (swath) return isSwathOf(file, records, swath) && (signature?.(file) ?? true);
  const heightsAt = (rate?: RateVariables): NetcdfVariable | undefined =>
    rate && [rate.time, rate.lon, rate.lat].every((names) => has(file, names))
      ? [rate.height, rate.sla, rate.range, rate.ocog?.height, rate.ocog?.range]
          .flatMap((names) => matching(file, names))
          .at(0)
      : undefined;
  const dimensions = heightsAt(records)?.shape.length;
  const hasSamples =
    dimensions === undefined
      ? has(file, records.time) && heightsAt(highRate)
      : dimensions === (byPointAndCycle ? 2 : 1);
  return Boolean(hasSamples) && (signature?.(file) ?? true);
}
