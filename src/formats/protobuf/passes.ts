import protobuf from "protobufjs/minimal.js";
import { DataError } from "../../model/errors.js";
import { allocateSamples, GEODYN_RECORD_BYTES, NUMBER_COLUMNS, type Pass, passOf } from "../../model/pass.js";
import type { Source } from "../source.js";
import { columnBytes, copyColumn } from "./columns.js";
import { decodeStream, encodeStream } from "./framing.js";
import { altistream } from "./generated/messages.js";

/** Grown once, where a new writer would grow for every pass. */
const sharedWriter = protobuf.Writer.create();

export function encodePassStream(
  passes: AsyncIterable<Pass>,
  reuse = false,
  placed?: (offset: number, message: Uint8Array) => void,
): AsyncGenerator<Buffer> {
  return encodeStream(
    "passes",
    passes,
    (pass, writer) => altistream.Pass.encode(passMessage(pass), writer),
    reuse,
    placed,
  );
}

export function decodePassStream(source: Source): AsyncGenerator<Pass> {
  return decodeStream(source, "passes", () => decodePass);
}

export function encodePass(pass: Pass): Uint8Array {
  return altistream.Pass.encode(passMessage(pass), sharedWriter.reset()).finish();
}

export function decodePass(bytes: Uint8Array): Pass {
  return passOfMessage(altistream.Pass.decode(bytes));
}

export function passMessage(pass: Pass): altistream.Pass.$Properties {
  return {
    mission: pass.mission,
    cycle: pass.cycle,
    number: pass.number,
    sigmaEstimated: pass.sigmaEstimated,
    anomaly: pass.anomaly,
    geodyn: pass.geodyn,
    groundTrack: pass.groundTrack,
    rejection: pass.rejection,
    timeSeconds: columnBytes(pass.timeSeconds),
    longitudeDegrees: columnBytes(pass.longitudeDegrees),
    latitudeDegrees: columnBytes(pass.latitudeDegrees),
    heightMetres: columnBytes(pass.heightMetres),
    sigmaMetres: columnBytes(pass.sigmaMetres),
  };
}

export function passOfMessage(message: altistream.Pass): Pass {
  const { mission, cycle, number, sigmaEstimated, anomaly } = message;
  const count = message.rejection.length;
  const pass = passOf({ mission, cycle, number, sigmaEstimated, anomaly }, allocateSamples(count));
  pass.rejection.set(message.rejection);
  for (const name of NUMBER_COLUMNS) copyColumn(message[name], pass[name], name);
  if (message.geodyn) {
    const { form, records } = message.geodyn as altistream.GeodynRecords;
    if (records.length !== count * GEODYN_RECORD_BYTES)
      throw new DataError("the GEODYN records do not match the samples");
    pass.geodyn = { form, records };
  }
  if (message.groundTrack) {
    const { along, originDegrees, a, b, c, misfitDegrees } = message.groundTrack as altistream.GroundTrack;
    pass.groundTrack = { along: along === "latitude" ? along : "longitude", originDegrees, a, b, c, misfitDegrees };
  }
  checkSamples(pass);
  return pass;
}

/** A checksum shows that a message arrived whole, not that another program filled it well. */
function checkSamples(pass: Pass): void {
  if (pass.rejection.length === 0) throw new DataError("the pass has no samples");
  for (let row = 0; row < pass.rejection.length; row++) {
    const placed = Math.abs(pass.latitudeDegrees[row]) <= 90 && Math.abs(pass.longitudeDegrees[row]) <= 720;
    const measured = pass.rejection[row] !== 0 || Number.isFinite(pass.heightMetres[row]);
    if (!placed || !measured || !Number.isFinite(pass.timeSeconds[row])) {
      throw new DataError(`sample ${row + 1} has an impossible time, position or height`);
    }
  }
}
