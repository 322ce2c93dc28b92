import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { crc32 } from "node:zlib";
import { DataError } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import { type Folder, writeFolderWhole } from "../../io/outputs.js";
import type { RunResult, StageName, Tallies } from "../run.js";
import type { Plan } from "./plan.js";

const NOTES_FILE = "notes.bin";

/** In the order that they run. */
export const STEPS = ["edit", "cross", "join", "adjust", "grid", "finish"] as const;
export type Step = (typeof STEPS)[number];

export interface Task {
  step: Step;
  /** From 1. A step that is not sharded has only 1. */
  index: number;
}

/** What a task learnt beside its files. */
export type Notes = Partial<Pick<RunResult, "region" | "noGrid" | "covariance">> & { tallies: Partial<Tallies> };

export function tasksOf({ shards }: Plan, step: Step): Task[] {
  return Array.from({ length: step === "cross" || step === "grid" ? shards : 1 }, (_, at) => ({ step, index: at + 1 }));
}

/** A task's folder appears whole or not at all, so it is its own mark of success. `finish` has none, and is always due. */
export function isDone(plan: Plan, task: Task): boolean {
  return existsSync(resultPath(plan, task, NOTES_FILE));
}

export function resultPath({ work }: Plan, { step, index }: Task, file = ""): string {
  return join(work, `${step}-${index}`, file);
}

/** The notes are asked for last, when writing the files has filled the tallies. */
export async function writeResult(plan: Plan, task: Task, files: Folder, notes: () => Notes): Promise<void> {
  function* content(): Generator<Uint8Array> {
    const bytes = serialize(notes());
    yield checksumOf(bytes);
    yield bytes;
  }
  await writeFolderWhole(resultPath(plan, task), { ...files, [NOTES_FILE]: content() });
}

export function readNotes(plan: Plan, task: Task): Notes {
  const bytes = readFileSync(resultPath(plan, task, NOTES_FILE));
  if (checksumOf(bytes.subarray(4)).equals(bytes.subarray(0, 4))) return deserialize(bytes.subarray(4));
  throw new DataError(`${resultPath(plan, task)}: is damaged; remove it, and resume`);
}

/** Adds the tallies in a task's notes to those of the run. */
export function addTallies(tallies: Tallies, notes: Notes): void {
  for (const [stage, { counts, rejected, warnings }] of Object.entries(notes.tallies) as [StageName, Tally][]) {
    for (const [name, count] of Object.entries(counts)) tallies[stage].count(name, count);
    for (const [reason, count] of Object.entries(rejected)) tallies[stage].reject(reason, count);
    for (const warning of warnings) tallies[stage].warn(warning);
  }
}

function checksumOf(bytes: Uint8Array): Buffer {
  return Buffer.from(crc32(bytes).toString(16).padStart(8, "0"), "hex");
}
