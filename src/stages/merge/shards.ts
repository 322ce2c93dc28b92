import { createHash } from "node:crypto";
import { crc32 } from "node:zlib";
import * as z from "zod";
import type { BlockPosition, CapLayout } from "../../model/caps.js";
import { heightsKind, type Pass, passLabel, SAMPLE_COLUMNS } from "../../model/pass.js";
import type { Shard } from "../../model/shard.js";
import { help } from "../options/schema.js";

export const MOST_SHARDS = 10_000;

export const shardOptions = z.object({
  shard: z
    .string()
    .transform((text, context): Shard => {
      const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [0, 0];
      if (index >= 1 && index <= count && count <= MOST_SHARDS) return { index, count };
      const message = `expected I/N with I from 1 to N and N up to ${MOST_SHARDS}, as in 2/8`;
      context.addIssue({ code: "custom", message, input: text });
      return z.NEVER;
    })
    .optional()
    .meta(help("I/N", "do only share I of N, with I from 1 to N")),
});

/** Blocks go to the shards in turn, so that each shard gets a like share of water and of land. */
export function ownsBlock(shard: Shard | undefined, layout: CapLayout, block: BlockPosition): boolean {
  const blockColumns = Math.ceil(layout.grid.columns / layout.blockNodes);
  return !shard || (block.blockRow * blockColumns + block.blockColumn) % shard.count === shard.index - 1;
}

/** A short digest of plain data and typed arrays. It guards against mistakes, not against forgery. */
export function fingerprintOf(...values: unknown[]): string {
  const text = JSON.stringify(values, (_, value) => (ArrayBuffer.isView(value) ? checksumOf(value, 0) : value));
  return createHash("sha256").update(text).digest("hex").slice(0, 16);
}

/** A fingerprint of passes that does not depend on their order. */
export class PassFingerprint {
  private readonly checksums: number[] = [];

  add(pass: Pass): void {
    const columns: ArrayBufferView[] = SAMPLE_COLUMNS.map((name) => pass[name]);
    if (pass.crossTrackMetres) columns.push(pass.crossTrackMetres);
    this.checksums.push(
      columns.reduce((sum, column) => checksumOf(column, sum), crc32(passLabel(pass) + heightsKind(pass))),
    );
  }

  with(...settings: unknown[]): string {
    return fingerprintOf(
      this.checksums.toSorted((one, other) => one - other),
      ...settings,
    );
  }
}

function checksumOf({ buffer, byteOffset, byteLength }: ArrayBufferView, start: number): number {
  return byteLength === 0 ? start : crc32(new Uint8Array(buffer, byteOffset, byteLength), start);
}
