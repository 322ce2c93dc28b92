/* The tasks of a plan with `--waters` or `--waters-by`: one splits the input, the shards share the water bodies, and one writes the results. */
import { closeSync, openSync } from "node:fs";
import { Tally } from "../../common/tally.js";
import { withFileErrors } from "../../io/files/errors.js";
import { readExactly } from "../../io/spill/scratch.js";
import type { WatersResult } from "../../report/waters.js";
import type { Setup } from "../setup.js";
import { settingsFingerprint } from "../waters/fingerprints.js";
import type { Outcome } from "../waters/one-water.js";
import { writeWaters } from "../waters/results.js";
import { solveWaters } from "../waters/solve.js";
import { type Split, type StreamRange, splitByWater } from "../waters/split.js";
import { loadWaters, type WaterBody } from "../waters/water-bodies.js";
import type { Plan } from "./plan.js";
import { inputOf } from "./read-tasks.js";
import { type Job, type Notes, packed, readNotes, readPacked, resultPath, STREAM_FILE } from "./work-folder.js";

const SPLIT_TASK = { step: "split", index: 1 } as const;

export async function split({ plan, setup, writeStream }: Job): Promise<Notes> {
  const read = new Tally();
  const outlined = await loadWaters(plan.options, read);
  const split: Split = [];
  await writeStream(splitByWater(setup, await inputOf(plan), outlined, split, read));
  return { tallies: { read }, split };
}

/** Takes every Nth water body. Their outcomes stay in the work folder, since `--out` may change on resuming. */
export async function waters({ plan, setup, shard, writeStream }: Job): Promise<Notes> {
  const { split, tally } = splitOf(plan);
  const path = resultPath(plan, SPLIT_TASK, STREAM_FILE);
  const descriptor = withFileErrors(path, () => openSync(path, "r"));
  try {
    const samples = {
      split: split.filter((_, index) => shardOf(plan, index) === shard.index),
      read: ({ offset, length }: StreamRange): Uint8Array => readExactly(descriptor, offset, length),
      inputWarnings: tally.warnings,
    };
    await solveWaters(setup, samples, (water, outcome) => writeStream(packed(outcome), outcomeFile(water)));
  } finally {
    closeSync(descriptor);
  }
  return { tallies: {} };
}

export async function finishWaters(plan: Plan, setup: Setup): Promise<WatersResult> {
  const { split, tally } = splitOf(plan);
  const settings = await settingsFingerprint(plan.options);
  const shards = new Map(split.map(({ water }, index) => [water, shardOf(plan, index)]));
  return writeWaters(plan.out, { setup, settings, split, read: tally }, async (due, keep) => {
    for (const { water } of due) {
      const task = { step: "waters", index: shards.get(water) as number } as const;
      await keep(water, readPacked<Outcome>(plan, task, outcomeFile(water)));
    }
  });
}

function splitOf(plan: Plan): { split: Split; tally: Tally } {
  const { split, tallies } = readNotes(plan, SPLIT_TASK);
  return { split: split as Split, tally: tallies.read as Tally };
}

function shardOf({ shards }: Plan, waterIndex: number): number {
  return (waterIndex % shards) + 1;
}

function outcomeFile({ folder }: WaterBody): string {
  return `${folder}.outcome`;
}
