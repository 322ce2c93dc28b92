import type { Source } from "../decoding/source.js";
import { field, noValueAsNaN, readFields, writeField, writeOptional } from "./fields.js";
import { filledLines, headLines } from "./lines.js";

/** (5X,2F9.3,45X,F9.3) */
const FIELDS = [field("latitude", "5X,F9.3"), field("longitude", "F9.3"), field("reference geoid", "45X,F9.3")];

/** The reference geoid at one record, NaN where it has no value. */
export type ReferencePoint = [latitudeDegrees: number, longitudeDegrees: number, geoidMetres: number];

export function isAlongTrack(head: Buffer): boolean {
  return /^[ \d-]+\.\d{3}[ \d-]{5}\.\d{3} {45}[ \d.*-]{9}\s*$/.test(headLines(head)[0] ?? "");
}

export async function* encodeAlongTrack(batches: AsyncIterable<ReferencePoint[]>): AsyncGenerator<string> {
  const line = ([latitude, longitude, geoid]: ReferencePoint): string =>
    `${writeField(FIELDS[0], latitude)}${writeField(FIELDS[1], longitude)}${writeOptional(FIELDS[2], geoid)}\n`;
  for await (const points of batches) yield points.map(line).join("");
}

export async function* decodeAlongTrack(source: Source): AsyncGenerator<ReferencePoint[]> {
  for await (const lines of filledLines(source)) {
    yield lines.map(({ line, text }) => {
      const [latitude, longitude, geoid] = readFields(source.name, line, text, FIELDS);
      return [latitude, longitude, noValueAsNaN(geoid)];
    });
  }
}
