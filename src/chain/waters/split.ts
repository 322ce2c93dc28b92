/* One reading of the input puts each water body's samples aside, in a file that holds them all. */
import { unbatched } from "../../common/batches.js";
import { addToList } from "../../common/lists.js";
import { Pool } from "../../common/pool.js";
import type { Tally } from "../../common/tally.js";
import { decodePassStream, encodePassStream } from "../../formats/protobuf/passes.js";
import { type Polygon, polygonFinder } from "../../geodesy/polygons.js";
import { type ReadOptions, readBatches } from "../../io/read.js";
import type { ReadInput } from "../../io/read-files.js";
import { BYTES_PER_MEGABYTE, SpillFile } from "../../io/spill-file.js";
import { type Pass, passBytes, selectSamples } from "../../model/pass.js";
import { PassGrouper } from "../../stages/read/group.js";
import type { RunOptions } from "../options.js";
import type { Setup } from "../setup.js";
import type { WaterBody } from "./water-bodies.js";

/** A stretch of the file, which is a whole stream of one water body's passes. */
export interface Stretch {
  offset: number;
  length: number;
}

/** The water bodies, and for each the stretches that hold its samples. */
export type Split = { water: WaterBody; stretches: Stretch[] }[];

/** Gives the bytes of the file, and notes their places in `split`. A sample in two outlines goes to both. */
export async function* splitByWater(
  setup: Setup,
  input: ReadInput,
  split: Split,
  tally: Tally,
): AsyncGenerator<Buffer> {
  const { options } = setup;
  const polygons = split.flatMap(({ water }) => water.outline);
  const owners = split.flatMap(({ water }, index) => water.outline.map(() => index));
  const polygonsAt = polygonFinder(polygons);
  const [held, pool] = [new Map<number, Pass[]>(), new Pool()];
  let [heldBytes, offset] = [0, 0];

  function hold(pass: Pass): void {
    const rowsByWater = new Map<number, number[]>();
    for (let row = 0; row < pass.timeSeconds.length; row++) {
      for (const polygon of polygonsAt(pass.longitudeDegrees[row], pass.latitudeDegrees[row]))
        if (rowsByWater.get(owners[polygon])?.at(-1) !== row) addToList(rowsByWater, owners[polygon], row);
    }
    for (const [water, rows] of rowsByWater) {
      const piece = selectSamples(pass, rows, pool);
      addToList(held, water, piece);
      heldBytes += passBytes(piece);
    }
  }

  async function* release(): AsyncGenerator<Buffer> {
    for (const [water, pieces] of held) {
      const start = offset;
      for await (const bytes of encodePassStream(oneByOne(pieces))) {
        offset += bytes.length;
        yield Buffer.from(bytes);
      }
      split[water].stretches.push({ offset: start, length: offset - start });
    }
    held.clear();
    heldBytes = 0;
  }

  // As in a store, passes without numbers stay so, since each water body numbers its own.
  for await (const pass of unbatched(
    readBatches(input, readingWithin(polygons, setup), tally, true, { unnumbered: true }),
  )) {
    hold(pass);
    if (heldBytes > (options.memory * BYTES_PER_MEGABYTE) / 8) yield* release();
  }
  yield* release();
}

/** The options that read the samples within the water bodies' outlines. */
export function readingWithin(outlines: Polygon[], { options, area }: Setup): ReadOptions {
  // The region has chosen the water bodies, and each is taken whole.
  return { ...options, region: undefined, gridRegion: options.region, area, outlines, unordered: true };
}

/** One water body's passes, from the bytes of its stretches, grouped and numbered as `run --polygon` would have them. */
export async function* passesOfWater(
  stretches: Iterable<Uint8Array>,
  options: RunOptions,
  tally: Tally,
): AsyncGenerator<Pass> {
  const spill = new SpillFile(0);
  const grouper = new PassGrouper({ ...options, unordered: true }, spill, tally);
  try {
    for (const { buffer, byteOffset, length } of stretches) {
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
