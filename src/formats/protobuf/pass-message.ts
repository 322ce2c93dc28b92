import protobuf, { type Reader } from "protobufjs/minimal.js";
import { DataError } from "../../common/errors.js";
import {
  allocateSamples,
  GEODYN_RECORD_BYTES,
  type GeodynRecords,
  type GroundTrack,
  NUMBER_COLUMNS,
  type Pass,
  passOf,
} from "../../model/pass.js";
import { type ItemEncoder, type Room, roomOf } from "./frame-writer.js";
import { altistream } from "./generated/messages.js";
import { decodeName, encodeName } from "./names.js";
import { delimitedBytes, fieldBytes, putBytes, putField, zigzag } from "./wire.js";

/*
 * The Pass message of proto/altistream.proto. The generated code makes a view for each column, and on passes of 60
 * samples that takes twice as long as this. A test holds the two to the same bytes.
 */

/** Each is (field << 3) | wire type. The five columns of numbers follow each other. */
const [MISSION, CYCLE, NUMBER, FIRST_COLUMN, REJECTION] = [0x0a, 0x10, 0x18, 0x22, 0x4a];
const [SIGMA_ESTIMATED, ANOMALY, GEODYN, GROUND_TRACK] = [0x50, 0x58, 0x62, 0x6a];
const [FORM, RECORDS] = [0x0a, 0x12];

const NO_BYTES = new Uint8Array(0);

export const writePass: ItemEncoder<Pass> = (pass, room) => {
  const { timeSeconds, longitudeDegrees, latitudeDegrees, heightMetres, sigmaMetres, geodyn, groundTrack } = pass;
  const columns = [timeSeconds, longitudeDegrees, latitudeDegrees, heightMetres, sigmaMetres];
  const mission = encodeName(pass.mission);
  const form = geodyn ? encodeName(geodyn.form) : NO_BYTES;
  const geodynBytes = geodyn ? delimitedBytes(form.length) + delimitedBytes(geodyn.records.length) : 0;
  const track = groundTrack ? altistream.GroundTrack.encode(groundTrack).finish() : NO_BYTES;
  let length = delimitedBytes(mission.length) + fieldBytes(zigzag(pass.cycle)) + fieldBytes(zigzag(pass.number));
  for (const column of columns) length += delimitedBytes(8 * column.length);
  length += delimitedBytes(pass.rejection.length) + (pass.sigmaEstimated ? 2 : 0) + (pass.anomaly ? 2 : 0);
  length += delimitedBytes(geodynBytes) + delimitedBytes(track.length);

  const { bytes, view, start } = room(length);
  let at = putBytes(bytes, start, MISSION, mission);
  at = putField(bytes, at, CYCLE, zigzag(pass.cycle));
  at = putField(bytes, at, NUMBER, zigzag(pass.number));
  for (let place = 0; place < columns.length; place++) {
    const column = columns[place];
    at = putField(bytes, at, FIRST_COLUMN + 8 * place, 8 * column.length);
    for (let row = 0; row < column.length; row++, at += 8) view.setFloat64(at, column[row], true);
  }
  at = putBytes(bytes, at, REJECTION, pass.rejection);
  at = putField(bytes, at, SIGMA_ESTIMATED, pass.sigmaEstimated ? 1 : 0);
  at = putField(bytes, at, ANOMALY, pass.anomaly ? 1 : 0);
  if (geodyn) {
    at = putBytes(bytes, putField(bytes, at, GEODYN, geodynBytes), FORM, form);
    at = putBytes(bytes, at, RECORDS, geodyn.records);
  }
  if (groundTrack) putBytes(bytes, at, GROUND_TRACK, track);
};

export function encodePass(pass: Pass): Uint8Array {
  let made: Room | undefined;
  writePass(pass, (length) => {
    made = roomOf(Buffer.allocUnsafe(length));
    return made;
  });
  return (made as Room).bytes;
}

/** Where each column, and then the rejections, start and end in the message in hand. */
const spans = new Int32Array(2 * NUMBER_COLUMNS.length + 2);

/** The pass's GEODYN records are a view of `message`. All else is copied. */
export function decodePass(message: Uint8Array): Pass {
  const reader = new protobuf.Reader(message);
  const view = new DataView(message.buffer, message.byteOffset, message.length);
  const name: Parameters<typeof passOf>[0] = {
    mission: "",
    cycle: 0,
    number: 0,
    sigmaEstimated: false,
    anomaly: false,
    geodyn: undefined,
    groundTrack: undefined,
  };
  for (let place = 0; place < spans.length; place++) spans[place] = 0;
  while (reader.pos < reader.len) {
    const tag = reader.tag();
    if (tag >= FIRST_COLUMN && tag <= REJECTION && (tag & 7) === 2) {
      const length = reader.uint32();
      spans[(tag - FIRST_COLUMN) >> 2] = reader.pos;
      spans[((tag - FIRST_COLUMN) >> 2) + 1] = reader.skip(length).pos;
    } else if (tag === MISSION) name.mission = decodeName(reader);
    else if (tag === CYCLE) name.cycle = reader.sint32();
    else if (tag === NUMBER) name.number = reader.sint32();
    else if (tag === SIGMA_ESTIMATED) name.sigmaEstimated = reader.bool();
    else if (tag === ANOMALY) name.anomaly = reader.bool();
    else if (tag === GEODYN) name.geodyn = readGeodyn(reader, view);
    else if (tag === GROUND_TRACK) name.groundTrack = readGroundTrack(reader);
    else reader.skipType(tag & 7, 0, tag >>> 3);
  }
  const count = spans[11] - spans[10];
  const pass = passOf(name, allocateSamples(count));
  readColumn(view, 0, pass.timeSeconds);
  readColumn(view, 1, pass.longitudeDegrees);
  readColumn(view, 2, pass.latitudeDegrees);
  readColumn(view, 3, pass.heightMetres);
  readColumn(view, 4, pass.sigmaMetres);
  for (let row = 0, at = spans[10]; row < count; row++) pass.rejection[row] = message[at + row];
  checkPass(pass);
  return pass;
}

function readColumn(view: DataView, place: number, column: Float64Array): void {
  const start = spans[2 * place];
  const found = (spans[2 * place + 1] - start) / 8;
  if (found !== column.length)
    throw new DataError(`${NUMBER_COLUMNS[place]} has ${found} values, where ${column.length} were expected`);
  for (let row = 0; row < column.length; row++) column[row] = view.getFloat64(start + 8 * row, true);
}

function readGeodyn(reader: Reader, view: DataView): GeodynRecords {
  const geodyn: GeodynRecords = { form: "", records: NO_BYTES };
  const end = reader.uint32() + reader.pos;
  while (reader.pos < end) {
    const tag = reader.tag();
    if (tag === FORM) geodyn.form = decodeName(reader);
    else if (tag === RECORDS) {
      const length = reader.uint32();
      geodyn.records = new Uint8Array(view.buffer, view.byteOffset + reader.skip(length).pos - length, length);
    } else reader.skipType(tag & 7, 0, tag >>> 3);
  }
  if (reader.pos > end) throw new DataError("the GEODYN records run past their end");
  return geodyn;
}

function readGroundTrack(reader: Reader): GroundTrack {
  const { along, originDegrees, a, b, c, misfitDegrees } = altistream.GroundTrack.decode(reader, reader.uint32());
  return { along: along === "latitude" ? along : "longitude", originDegrees, a, b, c, misfitDegrees };
}

/** A checksum shows that a message arrived whole, not that another program filled it well. */
function checkPass({ timeSeconds, longitudeDegrees, latitudeDegrees, heightMetres, rejection, geodyn }: Pass): void {
  if (geodyn && geodyn.records.length !== rejection.length * GEODYN_RECORD_BYTES)
    throw new DataError("the GEODYN records do not match the samples");
  if (rejection.length === 0) throw new DataError("the pass has no samples");
  for (let row = 0; row < rejection.length; row++) {
    const placed = Math.abs(latitudeDegrees[row]) <= 90 && Math.abs(longitudeDegrees[row]) <= 720;
    const measured = rejection[row] !== 0 || Number.isFinite(heightMetres[row]);
    if (!placed || !measured || !Number.isFinite(timeSeconds[row])) {
      throw new DataError(`sample ${row + 1} has an impossible time, position or height`);
    }
  }
}
