import { filledBy } from "../../common/batches.js";
import { type DataError, errorAt } from "../../common/errors.js";
import {
  allocateSamples,
  type GeodynRecords,
  type Pass,
  passOf,
  GEODYN_RECORD_BYTES as RECORD_BYTES,
  Rejection,
  type Samples,
  viewSamples,
} from "../../model/pass.js";
import { SECONDS_PER_DAY } from "../../model/time.js";
import type { DecodeLog, Source } from "../decoding/source.js";
import { type Numbers, parseForm } from "./forms.js";
import { readReal4, readReal8 } from "./reals.js";
import { EPOCH_DAY, Field, isDayFraction, placeFault, REJECTED_ELEVATION, viewOf } from "./record.js";
import { missionOfSatellite } from "./satellites.js";
import { Unframer } from "./unframe.js";

/**
 * Decodes an archive into pieces of passes. A piece is a run of records with one satellite and revolution, and also
 * ends at a bad record or the end of a chunk. The pieces of one batch are views of the same buffers.
 */
export async function* decodeGeodyn(source: Source, form: string, log: DecodeLog): AsyncGenerator<Pass[]> {
  const { framing, numbers } = parseForm(form);
  const unframer = new Unframer({ framing, numbers });
  let recordsBefore = 0;
  const errorIn = (row: number, offset: number, cause: string): DataError =>
    errorAt(source.name, `record ${recordsBefore + row + 1} (byte ${offset})`, cause);

  function decodeChunk(chunk: Buffer, pieces: Pass[]): void {
    const { records, offsets, fault } = unframer.push(chunk);
    const [view, samples] = [viewOf(records), allocateSamples(offsets.length)];
    for (let row = 0; row < offsets.length; ) {
      const run = decodeRun(view, numbers, row, samples);
      const { end, cause } = run;
      if (end > row) pieces.push(pieceOf(samples, { form, records }, row, run));
      if (cause !== undefined) log.badRecord(errorIn(end, offsets[end], `${cause}; mend or remove the record`));
      row = cause === undefined ? end : end + 1;
    }
    if (fault) {
      const cause = `${fault.cause}; the ${form} framing is broken, so copy the file again`;
      throw errorIn(offsets.length, fault.offset, cause);
    }
    recordsBefore += offsets.length;
  }

  for await (const chunk of source.chunks)
    for (const batch of filledBy<Pass>((pieces) => decodeChunk(chunk, pieces))) yield batch;
  if (unframer.unfinished) {
    log.badRecord(errorIn(0, unframer.bytesSeen, `the ${form} archive is cut short here; copy the file again`));
  }
}

function pieceOf(samples: Samples, { form, records }: GeodynRecords, start: number, run: Run): Pass {
  const mission = missionOfSatellite(run.satellite);
  const geodyn = { form, records: records.subarray(start * RECORD_BYTES, run.end * RECORD_BYTES) };
  return passOf(
    { mission, cycle: 0, number: run.revolution, sigmaEstimated: false, anomaly: false, geodyn },
    viewSamples(samples, start, run.end),
  );
}

interface Run {
  satellite: number;
  revolution: number;
  /** The first row that is not in the run. */
  end: number;
  /** What is wrong with that row, if a bad record ended the run. */
  cause: string | undefined;
}

function decodeRun(view: DataView, numbers: Numbers, start: number, samples: Samples): Run {
  const { timeSeconds, longitudeDegrees, latitudeDegrees, heightMetres, sigmaMetres, rejection } = samples;
  const little = numbers === "le";
  const satellite = view.getInt32(start * RECORD_BYTES + Field.satellite, little);
  const revolution = view.getInt32(start * RECORD_BYTES + Field.revolution, little);
  let cause: string | undefined;
  if (satellite < 0) cause = `satellite id ${satellite} is negative`;
  else if (revolution < 0) cause = `revolution ${revolution} is negative`;
  let row = start;
  for (; cause === undefined && row < rejection.length; row++) {
    const at = row * RECORD_BYTES;
    if (view.getInt32(at + Field.satellite, little) !== satellite) break;
    if (view.getInt32(at + Field.revolution, little) !== revolution) break;
    const day = view.getInt32(at + Field.day, little);
    const fraction = readReal8(view, at + Field.dayFraction, numbers);
    const latitude = view.getInt32(at + Field.latitude, little);
    const longitude = view.getInt32(at + Field.longitude, little);
    const sigma = readReal4(view, at + Field.sigma, numbers);
    const elevation = view.getInt32(at + Field.elevation, little);
    cause = placeFault(day, latitude, longitude);
    if (!(isDayFraction(fraction) && Number.isFinite(sigma))) cause ??= realsFault(fraction, sigma);
    if (cause !== undefined) break;
    timeSeconds[row] = (day - EPOCH_DAY) * SECONDS_PER_DAY + fraction * SECONDS_PER_DAY;
    longitudeDegrees[row] = longitude / 1e6;
    latitudeDegrees[row] = latitude / 1e6;
    heightMetres[row] = elevation / 1000;
    sigmaMetres[row] = sigma;
    if (sigma <= 0) sigmaMetres[row] = Number.NaN;
    if (elevation !== REJECTED_ELEVATION) continue;
    heightMetres[row] = Number.NaN;
    rejection[row] = Rejection.source;
  }
  return { satellite, revolution, end: row, cause };
}

function realsFault(dayFraction: number, sigma: number): string {
  if (!isDayFraction(dayFraction)) return `fraction of day ${dayFraction} is outside 0 to 1`;
  return `the standard deviation is ${sigma}`;
}
