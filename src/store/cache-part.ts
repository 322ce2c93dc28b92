import type { ByteRange, CachePart } from "../formats/store/manifest.js";
import {
  type CachedPass,
  type CrossingsRecord,
  encodeCached,
  encodeCrossings,
  encodeRanges,
} from "../formats/store/records.js";
import type { FileWriter } from "./files.js";
import type { Store } from "./store.js";

/** One file of a cache: records, and then the tables that place them. */
export class PartWriter {
  readonly passes: CachedPass[] = [];
  private readonly blocks: ByteRange[] = [];

  constructor(readonly file: FileWriter) {}

  addPass(row: Omit<CachedPass, keyof ByteRange | "file">, record: Float64Array | Uint8Array): void {
    this.passes.push({ ...row, ...this.file.append(record), file: this.file.name });
  }

  copyPass(store: Store, pass: CachedPass): void {
    this.addPass(pass, store.reader(pass.file).bytes(pass));
  }

  addCrossings(record: CrossingsRecord): void {
    if (record.partners.length + record.faults.length > 0) this.blocks.push(this.file.append(encodeCrossings(record)));
  }

  finish(): CachePart {
    const edited = this.file.append(encodeCached(this.passes));
    const crossovers = this.file.append(encodeRanges(this.blocks));
    return { ...this.file.finish(), edited, crossovers };
  }
}
