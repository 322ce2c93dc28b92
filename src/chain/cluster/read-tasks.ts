/*
 * Each `read` task decodes and selects its share of the files. The next step groups the samples of all the shares, so a
 * pass that spans files is joined as it is on one machine.
 */
import { closeSync, fstatSync, openSync } from "node:fs";
import { Tally } from "../../common/tally.js";
import { withFileErrors } from "../../io/files/errors.js";
import type { Portion } from "../../io/passes/portions.js";
import { portionsOf, type ReadInput } from "../../io/passes/read-files.js";
import { readExactly } from "../../io/spill/scratch.js";
import { openInputs, openListed } from "../../store/sources.js";
import { isForManyWaters } from "../options.js";
import { readingFor } from "../waters/split.js";
import { loadWaters } from "../waters/water-bodies.js";
import { checkInputs, type Plan, shareOf } from "./plan.js";
import { damaged, type Job, type Notes, packed, resultPath, type Task, tasksOf, unpack } from "./work-folder.js";

/** Packed portions, each after its length. A length of zero ends the file. */
const PORTIONS_FILE = "portions.bin";
const LENGTH_BYTES = 4;

export async function read({ plan, setup, shard, writeStream }: Job): Promise<Notes> {
  const { options, area } = setup;
  const reading = isForManyWaters(options)
    ? readingFor(await loadWaters(options), setup)
    : { ...options, area, unordered: true };
  async function* records(): AsyncGenerator<Uint8Array> {
    for await (const portion of portionsOf(openListed(shareOf(plan, shard.index)), reading, new Tally())) {
      const record = Buffer.concat([Buffer.alloc(LENGTH_BYTES), ...packed(portion)]);
      record.writeUInt32LE(record.length - LENGTH_BYTES);
      yield record;
    }
    yield Buffer.alloc(LENGTH_BYTES);
  }
  await writeStream(records(), PORTIONS_FILE);
  // The portions carry the counts.
  return { tallies: {} };
}

/** What the `read` tasks gave or, in a plan without any, the inputs themselves. */
export async function inputOf(plan: Plan): Promise<ReadInput> {
  await checkInputs(plan);
  async function* portions(): AsyncGenerator<Portion> {
    for (const task of tasksOf(plan, "read")) yield* portionsFrom(plan, task);
  }
  return plan.readShards > 0 ? { portions: portions() } : openInputs(plan.inputs);
}

function* portionsFrom(plan: Plan, task: Task): Generator<Portion> {
  const path = resultPath(plan, task, PORTIONS_FILE);
  const descriptor = withFileErrors(path, () => openSync(path, "r"));
  try {
    const { size } = fstatSync(descriptor);
    let offset = 0;
    const next = (length: number): Buffer => {
      offset += length;
      if (offset > size) throw damaged(plan, task);
      return withFileErrors(path, () => readExactly(descriptor, offset - length, length));
    };
    for (let length = next(LENGTH_BYTES).readUInt32LE(); length > 0; length = next(LENGTH_BYTES).readUInt32LE())
      yield unpack<Portion>(plan, task, next(length));
    if (offset < size) throw damaged(plan, task);
  } finally {
    closeSync(descriptor);
  }
}
