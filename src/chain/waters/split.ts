/* One reading of the input puts each water body's samples aside, in a file that holds them all. */
import { createHash, type Hash } from "node:crypto";
import { unbatched } from "../../common/batches.js";
import { addToList } from "../../common/lists.js";
import { Pool } from "../../common/pool.js";
import type { Tally } from "../../common/tally.js";
import { decodePassStream, encodePassStream } from "../../formats/protobuf/passes.js";
import { type ReadOptions, readBatches } from "../../io/passes/read.js";
import type { ReadInput } from "../../io/passes/read-files.js";
import { BYTES_PER_MEGABYTE, SpillFile } from "../../io/spill/spill-file.js";
import { type Pass, passBytes, selectSamples } from "../../model/pass.js";
import { PassGrouper } from "../../stages/read/group.js";
import type { RunOptions } from "../options.js";
import type { Setup } from "../setup.js";
import { nameSorter, outlineSorter } from "./sorters.js";
import type { WaterBody } from "./water-bodies.js";

/** A range of the file, which is a whole stream of one water body's passes. */
export interface StreamRange {
  offset: number;
  length: number;
}

/** The water bodies, and for each the ranges that hold its samples. Their hash does not depend on where they are cut. */
export type Split = { water: WaterBody; ranges: StreamRange[]; samplesHash?: string }[];

/**
 * Gives the bytes of the file, and at its end fills `split` with their places. `outlined` are the water bodies of
 * `--waters`. Without them, the input names its own.
 */
export async function* splitByWater(
  setup: Setup,
  input: ReadInput,
  outlined: WaterBody[] | undefined,
  split: Split,
  tally: Tally,
): AsyncGenerator<Buffer> {
  const { options } = setup;
  const sorter = outlined ? outlineSorter(outlined) : nameSorter(options.watersBy as string, options.region, tally);
  const [held, ranges, pool] = [new Map<WaterBody, Pass[]>(), new Map<WaterBody, StreamRange[]>(), new Pool()];
  const hashes = new Map<WaterBody, Hash>();
  let [heldBytes, offset] = [0, 0];

  function hold(pass: Pass): void {
    for (const [water, rows] of sorter.rowsByWater(pass)) {
      const piece = selectSamples({ ...pass, water: undefined }, rows, pool);
      addToList(held, water, piece);
      heldBytes += passBytes(piece);
    }
  }

  async function* release(): AsyncGenerator<Buffer> {
    for (const [water, pieces] of held) {
      const [start, hash] = [offset, hashes.get(water) ?? createHash("sha256")];
      hashes.set(water, hash);
      const onMessage = (_: number, message: Uint8Array) => hash.update(message);
      for await (const bytes of encodePassStream(oneByOne(pieces), { onMessage })) {
        offset += bytes.length;
        yield Buffer.from(bytes);
      }
      addToList(ranges, water, { offset: start, length: offset - start });
    }
    held.clear();
    heldBytes = 0;
  }

  // As in a store, passes without numbers stay so, since each water body numbers its own.
  const intake = { unnumbered: true, keepWaterNames: !outlined };
  for await (const pass of unbatched(readBatches(input, readingFor(outlined, setup), tally, true, intake))) {
    hold(pass);
    if (heldBytes > (options.memory * BYTES_PER_MEGABYTE) / 8) yield* release();
  }
  yield* release();
  for (const water of sorter.finish())
    split.push({ water, ranges: ranges.get(water) ?? [], samplesHash: hashes.get(water)?.digest("hex") });
}

/** The options that read the samples of many water bodies, within their outlines if they have any. */
export function readingFor(outlined: WaterBody[] | undefined, { options, area }: Setup): ReadOptions {
  const outlines = outlined?.flatMap(({ outline }) => outline);
  // The region chooses the water bodies, and each is taken whole.
  return { ...options, region: undefined, gridRegion: options.region, area, outlines, unordered: true };
}

/** One water body's passes, from its streams, grouped and numbered as `run --polygon` would have them. */
export async function* passesOfWater(
  streams: Iterable<Uint8Array>,
  options: RunOptions,
  tally: Tally,
): AsyncGenerator<Pass> {
  const spill = new SpillFile(0);
  const grouper = new PassGrouper({ ...options, unordered: true }, spill, tally);
  try {
    for (const { buffer, byteOffset, length } of streams) {
      const chunks = oneByOne([Buffer.from(buffer, byteOffset, length)]);
      for await (const piece of decodePassStream({ name: "the samples that were put aside", chunks })) {
        const passes: Pass[] = [];
        tally.count("samplesIn", piece.timeSeconds.length);
        grouper.add(piece, passes);
        yield* passes;
      }
    }
    for (const passes of grouper.end()) yield* passes;
  } finally {
    spill.close();
  }
}

export async function* oneByOne<Item>(items: Iterable<Item>): AsyncGenerator<Item> {
  yield* items;
}
