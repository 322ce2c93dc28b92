import { crc32 } from "node:zlib";
import { DataError } from "../../common/errors.js";
import type { WaterName } from "../../model/water-name.js";

/** The newest version that this release reads. */
const STORE_VERSION = 3;
export const MANIFEST_NAME = "altistream.manifest";
export const SEGMENTS_NAME = "altistream.segments";

/** Bytes of a file, and their CRC-32. */
export interface ByteRange {
  offset: number;
  length: number;
  checksum: number;
}

export interface StoredFile {
  name: string;
  length: number;
  checksum: number;
}

/** A stream of passes as read, and the table of where each lies in it. */
export interface Segment {
  passes: StoredFile;
  index: StoredFile;
}

export interface CachePart extends StoredFile {
  /** The table of edited passes, and that of the blocks of crossovers. */
  edited: ByteRange;
  crossovers: ByteRange;
}

export interface Cache {
  /** Fingerprints of the settings that made it. */
  editing: string;
  crossing: string;
  /** Every pair of passes that a `PartnerRule` of this level or higher allows has been crossed. */
  level: number;
  parts: CachePart[];
}

/** A file that need not be read again. */
export interface IngestedFile {
  path: string;
  /** A fingerprint of its size, its time of change and the options that it was read with. */
  stamp: string;
  /** The first and last time of the samples that it gave, if any. */
  spanSeconds?: [number, number];
  /** The release that read it. Release 0.2.0 did not say. */
  release?: string;
}

/** All that a store is. A file that it does not name is a leftover. */
export interface Manifest {
  /** Ids are never used twice, so nothing cached for a pass can be taken for its replacement's. */
  nextId: number;
  /** The names that the indices refer to. A mission comes once for each of its beams and named water bodies. */
  missions: string[];
  /** The beam of each entry of `missions` that has one, by its position. */
  beams?: Record<number, string>;
  /** Likewise for the water bodies. */
  waters?: Record<number, WaterName>;
  /** Set once the store has held a swath. */
  swaths?: boolean;
  segments: Segment[];
  /** Ids of passes that still lie in a segment. */
  removed: number[];
  cache?: Cache;
  ingested: IngestedFile[];
}

export function emptyManifest(): Manifest {
  return { nextId: 0, missions: [], segments: [], removed: [], ingested: [] };
}

/**
 * Only a store with beams is of version 2, and one with named waters or swaths of 3. That keeps it from releases that
 * would misread them.
 */
export function versionOf({ beams, waters, swaths }: Manifest): number {
  return waters || swaths ? 3 : beams ? 2 : 1;
}

/** A line with the version and a checksum, and then JSON. */
export function encodeManifest(manifest: Manifest): Buffer {
  const body = Buffer.from(`${JSON.stringify(manifest)}\n`);
  return Buffer.concat([Buffer.from(`altistream store ${versionOf(manifest)} ${crc32(body)}\n`), body]);
}

export function decodeManifest(bytes: Buffer, name: string): Manifest {
  const [line = "", version, checksum] =
    /^altistream store (\d+)\b ?(.*)\n?/.exec(bytes.toString("latin1", 0, 64)) ?? [];
  if (Number(version) > STORE_VERSION) {
    throw new DataError(
      `${name}: store version ${version}, and this release reads up to ${STORE_VERSION}; upgrade altistream`,
    );
  }
  const body = bytes.subarray(line.length);
  if (!(Number(version) >= 1) || checksum !== String(crc32(body))) {
    throw storeDamage(name, "its checksum does not match");
  }
  const manifest: Manifest = JSON.parse(body.toString());
  if (versionOf(manifest) !== Number(version)) throw storeDamage(name, "its version does not match");
  return manifest;
}

export function filesOf({ segments, cache }: Manifest): StoredFile[] {
  return [...segments.flatMap(({ passes, index }) => [passes, index]), ...(cache?.parts ?? [])];
}

/** Only the cache is at fault, and the samples are whole. */
export class CacheDamage extends DataError {}

export function storeDamage(path: string, cause: string): DataError {
  return path.endsWith(".cache")
    ? new CacheDamage(`${path}: ${cause}, so the store's cache is damaged; altistream store compact drops it`)
    : new DataError(`${path}: ${cause}, so the store is damaged; restore a copy, or ingest into a new store`);
}
