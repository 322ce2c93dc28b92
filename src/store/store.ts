import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { DataError } from "../common/errors.js";
import { mapEach } from "../common/iterate.js";
import { compareText } from "../common/text-order.js";
import { decodePass } from "../formats/protobuf/pass-message.js";
import { encodePassStream } from "../formats/protobuf/passes.js";
import type { Source } from "../formats/source.js";
import {
  CacheDamage,
  decodeManifest,
  MANIFEST_NAME,
  type Manifest,
  SEGMENTS_NAME,
  type StoredFile,
  storeDamage,
} from "../formats/store-manifest.js";
import {
  CACHED_FIELDS,
  type CachedPass,
  type CrossingsRecord,
  cachedPassAt,
  decodeCrossings,
  decodeEdited,
  decodePlaces,
  type EditedRecord,
  INDEX_FIELDS,
  type StoredPass,
  storedPassAt,
} from "../formats/store-records.js";
import { withFileErrors } from "../io/file-errors.js";
import { type Pass, passLabel } from "../model/pass.js";
import { type Arena, FileReader } from "./files.js";
import { Rows } from "./rows.js";

/** A store as an input: its passes as a stream, for any command, and the store itself for one that can use its cache. */
export interface StoreSource extends Source {
  store: Store;
}

export function storeSource(path: string): StoreSource {
  const store = Store.open(path);
  return { name: path, store, chunks: encodePassStream(mapEach(store.inTimeOrder(), (pass) => store.read(pass))) };
}

/** A store as it was at one moment, whatever a writer does to it afterwards. Each holder closes it. */
export class Store {
  /** The passes that have not been removed, by id. */
  readonly passes = new Rows<StoredPass>(INDEX_FIELDS);
  private readonly readers = new Map<string, FileReader>();
  private holders = 1;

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

  /** The cache's rows for passes that have not been removed. */
  cachedPasses(): Rows<CachedPass> {
    const rows = new Rows<CachedPass>(CACHED_FIELDS);
    for (const { name, length, edited } of this.manifest.cache?.parts ?? []) {
      const table = this.reader(name, length).numbers(edited);
      rows.addTable(table, (at) => cachedPassAt(table, at, name), this.passes);
    }
    return rows;
  }

  /** Takes in the index of the segment `file`. */
  addIndex(table: Float64Array, file: string): void {
    const { missions } = this.manifest;
    this.passes.addTable(table, (at) => storedPassAt(table, at, missions, file));
  }

  readEdited(pass: CachedPass, arena?: Arena): EditedRecord {
    return decodeEdited(this.reader(pass.file).numbers(pass, arena));
  }

  /** Those of removed passes come too. */
  *cachedCrossings(): Generator<CrossingsRecord> {
    for (const { name, length, crossovers } of this.manifest.cache?.parts ?? []) {
      const reader = this.reader(name, length);
      for (const place of decodePlaces(reader.numbers(crossovers))) yield decodeCrossings(reader.numbers(place));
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

  hold(): this {
    this.holders++;
    return this;
  }

  close(): void {
    if (--this.holders === 0) for (const reader of this.readers.values()) reader.close();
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
