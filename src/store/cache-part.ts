import type { CachePart, Place } from "../formats/store-manifest.js";
import {
  type CachedPass,
  type CrossingsRecord,
  encodeCached,
  encodeCrossings,
  encodePlaces,
  encodeRowPlaces,
  type RowPlace,
} from "../formats/store-records.js";
import type { FileWriter } from "./files.js";
import type { Store } from "./store.js";

/** One file of a cache: records, and then the tables that place them. */
export class PartWriter {
  readonly passes: CachedPass[] = [];
  private readonly blocks: Place[] = [];
  private readonly latticeRows: RowPlace[] = [];

  constructor(readonly file: FileWriter) {}

  addPass(row: Omit<CachedPass, keyof Place | "file">, record: Float64Array | Uint8Array): void {
    this.passes.push({ ...row, ...this.file.append(record), file: this.file.name });
  }

  copyPass(store: Store, pass: CachedPass): void {
    this.addPass(pass, store.reader(pass.file).bytes(pass));
  }

  addCrossings(record: CrossingsRecord): void {
    if (record.partners.length + record.faults.length > 0) this.blocks.push(this.file.append(encodeCrossings(record)));
  }

  addLatticeRow(row: number, bytes: Uint8Array): Place {
    const place = this.file.append(bytes);
    this.latticeRows.push({ ...place, row });
    return place;
  }

  finish(): CachePart {
    const edited = this.file.append(encodeCached(this.passes));
    const crossovers = this.file.append(encodePlaces(this.blocks));
    const lattice = this.latticeRows.length > 0 ? this.file.append(encodeRowPlaces(this.latticeRows)) : undefined;
    return { ...this.file.finish(), edited, crossovers, lattice };
  }
}
