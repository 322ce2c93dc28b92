export interface GridUnit {
  quantity: "height" | "gravity";
  /** Metres or mGal in one unit. */
  scale: number;
}

const UNITS: [RegExp, GridUnit["quantity"], number][] = [
  [/^(m|met(er|re)s?)$/, "height", 1],
  [/^(dm|decimet(er|re)s?)$/, "height", 0.1],
  [/^(cm|centimet(er|re)s?)$/, "height", 0.01],
  [/^(mm|millimet(er|re)s?)$/, "height", 0.001],
  [/^(km|kilomet(er|re)s?)$/, "height", 1000],
  [/^(ft|foot|feet)$/, "height", 0.3048],
  [/^ussurveyf(oo|ee)t$/, "height", 1200 / 3937],
  [/^(m|milli)gals?$/, "gravity", 1],
  [/^([uµμ]|micro)gals?$/, "gravity", 0.001],
  [/^gals?$/, "gravity", 1000],
  [/^m(s-2|\/s2)$/, "gravity", 1e5],
  [/^[uµμ]m(s-2|\/s2)$/, "gravity", 0.1],
];

/** Undefined for units that are neither of height nor of gravity. */
export function gridUnit(text = ""): GridUnit | undefined {
  const plain = text
    .toLowerCase()
    .replace("²", "2")
    .replace(/[\s_.^*()[\]]/g, "");
  const [, quantity, scale] = UNITS.find(([spelling]) => spelling.test(plain)) ?? [];
  return quantity && scale ? { quantity, scale } : undefined;
}
