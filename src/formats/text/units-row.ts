import { isMissing, startsLikeNumber } from "./number.js";

const UNIT = /^\W*([cmk]?m|(centi|milli|kilo)?met(er|re)s?|ft|feet|deg.*|°.?|mgal|[cm]?m\^?[2²]|(\w+ )+since .+)\W*$/i;

/** The names with the units of the row below them, as in `height [cm]`. Undefined if that is no row of units. */
export function withUnits(names: string[], units: string[]): string[] | undefined {
  if (units.length > names.length || units.some(startsLikeNumber) || !units.some((unit) => UNIT.test(unit.trim())))
    return undefined;
  return names.map((name, index) =>
    isMissing(units[index] ?? "") ? name : `${name} [${units[index].replace(/[()[\]]/g, "")}]`,
  );
}
