import { type DataError, errorAt, UsageError } from "../../common/errors.js";
import { MOST_GRID_NODES } from "../../model/grid.js";
import type { Source } from "../decoding/source.js";
import { type Form, GEODYN_FORMS, type Numbers, parseForm } from "../geodyn/forms.js";
import { readReal4 } from "../geodyn/reals.js";
import { viewOf } from "../geodyn/record.js";
import { Unframer, WORD_BYTES } from "../geodyn/unframe.js";

/** One sample at one node. Columns, rows and passes count from 1. */
export type CapRecord = [
  longitudeDegrees: number,
  latitudeDegrees: number,
  heightMetres: number,
  column: number,
  row: number,
  pass: number,
  sigmaMetres: number,
];

const IS_REAL = [true, true, true, false, false, false, true];
const RECORD_BYTES = IS_REAL.length * WORD_BYTES;

/** The range of an altimeter's noise. Most sigmas in it fall outside it when IBM and IEEE reals are confused. */
const [LEAST_SIGMA_METRES, MOST_SIGMA_METRES] = [0.008, 2];

export function isCapRecords(head: Buffer): boolean {
  return readingsOf(head).length > 0;
}

/** As gfortran writes them on a PC: little-endian IEEE, with the length before and after each record. */
export async function* encodeCapRecords(batches: AsyncIterable<CapRecord[]>): AsyncGenerator<Uint8Array> {
  for await (const records of batches) {
    const bytes = Buffer.alloc(records.length * (RECORD_BYTES + 2 * WORD_BYTES));
    let at = 0;
    for (const record of records) {
      at = bytes.writeInt32LE(RECORD_BYTES, at);
      for (const [index, value] of record.entries()) {
        at = IS_REAL[index] ? bytes.writeFloatLE(value, at) : bytes.writeInt32LE(value, at);
      }
      at = bytes.writeInt32LE(RECORD_BYTES, at);
    }
    yield bytes;
  }
}

/**
 * Reads any framing, byte order and reals that GEODYN archives have. `reals` decides where the `head` fits both kinds.
 */
export async function* decodeCapRecords(
  source: Source,
  head: Buffer,
  reals?: "ibm" | "ieee",
): AsyncGenerator<CapRecord[]> {
  const form = chooseForm(source.name, head, reals);
  const unframer = new Unframer(form, RECORD_BYTES);
  let count = 0;
  const fault = (cause: string): DataError =>
    errorAt(source.name, `record ${count + 1}`, `${cause}; copy the file again`);
  for await (const chunk of source.chunks) {
    const batch = unframer.push(chunk);
    const records = recordsOf(batch.records, form.numbers);
    const impossible = records.findIndex((record) => !isPossible(record));
    count += impossible < 0 ? records.length : impossible;
    if (impossible >= 0) throw fault("its numbers are not those of a sample and a node");
    if (batch.fault) throw fault(batch.fault.cause);
    yield records;
  }
  if (unframer.unfinished) throw fault("the file ends inside it");
}

interface Reading {
  form: Form;
  records: CapRecord[];
}

function chooseForm(name: string, head: Buffer, reals?: "ibm" | "ieee"): Form {
  const readings = readingsOf(head).filter(({ form }) => !reals || (form.numbers === "ibm") === (reals === "ibm"));
  if (readings.length === 0) throw new UsageError(`${name}: cannot be read with --reals ${reals}; leave that out`);
  const likely = readings.filter(({ records }) =>
    records.every(([, , , , , , sigma]) => sigma >= LEAST_SIGMA_METRES && sigma < MOST_SIGMA_METRES),
  );
  const left = likely.length > 0 ? likely : readings;
  if (left.every(({ form }) => form.numbers === left[0].form.numbers)) return left[0].form;
  throw new UsageError(
    `${name}: its cap records make sense with IBM reals and with IEEE ones; give --reals ibm or ieee`,
  );
}

/** The forms in which the first records make sense. */
function readingsOf(head: Buffer): Reading[] {
  return GEODYN_FORMS.map(parseForm).flatMap((form) => {
    const batch = new Unframer(form, RECORD_BYTES).push(head);
    const records = recordsOf(batch.records, form.numbers);
    const sound = !batch.fault && records.length > 0 && records.every(isPossible);
    return sound && (form.numbers !== "ibm" || isNormalised(batch.records)) ? [{ form, records }] : [];
  });
}

function recordsOf(bytes: Uint8Array, numbers: Numbers): CapRecord[] {
  const view = viewOf(bytes);
  const word = (at: number, real: boolean): number =>
    real ? readReal4(view, at, numbers) : view.getInt32(at, numbers === "le");
  return Array.from(
    { length: bytes.length / RECORD_BYTES },
    (_, record) => IS_REAL.map((real, index) => word(record * RECORD_BYTES + index * WORD_BYTES, real)) as CapRecord,
  );
}

function isPossible([longitude, latitude, height, column, row, pass, sigma]: CapRecord): boolean {
  const counted = [column, row, pass].every((index) => index >= 1) && column * row <= MOST_GRID_NODES && pass < 2 ** 24;
  return (
    counted &&
    Math.abs(longitude) <= 720 &&
    Math.abs(latitude) <= 90 &&
    Math.abs(height) < 1e5 &&
    sigma >= 0 &&
    sigma < 1e3
  );
}

/** An IBM real other than zero never starts its fraction with a zero digit. */
function isNormalised(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at += WORD_BYTES) {
    if (IS_REAL[(at % RECORD_BYTES) / WORD_BYTES] && (bytes[at] & 127) !== 0 && bytes[at + 1] < 16) return false;
  }
  return true;
}
