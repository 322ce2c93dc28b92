import { type Pass, type PassFields, passOf, samplesAt } from "../../model/pass.js";

/** A pass without the views of its columns, which weigh half as much as a short pass's samples do. */
export interface PackedProfile {
  fields: PassFields;
  buffer: ArrayBufferLike;
  offset: number;
  count: number;
}

/** The columns must be those of one call of `allocateSamples`. */
export function packProfile(pass: Pass): PackedProfile {
  const { timeSeconds, longitudeDegrees, latitudeDegrees, heightMetres, sigmaMetres, rejection, ...rest } = pass;
  const fields = Object.fromEntries(Object.entries(rest).filter(([, value]) => value !== undefined)) as typeof rest;
  return { fields, buffer: timeSeconds.buffer, offset: timeSeconds.byteOffset, count: timeSeconds.length };
}

/** The passes' profiles. Each is viewed as a pass only while it is in use. */
export class Profiles {
  constructor(private readonly packed: PackedProfile[]) {}

  get length(): number {
    return this.packed.length;
  }

  /** What holds for each pass as a whole. */
  get fields(): PassFields[] {
    return this.packed.map(({ fields }) => fields);
  }

  at(pass: number): Pass {
    const { fields, buffer, offset, count } = this.packed[pass];
    return passOf(fields, samplesAt(buffer, offset, count));
  }

  map<Result>(resultOf: (profile: Pass, pass: number) => Result): Result[] {
    return this.packed.map((_, pass) => resultOf(this.at(pass), pass));
  }

  *entries(): Generator<[pass: number, profile: Pass]> {
    for (let pass = 0; pass < this.length; pass++) yield [pass, this.at(pass)];
  }
}
