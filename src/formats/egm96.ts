import { coefficientCount, coefficientIndex, zeroCoefficients } from "../geodesy/harmonics.js";
import { GRS80, type Potential } from "../geodesy/normal-field.js";
import { DataError } from "../model/errors.js";

/*
 * The embedded model, which the build makes: a disturbing potential on GRS80's GM and radius. Little-endian:
 * the signature, u16 version, u16 degree, then a Float32 cosine and sine for each coefficient, order by order.
 */

/** The same place from src/formats and from dist/formats. */
export const EGM96_ASSET = new URL("../../dist/assets/egm96.bin", import.meta.url);

const SIGNATURE = "EGMH";
const VERSION = 1;
const HEADER_BYTES = 8;
const PAIR_BYTES = 8;

export function decodeEgm96(bytes: Buffer, maxDegree = Number.POSITIVE_INFINITY): Potential {
  const known = bytes.length >= HEADER_BYTES && bytes.toString("latin1", 0, 4) === SIGNATURE;
  const storedDegree = known && bytes.readUInt16LE(4) === VERSION ? bytes.readUInt16LE(6) : Number.NaN;
  if (bytes.length !== HEADER_BYTES + PAIR_BYTES * coefficientCount(storedDegree)) {
    throw new DataError("egm96.bin: the embedded model is damaged or from another version; install altistream again");
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset + HEADER_BYTES);
  const coefficients = zeroCoefficients(Math.min(storedDegree, maxDegree));
  let index = 0;
  for (let order = 0; order <= coefficients.maxDegree; order++) {
    let offset = PAIR_BYTES * coefficientIndex(storedDegree, order, order);
    for (let degree = order; degree <= coefficients.maxDegree; degree++, index++, offset += PAIR_BYTES) {
      coefficients.cosine[index] = view.getFloat32(offset, true);
      coefficients.sine[index] = view.getFloat32(offset + 4, true);
    }
  }
  return { gravityConstant: GRS80.gravityConstant, radiusMetres: GRS80.radiusMetres, coefficients };
}

export function encodeEgm96({ maxDegree, cosine, sine }: Potential["coefficients"]): Buffer {
  const bytes = Buffer.alloc(HEADER_BYTES + PAIR_BYTES * cosine.length);
  bytes.write(SIGNATURE, "latin1");
  bytes.writeUInt16LE(VERSION, 4);
  bytes.writeUInt16LE(maxDegree, 6);
  for (let index = 0; index < cosine.length; index++) {
    bytes.writeFloatLE(cosine[index], HEADER_BYTES + PAIR_BYTES * index);
    bytes.writeFloatLE(sine[index], HEADER_BYTES + PAIR_BYTES * index + 4);
  }
  return bytes;
}
