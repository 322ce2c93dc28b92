/* A height is refused without a large correction. A small one is left out where the file lacks it, with a warning. */

import type { Names } from "./catalogue/entry.js";
import { type Context, type Field, findFilled, measured, negated } from "./fields.js";
import { sameShape } from "./variables.js";

export interface Correction {
  name: string;
  /** Only a small correction has this: about the most that it reaches. */
  sizeCentimetres?: number;
}

export const LAND_TIDES: Correction[] = [
  { name: "solid earth tide" },
  { name: "pole tide", sizeCentimetres: 2 },
  { name: "load tide", sizeCentimetres: 5 },
];

/** In the order of a product's `inlandCorrections`. */
export const INLAND_CORRECTIONS: Correction[] = [
  { name: "dry troposphere" },
  { name: "wet troposphere" },
  { name: "ionosphere" },
  ...LAND_TIDES,
];

/** In the order of a product's `seaCorrections`. */
export const SEA_CORRECTIONS: Correction[] = [
  { name: "sea state bias" },
  { name: "ocean tide" },
  { name: "inverse barometer" },
  { name: "fast response to wind and pressure", sizeCentimetres: 20 },
];

/** The terms that take these corrections from a height. `lacking` makes the error for a large one that is missing. */
export function correctionTerms(
  context: Context,
  corrections: Correction[],
  variables: Names[],
  lacking: (variable: string) => Error,
): Field[] {
  return corrections.flatMap(({ name, sizeCentimetres }, index) => {
    const names = variables[index].split(" ");
    const variable = findFilled(context, variables[index], "correction");
    const field = variable && measured(context, variable, "height");
    if (sizeCentimetres === undefined) {
      if (!field) throw lacking(names[0]);
      return [negated(field)];
    }
    const whenLeftOut =
      `the ${name} (${names[0]}) is left out where ${context.product.name} files lack it; ` +
      `it is up to about ${sizeCentimetres} cm, so allow for that or correct the levels yourself`;
    if (!field) {
      context.warn(whenLeftOut);
      return [];
    }
    const standIns = names
      .flatMap((other) => context.file.variables.get(other) ?? [])
      .filter((other) => other.name !== field.variable.name && sameShape(other, field.variable))
      .map((other) => measured(context, other, "height"));
    return [negated({ ...field, small: { standIns, whenLeftOut } })];
  });
}
