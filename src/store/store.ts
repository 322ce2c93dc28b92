import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { DataError } from "../common/errors.js";
import { compareText } from "../common/text-order.js";
import { decodePass } from "../formats/protobuf/pass-message.js";
import {
  CacheDamage,
  decodeManifest,
  MANIFEST_NAME,
  type Manifest,
  SEGMENTS_NAME,
  type StoredFile,
  storeDamage,
} from "../formats/store/manifest.js";
import {
  type CachedPass,
  type CrossingsRecord,
  decodeCached,
  decodeCrossings,
  decodeEdited,
  decodeIndex,
  decodeRanges,
  type EditedRecord,
  type StoredPass,
} from "../formats/store/records.js";
import { withFileErrors } from "../io/files/errors.js";
import { type Pass, passLabel } from "../model/pass.js";
import { FileReader } from "./files.js";

/** A store as it was at one moment, whatever a writer does to it afterwards. Close it when done. */
export class Store {
  /** The passes that have not been removed, by id. */
  readonly passes = new Map<number, StoredPass>();
  private readonly readers = new Map<string, FileReader>();

  private constructor(
    readonly path: string,
    readonly manifest: Manifest,
  ) {}

  static open(path: string): Store {
    for (let bytes = manifestBytes(path); ; ) {
      const store = new Store(path, decodeManifest(bytes, join(path, MANIFEST_NAME)));
      try {
        store.load();
        // The cache's files are opened now too, but their damage matters only to those who use them.
        const lacking = store.manifest.cache?.parts.filter((part) => !store.opens(part)) ?? [];
        if (lacking.length === 0 || manifestBytes(path).equals(bytes)) return store;
      } catch (error) {
        if (manifestBytes(path).equals(bytes)) {
          store.close();
          throw error;
        }
      }
      // A writer has replaced the manifest and removed a file that the old one named.
      store.close();
      bytes = manifestBytes(path);
    }
  }

  inTimeOrder(): StoredPass[] {
    return [...this.passes.values()].sort(
      (one, other) => one.startSeconds - other.startSeconds || compareText(passLabel(one), passLabel(other)),
    );
  }

  read(pass: StoredPass): Pass {
    return decodePass(this.reader(pass.file).bytes(pass));
  }

  /** The cache's rows for the passes that have not been removed, by id. */
  cachedPasses(): Map<number, CachedPass> {
    const rows = new Map<number, CachedPass>();
    for (const { name, length, edited } of this.manifest.cache?.parts ?? [])
      for (const row of decodeCached(this.reader(name, length).numbers(edited), name))
        if (this.passes.has(row.id)) rows.set(row.id, row);
    return rows;
  }

  /** The row of a pass that is known to be in the store. */
  stored(id: number): StoredPass {
    return this.passes.get(id) as StoredPass;
  }

  /** Takes in the index of the segment `file`. */
  addIndex(table: Float64Array, file: string): void {
    for (const row of decodeIndex(table, this.manifest, file)) this.passes.set(row.id, row);
  }

  readEdited(pass: CachedPass): EditedRecord {
    return decodeEdited(this.reader(pass.file).numbers(pass));
  }

  /** The crossings of removed passes come too. */
  *cachedCrossings(): Generator<CrossingsRecord> {
    for (const { name, length, crossovers } of this.manifest.cache?.parts ?? []) {
      const reader = this.reader(name, length);
      for (const range of decodeRanges(reader.numbers(crossovers))) yield decodeCrossings(reader.numbers(range));
    }
  }

  reader(name: string, length?: number): FileReader {
    let reader = this.readers.get(name);
    if (!reader) {
      reader = new FileReader(join(this.path, SEGMENTS_NAME, name), length);
      this.readers.set(name, reader);
    }
    return reader;
  }

  close(): void {
    for (const reader of this.readers.values()) reader.close();
  }

  private load(): void {
    const { segments, removed } = this.manifest;
    for (const { passes, index } of segments) {
      this.reader(passes.name, passes.length);
      const reader = new FileReader(join(this.path, SEGMENTS_NAME, index.name), index.length);
      try {
        this.addIndex(reader.numbers({ ...index, offset: 0 }), passes.name);
      } finally {
        reader.close();
      }
    }
    for (const id of removed) this.passes.delete(id);
  }

  private opens({ name, length }: StoredFile): boolean {
    try {
      this.reader(name, length);
      return true;
    } catch (error) {
      if (error instanceof CacheDamage) return false;
      throw error;
    }
  }
}

/** Refuses a folder that has no manifest. */
export function requireStore(path: string): void {
  if (existsSync(join(path, MANIFEST_NAME))) return;
  if (withFileErrors(path, () => readdirSync(path)).includes(SEGMENTS_NAME))
    throw storeDamage(join(path, MANIFEST_NAME), "is missing");
  throw new DataError(`${path}: is not a store; altistream ingest makes one in a new or empty folder`);
}

export function manifestBytes(path: string): Buffer {
  requireStore(path);
  const manifest = join(path, MANIFEST_NAME);
  return withFileErrors(manifest, () => readFileSync(manifest));
}
