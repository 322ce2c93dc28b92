import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { DataError, quietly } from "../common/errors.js";
import { mapEach } from "../common/iterate.js";
import { checksumOf } from "../formats/protobuf/checksum.js";
import { encodePassStream } from "../formats/protobuf/passes.js";
import {
  decodeManifest,
  emptyManifest,
  encodeManifest,
  filesOf,
  MANIFEST_NAME,
  type Manifest,
  SEGMENTS_NAME,
} from "../formats/store/manifest.js";
import { encodeIndex, type StoredPass } from "../formats/store/records.js";
import { withFileErrors } from "../io/files/errors.js";
import type { Pass } from "../model/pass.js";
import { FileWriter, syncFolder } from "./files.js";
import { CLAIM, Lock } from "./lock.js";
import { manifestBytes, requireStore, Store } from "./store.js";

const FILE_NAME = /^[0-9a-f]{16}\.(pb|index|cache)$/;

/** A pass's row before it has a place in a segment. */
export type PassFacts = Omit<StoredPass, "file" | "offset" | "length" | "checksum">;

/**
 * Lets `change` add files and alter the store's manifest, as the only writer. When this returns, the change is on the
 * disk. If it does not, the store is as it was before the change or after it.
 */
export async function changeStore<Result>(
  path: string,
  change: (transaction: Transaction) => Promise<Result>,
): Promise<Result> {
  // A newer version is refused before anything is written, even a claim.
  decodeManifest(manifestBytes(path), join(path, MANIFEST_NAME));
  const lock = await Lock.take(path);
  try {
    const transaction = new Transaction(Store.open(path), lock);
    try {
      transaction.begin();
      const result = await change(transaction);
      transaction.commit();
      return result;
    } catch (error) {
      throw lock.held ? error : lockLost(path);
    } finally {
      transaction.end();
    }
  } finally {
    lock.release();
  }
}

/** Makes an empty store, unless there is one or the folder holds anything else. */
export async function createStore(path: string): Promise<void> {
  const manifest = join(path, MANIFEST_NAME);
  if (existsSync(manifest)) return;
  const firstMade = withFileErrors(path, () => mkdirSync(resolve(path), { recursive: true }));
  if (withFileErrors(path, () => readdirSync(path)).some((name) => !CLAIM.test(name) && name !== "lost+found"))
    return requireStore(path);
  const lock = await Lock.take(path);
  try {
    if (existsSync(manifest)) return;
    replaceManifest(path, encodeManifest(emptyManifest()), lock);
    syncFolder(path);
    for (let made = resolve(path); firstMade && made.length >= firstMade.length; made = dirname(made))
      syncFolder(dirname(made));
  } finally {
    lock.release();
  }
}

export class Transaction {
  /** The store's own, to be altered. */
  readonly manifest: Manifest;
  private readonly folder: string;
  private readonly before: Buffer;
  private readonly writers: FileWriter[] = [];
  /** Files that the end of the transaction leaves without a use. */
  private obsolete: string[] = [];
  private readonly inherited: string[];

  constructor(
    readonly store: Store,
    private readonly lock: Lock,
  ) {
    this.manifest = store.manifest;
    this.folder = join(store.path, SEGMENTS_NAME);
    this.before = encodeManifest(this.manifest);
    this.inherited = filesOf(this.manifest).map(({ name }) => name);
  }

  readonly beat = (): void => this.lock.beat();

  /** Clears away what dead writers left. */
  begin(): void {
    if (withFileErrors(this.folder, () => mkdirSync(this.folder, { recursive: true }))) syncFolder(this.store.path);
    const named = new Set(this.inherited);
    const leftovers = readdirSync(this.folder).filter((name) => FILE_NAME.test(name) && !named.has(name));
    if (leftovers.length === 0) return;
    // With the lock still held after the listing, none of them is a later writer's.
    if (!this.lock.held) throw lockLost(this.store.path);
    // The manifest that dropped them may not have reached the disk yet.
    syncFolder(this.store.path);
    this.remove(leftovers);
  }

  newFile(extension: "pb" | "index" | "cache"): FileWriter {
    const path = join(this.folder, `${randomBytes(8).toString("hex")}.${extension}`);
    const writer = new FileWriter(path, this.beat);
    this.writers.push(writer);
    this.obsolete.push(writer.name);
    return writer;
  }

  async addSegment<Facts extends PassFacts>(passes: Facts[], read: (pass: Facts) => Pass): Promise<void> {
    if (passes.length === 0) return;
    const [stream, index] = [this.newFile("pb"), this.newFile("index")];
    const rows: StoredPass[] = [];
    const onMessage = (offset: number, message: Uint8Array): void => {
      const range = { file: stream.name, offset, length: message.length, checksum: checksumOf(message) };
      rows.push({ ...passes[rows.length], ...range });
    };
    const whole = mapEach(passes, (facts) => {
      const pass = read(facts);
      if (pass.crossTrackMetres) this.manifest.swaths = true;
      return pass;
    });
    for await (const chunk of encodePassStream(whole, { reuse: true, onMessage })) stream.append(chunk);
    const table = encodeIndex(rows, this.manifest);
    index.append(table);
    this.manifest.segments.push({ passes: stream.finish(), index: index.finish() });
    this.store.addIndex(table, stream.name);
  }

  removePass(id: number): void {
    if (this.store.passes.delete(id)) this.manifest.removed.push(id);
  }

  commit(): void {
    const { path } = this.store;
    const bytes = encodeManifest(this.manifest);
    if (!bytes.equals(this.before)) {
      syncFolder(this.folder);
      // From the rename until the sync, either manifest may be the one that survives, so no file may go.
      const made = this.obsolete;
      replaceManifest(path, bytes, this.lock, () => {
        this.obsolete = [];
      });
      syncFolder(path);
      const named = new Set(filesOf(this.manifest).map(({ name }) => name));
      this.obsolete = [...made, ...this.inherited].filter((name) => !named.has(name));
    } else {
      // What is acknowledged again may be the work of a writer that died before its last sync.
      syncFolder(path);
    }
  }

  end(): void {
    for (const writer of this.writers) quietly(() => writer.close());
    this.store.close();
    this.remove(this.obsolete);
  }

  /** A file that cannot be removed now is a leftover for the next writer. */
  private remove(names: string[]): void {
    for (const name of names) quietly(() => rmSync(join(this.folder, name)));
  }
}

function replaceManifest(store: string, bytes: Buffer, lock: Lock, beforeRename?: () => void): void {
  const writer = new FileWriter(join(lock.path, MANIFEST_NAME));
  try {
    writer.append(bytes);
    writer.finish();
  } finally {
    writer.close();
  }
  beforeRename?.();
  withFileErrors(store, () => renameSync(writer.path, join(store, MANIFEST_NAME)));
}

function lockLost(path: string): DataError {
  return new DataError(`${path}: another writer took the store while this one was silent; run the command again`);
}
