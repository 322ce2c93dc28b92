/** What a grid holds. */
export interface Described {
  /** The name of the variable, the band or the column. */
  name: string;
  longName: string;
  units?: string;
}

/** The key is the variable's name. */
export const QUANTITIES = {
  geoid: { units: "m", longName: "geoid height above the WGS84 ellipsoid" },
  gravity: { units: "mGal", longName: "free-air gravity anomaly" },
  count: { units: "1", longName: "number of samples" },
  mask: { units: "1", longName: "1 on water and 0 on land" },
} as const;

export type Quantity = keyof typeof QUANTITIES;

/** What a grid was made with. */
export type Settings = Record<string, string | number>;

/** What the grids hold when the heights were above a geoid that the source did not give. */
const CORRECTIONS = new Map([
  ["geoid", "correction to the geoid that the heights were above"],
  ["gravity", "correction to the free-air gravity anomaly of the geoid that the heights were above"],
]);

export function isCorrection(settings?: Settings): boolean {
  return settings?.height_datum === "geoid";
}

export function described(quantity: Quantity | Described, settings?: Settings): Described {
  const own = typeof quantity === "string" ? { name: quantity, ...QUANTITIES[quantity] } : quantity;
  const correction = isCorrection(settings) && CORRECTIONS.get(own.name);
  return correction ? { ...own, longName: correction } : own;
}

export function describedErrors({ name, longName, units }: Described): Described {
  return { name: `${name}_error`, longName: `standard deviation of the ${longName}`, units };
}

/** The `source` attribute of the files that altistream writes. */
export const SOURCE = "altistream";

/** The settings among a file's attributes. Those of another program may describe a layout that a copy will not have. */
export function settingsAmong(attributes: Record<string, unknown>): Settings {
  const settings: Settings = {};
  for (const [name, value] of attributes.source === SOURCE ? Object.entries(attributes) : []) {
    if (["Conventions", "title", "source", "AREA_OR_POINT"].includes(name) || !/^[a-z][\w.-]*$/i.test(name)) continue;
    if (typeof value === "string" || typeof value === "number") settings[name] = value;
  }
  return settings;
}
