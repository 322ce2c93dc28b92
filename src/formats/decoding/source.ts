import { DataError } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import type { PassName } from "../../model/pass.js";
import type { WaterName } from "../../model/water-name.js";
import type { LakeLosses } from "./lake-losses.js";

/** One input, already gunzipped. Its chunks may be cut anywhere, and can be read once. */
export interface Source {
  /** The path as the user gave it, or `stdin`: the first word of every error. */
  name: string;
  chunks: AsyncIterable<Buffer>;
  /** The path from which the same bytes can be read again. Stdin and gzipped files have none. */
  path?: string;
  /** Set on a file that the user did not name, and that may therefore be something other than data. */
  foundInFolder?: boolean;
  /** Set when the bytes are the passes of a store, whose folder is `name`. */
  isStore?: boolean;
  /** Why the file is only to be counted, such as that a better file holds its pass. It has no bytes to read. */
  passedOver?: string;
}

/** The file may be sound, but holds no altimetry: a README, a grid, a result. Thrown before any pass. */
export class NotAltimetry extends DataError {
  override name = "NotAltimetry";
}

/** Where a decoder reports what it does not pass on. */
export interface DecodeLog {
  /** Is told the names in a column that likely names water bodies. */
  namesMet?: { add(water: WaterName): void };
  tally: Tally;
  /** Call for a bad record that the decoder can read past. Throws it, unless the user asked to skip and count them. */
  badRecord(error: DataError): void;
  /** A sample that a decoder leaves out is counted under this first, so that its own reasons cover only what was chosen. */
  selection?: SampleSelection;
  lakeLosses?: Pick<LakeLosses, "add">;
}

/** The user's choice of area, period and passes. */
export interface SampleSelection {
  hasArea: boolean;
  hasPeriod: boolean;
  /** Whether missions, cycles or passes were chosen. */
  hasNames: boolean;
  /** Says why a sample is not wanted, if it is not. What is NaN or absent is not tested. */
  whyOutside(
    longitudeDegrees: number,
    latitudeDegrees: number,
    timeSeconds?: number,
    pass?: PassName,
  ): string | undefined;
  /** Says why nothing within this arc of a position is wanted, where that is quick to tell. */
  whyFar(longitudeDegrees: number, latitudeDegrees: number, reachDegrees: number): string | undefined;
}

/** The first `length` bytes, or all of a shorter input, and a source that still starts at the first byte. */
export async function peek(source: Source, length: number): Promise<{ head: Buffer; source: Source }> {
  const iterator = source.chunks[Symbol.asyncIterator]();
  const taken: Buffer[] = [];
  for (let size = 0; size < length; ) {
    const next = await iterator.next();
    if (next.done) break;
    taken.push(next.value);
    size += next.value.length;
  }
  const start = taken.length === 1 ? taken[0] : Buffer.concat(taken);
  let replay = start.length > 0;
  // This is not a generator, because closing a generator that never started would leave the file open.
  const chunks: AsyncIterableIterator<Buffer> = {
    [Symbol.asyncIterator]: () => chunks,
    next: async () => {
      if (!replay) return iterator.next();
      replay = false;
      return { done: false, value: start };
    },
    return: async () => (await iterator.return?.()) ?? { done: true, value: undefined },
  };
  return { head: start.subarray(0, length), source: { ...source, chunks } };
}

/** The same bytes in chunks of `length`, however the source had cut them. */
export function evenlyCut(source: Source, length: number): Source {
  async function* chunks(): AsyncGenerator<Buffer> {
    let held: Buffer[] = [];
    let missing = length;
    for await (const chunk of source.chunks) {
      let start = 0;
      for (; chunk.length - start >= missing; [held, start, missing] = [[], start + missing, length]) {
        const last = chunk.subarray(start, start + missing);
        yield held.length === 0 ? last : Buffer.concat([...held, last]);
      }
      if (start < chunk.length) held.push(chunk.subarray(start));
      missing -= chunk.length - start;
    }
    if (held.length > 0) yield Buffer.concat(held);
  }
  return { ...source, chunks: chunks() };
}
