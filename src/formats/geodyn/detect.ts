import { errorAt } from "../../common/errors.js";
import { arcDegrees, METRES_PER_DEGREE } from "../../geodesy/sphere.js";
import { GEODYN_RECORD_BYTES as RECORD_BYTES } from "../../model/pass.js";
import { SECONDS_PER_DAY } from "../../model/time.js";
import { type Framing, formName, type Numbers } from "./forms.js";
import { readReal4, readReal8 } from "./reals.js";
import { Field, isDayFraction, placeFault, swapByteOrder, viewOf } from "./record.js";
import { isKnownSatellite } from "./satellites.js";
import { Unframer, WORD_BYTES } from "./unframe.js";

/** Where a framing would put the records. */
interface Candidate {
  framing: Framing;
  view: DataView;
  first: number;
  stride: number;
}

/** One way to read the head, with the records that make sense that way. */
interface Reading {
  framing: Framing;
  little: boolean;
  records: DataView[];
}

/**
 * The form of an archive from its first bytes, or undefined for anything that is not GEODYN.
 * Throws a DataError, which starts with `name`, for GEODYN records that cannot be read safely.
 */
export function detectGeodyn(head: Buffer, name = "input"): string | undefined {
  const reading = bestReading(head);
  if (!reading) return undefined;
  const { framing, little } = reading;
  const refuse = (cause: string): Error => errorAt(name, "first records", cause);
  if (framing === "fortran" && viewOf(head).getInt32(0, !little) === RECORD_BYTES) {
    throw refuse("the Fortran lengths and the GEODYN records differ in byte order; strip the lengths");
  }
  const reals = detectReals(reading);
  if (little) {
    if (reals === "ibm") throw refuse("little-endian GEODYN records hold IBM reals; use a copy that is not swapped");
    return formName({ framing, numbers: "le" });
  }
  // Segment words come from an IBM machine, and so do the reals unless they show otherwise.
  if (reals === undefined && (framing === "raw" || framing === "fortran")) {
    throw refuse("GEODYN reals could be IBM or IEEE; fill in the altimeter range, or give more records");
  }
  return formName({ framing, numbers: reals === "ieee" ? "be" : "ibm" });
}

/** Finds the framing and byte order under which most records make sense, judging by their integers alone. */
function bestReading(head: Buffer): Reading | undefined {
  const unframed = (framing: Framing): Candidate => {
    const { records } = new Unframer({ framing, numbers: "ibm" }).push(head);
    return { framing, view: viewOf(records), first: 0, stride: RECORD_BYTES };
  };
  const view = viewOf(head);
  // The fixed strides ignore the framing's words, so they still find the records when the first word is damaged.
  const candidates: Candidate[] = [
    unframed("vbs"),
    unframed("segments"),
    { framing: "raw", view, first: 0, stride: RECORD_BYTES },
    { framing: "fortran", view, first: WORD_BYTES, stride: RECORD_BYTES + 2 * WORD_BYTES },
    { framing: "vbs", view, first: 2 * WORD_BYTES, stride: RECORD_BYTES + WORD_BYTES },
    { framing: "segments", view, first: WORD_BYTES, stride: RECORD_BYTES + WORD_BYTES },
  ];
  let best: { candidate: Candidate; little: boolean; starts: number[] } | undefined;
  for (const candidate of candidates) {
    for (const little of [false, true]) {
      const starts = sensibleRecords(candidate, little);
      if (starts.length > (best?.starts.length ?? 0)) best = { candidate, little, starts };
    }
  }
  if (!best) return undefined;
  const { buffer, byteOffset } = best.candidate.view;
  const records = best.starts.map((start) => new DataView(buffer, byteOffset + start, RECORD_BYTES));
  return { framing: best.candidate.framing, little: best.little, records };
}

/**
 * The offsets of the records that make sense. A wrong stride hits a real record now and then, so none is returned
 * unless, up to some record, more than half make sense.
 */
function sensibleRecords({ view, first, stride }: Candidate, little: boolean): number[] {
  const sensible: number[] = [];
  const integer = (at: number): number => view.getInt32(at, little);
  let convincing = false;
  for (let at = first, index = 0; at + RECORD_BYTES <= view.byteLength; at += stride, index++) {
    const type = view.getInt16(at + Field.measurementType, little);
    if (!((type >= 40 && type < 50) || isKnownSatellite(integer(at + Field.satellite)))) continue;
    if (placeFault(integer(at + Field.day), integer(at + Field.latitude), integer(at + Field.longitude))) continue;
    sensible.push(at);
    convincing ||= 2 * sensible.length > index;
  }
  return convincing ? sensible : [];
}

/** Whether a record makes sense with these reals. The record before it gives a speed. */
type Clue = (record: DataView, numbers: Numbers, before: DataView | undefined) => boolean;

/*
 * The clues that tell IBM reals from IEEE ones, strongest first. Several are needed because a misread real is often
 * plausible: every IEEE fraction of a day is also an IBM one, and the IBM sigma 0.25 is the IEEE 3.0. A field that is
 * zero reads the same both ways, and leaves the decision to the next clue.
 */
const CLUES: Clue[] = [
  (record, numbers) => between(readReal8(record, Field.range, numbers), 1e5, 1e7),
  (record, numbers) => isDayFraction(readReal8(record, Field.dayFraction, numbers)),
  (record, numbers, before) => before !== undefined && between(metresPerSecond(before, record, numbers), 4500, 8500),
  (record, numbers) => between(readReal4(record, Field.sigma, numbers), 0.005, 10),
  // The nominal noise of GEOS-3 and of Seasat.
  (record, numbers) => [0.25, 0.1].some((sigma) => Math.abs(readReal4(record, Field.sigma, numbers) - sigma) < 1e-6),
];

/** Each record votes by the first clue that holds for one kind of real and not for the other. */
function detectReals({ records, little }: Reading): "ibm" | "ieee" | undefined {
  const bigEndian = little ? swapped(records) : records;
  let ibmLead = 0;
  for (const [index, record] of bigEndian.entries()) {
    const holds = (clue: Clue, numbers: Numbers): boolean => clue(record, numbers, bigEndian[index - 1]);
    const clue = CLUES.find((each) => holds(each, "ibm") !== holds(each, "be"));
    if (clue) ibmLead += holds(clue, "ibm") ? 1 : -1;
  }
  // A stray vote among many silent records is more likely damage than evidence.
  if (Math.abs(ibmLead) * 10 < records.length) return undefined;
  return ibmLead > 0 ? "ibm" : "ieee";
}

function swapped(records: DataView[]): DataView[] {
  const copy = new Uint8Array(records.length * RECORD_BYTES);
  for (const [index, { buffer, byteOffset }] of records.entries())
    copy.set(new Uint8Array(buffer, byteOffset, RECORD_BYTES), index * RECORD_BYTES);
  swapByteOrder(copy);
  return records.map((_, index) => new DataView(copy.buffer, index * RECORD_BYTES, RECORD_BYTES));
}

function metresPerSecond(from: DataView, to: DataView, numbers: Numbers): number {
  const [start, end] = [from, to].map((record) => ({
    days: record.getInt32(Field.day) + readReal8(record, Field.dayFraction, numbers),
    longitude: record.getInt32(Field.longitude) / 1e6,
    latitude: record.getInt32(Field.latitude) / 1e6,
  }));
  const metres = arcDegrees(start.longitude, start.latitude, end.longitude, end.latitude) * METRES_PER_DEGREE;
  return metres / (Math.abs(end.days - start.days) * SECONDS_PER_DAY);
}

function between(value: number, low: number, high: number): boolean {
  return value >= low && value <= high;
}
