import protobuf from "protobufjs/minimal.js";
import { Pool } from "../../common/pool.js";
import { decodePass, writePass } from "../../formats/protobuf/pass-message.js";
import type { Pass } from "../../model/pass.js";
import type { PassSpill } from "../../stages/passes/spill.js";
import { ScratchFile } from "./scratch.js";

export const BYTES_PER_MEGABYTE = 1024 * 1024;

/** Keeps passes as messages: in memory up to a budget, and the rest on disk. Close it when done. */
export class SpillFile implements PassSpill {
  private readonly scratch = new ScratchFile();
  private readonly writer = protobuf.Writer.create();
  private readonly pool = new Pool();
  /** The first passes, until the budget is spent. */
  private held: Uint8Array[] = [];
  /** Where each later pass begins on disk, and where the last ends. */
  private edges = [0];

  constructor(private freeBytes: number) {}

  put(pass: Pass): number {
    // This is a view of the writer's buffer, which the next pass overwrites.
    const bytes = writePass(pass, this.writer.reset()).finish(true);
    this.freeBytes -= bytes.length;
    if (this.freeBytes >= 0) {
      const { buffer, offset } = this.pool.reserve(bytes.length);
      const copy = Buffer.from(buffer, offset, bytes.length);
      copy.set(bytes);
      this.held.push(copy);
    } else this.edges.push(this.scratch.append(bytes) + bytes.length);
    return this.count - 1;
  }

  get(spillIndex: number): Pass {
    const { held, edges } = this;
    const nth = spillIndex - held.length;
    return decodePass(nth < 0 ? held[spillIndex] : this.scratch.read(edges[nth], edges[nth + 1] - edges[nth]));
  }

  /** Every pass, in the order that they were put. */
  async *passes(): AsyncGenerator<Pass> {
    for (let spillIndex = 0; spillIndex < this.count; spillIndex++) yield this.get(spillIndex);
  }

  close(): void {
    this.scratch.close();
    [this.held, this.edges] = [[], [0]];
  }

  private get count(): number {
    return this.held.length + this.edges.length - 1;
  }
}
