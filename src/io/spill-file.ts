import { decodePass, encodePass } from "../formats/protobuf/pass-message.js";
import type { Pass } from "../model/pass.js";
import type { PassSpill } from "../stages/pass-spill.js";
import { ScratchFile } from "./scratch.js";

export const BYTES_PER_MEGABYTE = 1024 * 1024;

/** Keeps passes as messages: in memory up to a budget, and the rest on disk. Close it when done. */
export class SpillFile implements PassSpill {
  private readonly scratch = new ScratchFile();
  private readonly places: (Uint8Array | { offset: number; length: number })[] = [];

  constructor(private freeBytes: number) {}

  put(pass: Pass): number {
    const bytes = encodePass(pass);
    this.freeBytes -= bytes.length;
    return (
      this.places.push(this.freeBytes >= 0 ? bytes : { offset: this.scratch.append(bytes), length: bytes.length }) - 1
    );
  }

  get(spillIndex: number): Pass {
    const place = this.places[spillIndex];
    return decodePass(place instanceof Uint8Array ? place : this.scratch.read(place.offset, place.length));
  }

  /** Every pass, in the order that they were put. */
  async *passes(): AsyncGenerator<Pass> {
    for (let spillIndex = 0; spillIndex < this.places.length; spillIndex++) yield this.get(spillIndex);
  }

  close(): void {
    this.scratch.close();
  }
}
