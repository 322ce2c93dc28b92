import { DataError } from "../../common/errors.js";
import { builtFile } from "../../common/release.js";
import { coefficientCount, coefficientIndex, zeroCoefficients } from "../../geodesy/harmonics.js";
import { GRS80, type Potential } from "../../geodesy/normal-field.js";

/*
 * The build makes the embedded model, which is a disturbing potential on GRS80's GM and radius. The file is
 * little-endian. It holds the signature, a u16 version and a u16 degree, then the cosine coefficients as Float32,
 * order by order, and then the sine coefficients.
 */

export const EGM96_ASSET = builtFile("assets/egm96.bin");

const SIGNATURE = "EGMH";
const VERSION = 2;
const HEADER_BYTES = 8;
/** Each degree and order has one cosine and one sine coefficient. */
const PAIR_BYTES = 2 * Float32Array.BYTES_PER_ELEMENT;

export function decodeEgm96(bytes: Buffer, maxDegree = Number.POSITIVE_INFINITY): Potential {
  const known = bytes.length >= HEADER_BYTES && bytes.toString("latin1", 0, 4) === SIGNATURE;
  const storedDegree = known && bytes.readUInt16LE(4) === VERSION ? bytes.readUInt16LE(6) : Number.NaN;
  if (bytes.length !== HEADER_BYTES + PAIR_BYTES * coefficientCount(storedDegree)) {
    throw new DataError("egm96.bin: the embedded model is damaged or from another version; install altistream again");
  }
  const stored = new Float32Array(new Uint8Array(bytes.subarray(HEADER_BYTES)).buffer);
  const coefficients = zeroCoefficients(Math.min(storedDegree, maxDegree));
  for (let order = 0; order <= coefficients.maxDegree; order++) {
    const from = coefficientIndex(storedDegree, order, order);
    const to = coefficientIndex(coefficients.maxDegree, order, order);
    const end = from + coefficients.maxDegree + 1 - order;
    coefficients.cosine.set(stored.subarray(from, end), to);
    coefficients.sine.set(stored.subarray(stored.length / 2 + from, stored.length / 2 + end), to);
  }
  return { gravityConstant: GRS80.gravityConstant, radiusMetres: GRS80.radiusMetres, coefficients };
}

export function encodeEgm96({ maxDegree, cosine, sine }: Potential["coefficients"]): Buffer {
  const header = Buffer.alloc(HEADER_BYTES, SIGNATURE, "latin1");
  header.writeUInt16LE(VERSION, 4);
  header.writeUInt16LE(maxDegree, 6);
  return Buffer.concat([header, ...[cosine, sine].map((part) => Buffer.from(new Float32Array(part).buffer))]);
}
