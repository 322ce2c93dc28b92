import { createHash, randomUUID } from "node:crypto";
import { createReadStream, existsSync, statSync } from "node:fs";
import { crc32 } from "node:zlib";
import type * as z from "zod";
import { release } from "../common/release.js";
import type { Reference } from "../geodesy/reference-field.js";
import { fileError } from "../io/files/errors.js";
import { type ReadOptions, readOptions } from "../io/passes/read.js";
import { heightsKind, NUMBER_COLUMNS, type Pass } from "../model/pass.js";
import { type CrossOptions, crossOptions } from "../stages/cross/options.js";
import { type EditOptions, editOptions } from "../stages/edit/options.js";
import { isPath } from "../stages/options/schema.js";
import { referenceOptions } from "../stages/options/shared.js";
import { waterNameOptions } from "../stages/read/water-names.js";

/** The options that a cache depends on. */
export type CacheOptions = EditOptions & CrossOptions & z.output<typeof referenceOptions>;

/** `partners` is left out: it chooses pairs, and the cache's level says which it has. */
export async function cacheFingerprints(options: CacheOptions): Promise<{ editing: string; crossing: string }> {
  // Another release may edit or cross otherwise.
  const { version } = release();
  return {
    editing: hashOf([version, await settingsOf({ ...editOptions.shape, ...referenceOptions.shape }, options)]),
    crossing: hashOf(await settingsOf(crossOptions.shape, { ...options, partners: undefined })),
  };
}

export async function readingFingerprint(options: Omit<ReadOptions, "unordered">): Promise<string> {
  return hashOf(
    await settingsOf({ ...readOptions.shape, ...waterNameOptions.shape }, { ...options, unordered: undefined }),
  );
}

/** A checksum of all that editing sees of a pass. The reference is sampled, since `--region` may be what places its grid. */
export function passDigest(pass: Pass, reference: Reference): number {
  const geoid = reference.geoidAt(pass.longitudeDegrees[0], pass.latitudeDegrees[0]);
  const kind = heightsKind(pass) && ` ${heightsKind(pass)} ${reference.tideSystem}`;
  let digest = crc32(pass.rejection, crc32(`${pass.sigmaEstimated} ${geoid.toFixed(6)}${kind}`));
  for (const name of NUMBER_COLUMNS) digest = crc32(pass[name], digest);
  if (pass.crossTrackMetres) digest = crc32(pass.crossTrackMetres, digest);
  return pass.uncalibrated ? crc32("uncalibrated", digest) : digest;
}

export function hashOf(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 24);
}

/** The values of these options, with each file's content in place of its path. */
async function settingsOf(shape: Record<string, z.ZodType>, options: object): Promise<Record<string, unknown>> {
  const settings: Record<string, unknown> = {};
  for (const key of Object.keys(shape).sort()) {
    const value = (options as Record<string, unknown>)[key];
    settings[key] = isPath(shape[key], value) ? await contentOf(value) : value;
  }
  return settings;
}

/** A grid may be named as `FILE?part`. A pipe cannot be read twice, so it matches nothing. */
export async function contentOf(path: string): Promise<string> {
  const [, file = path, part = ""] = (!existsSync(path) && /^(.+)\?([^?]+)$/.exec(path)) || [];
  try {
    if (!statSync(file).isFile()) return randomUUID();
    const hash = createHash("sha256").update(part);
    for await (const chunk of createReadStream(file, { highWaterMark: 1 << 20 })) hash.update(chunk);
    return hash.digest("hex");
  } catch (error) {
    throw fileError(file, error);
  }
}
