import { GEODYN_RECORD_BYTES } from "../../model/pass.js";

/** The byte offsets of the fields that are interpreted. The other fields are copied unchanged. */
export const Field = {
  satellite: 0,
  measurementType: 4,
  timeSystem: 6,
  day: 16,
  dayFraction: 20,
  range: 28,
  latitude: 36,
  longitude: 40,
  sigma: 44,
  geoid: 60,
  elevation: 68,
  revolution: 72,
} as const;

export const REAL_FIELDS = [
  { name: "fraction of day", at: Field.dayFraction, bytes: 8 },
  { name: "altimeter range", at: Field.range, bytes: 8 },
  { name: "standard deviation", at: Field.sigma, bytes: 4 },
  { name: "geoid height", at: Field.geoid, bytes: 4 },
] as const;

/** The size of every field, in order. */
const FIELD_BYTES = [4, 2, 2, 4, 4, 4, 8, 8, ...Array<number>(12).fill(4), ...Array<number>(12).fill(2)];

export const REJECTED_ELEVATION = -1_000_000;
/** The modified Julian day of 1970-01-01. */
export const EPOCH_DAY = 40_587;

/** The modified Julian days of the first satellite's launch and of 2100-01-01. */
const [FIRST_DAY, LAST_DAY] = [36_115, 88_069];

/** What is impossible about a day and a position in millionths of a degree, if anything. */
export function placeFault(day: number, latitude: number, longitude: number): string | undefined {
  if (!(day >= FIRST_DAY && day < LAST_DAY)) return `modified Julian day ${day} is outside the years 1957 to 2099`;
  if (!(Math.abs(latitude) <= 90e6)) return `latitude ${latitude / 1e6} is outside ±90`;
  if (!(longitude >= -180e6 && longitude <= 360e6)) return `longitude ${longitude / 1e6} is outside -180 to 360`;
  return undefined;
}

export function isDayFraction(value: number): boolean {
  return value >= 0 && value <= 1;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Reverses every field of these unframed records, in place. */
export function swapByteOrder(records: Uint8Array): void {
  for (let start = 0; start < records.length; start += GEODYN_RECORD_BYTES) {
    let at = start;
    for (const bytes of FIELD_BYTES) {
      for (let low = at, high = at + bytes - 1; low < high; low++, high--) {
        const byte = records[low];
        records[low] = records[high];
        records[high] = byte;
      }
      at += bytes;
    }
  }
}
