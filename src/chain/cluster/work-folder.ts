import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { crc32 } from "node:zlib";
import { DataError } from "../../common/errors.js";
import type { Content } from "../../io/files/content.js";
import { withFileErrors } from "../../io/files/errors.js";
import { makeFolderWhole } from "../../io/files/outputs.js";
import type { Covariance } from "../../model/covariance.js";
import type { Tallies } from "../../model/run-result.js";
import type { Shard } from "../../model/shard.js";
import { isForManyWaters } from "../options.js";
import type { EditFindings } from "../phases.js";
import type { Setup } from "../setup.js";
import type { Split } from "../waters/split.js";
import type { Plan } from "./plan.js";

export const STREAM_FILE = "stream.pb";
const NOTES_FILE = "notes.bin";

/** In the order that they run. A plan for many water bodies has only the first and the last three. */
export const STEPS = ["read", "edit", "cross", "join", "adjust", "grid", "split", "waters", "finish"] as const;
const SHARDED_STEPS: Step[] = ["cross", "grid", "waters"];
export type Step = (typeof STEPS)[number];

export interface Task {
  step: Step;
  /** From 1. A step that is not sharded has only 1. */
  index: number;
}

/** What a task works with. */
export interface Job {
  plan: Plan;
  setup: Setup;
  shard: Shard;
  writeStream(content: Content, file?: string): Promise<void>;
}

/** What a task learnt beside its stream. */
export interface Notes {
  tallies: Partial<Tallies>;
  findings?: EditFindings;
  covariance?: Covariance;
  gridFailure?: string;
  split?: Split;
}

export function tasksOf({ shards, readShards, options }: Plan, step: Step): Task[] {
  const tasks = (length: number): Task[] => Array.from({ length }, (_, at) => ({ step, index: at + 1 }));
  if (step === "read") return tasks(readShards);
  const isForWaters = step === "split" || step === "waters";
  if (step !== "finish" && isForWaters !== isForManyWaters(options)) return [];
  return tasks(SHARDED_STEPS.includes(step) ? shards : 1);
}

/** A task's folder appears whole or not at all, so it is its own mark of success. `finish` has none, and is always due. */
export function isDone(plan: Plan, task: Task): boolean {
  return existsSync(resultPath(plan, task, NOTES_FILE));
}

export function resultPath({ work }: Plan, { step, index }: Task, file = ""): string {
  return join(work, `${step}-${index}`, file);
}

/** `work` may write the task's stream or other files, and gives its notes. */
export function writeResult(
  plan: Plan,
  task: Task,
  work: (writeStream: (content: Content, file?: string) => Promise<void>) => Promise<Notes>,
): Promise<void> {
  return makeFolderWhole(resultPath(plan, task), async (write) => {
    await write(NOTES_FILE, packed(await work((content, file = STREAM_FILE) => write(file, content))));
  });
}

/** Plain data as the content of a file, with a checksum. */
export function packed(value: unknown): Buffer[] {
  const bytes = serialize(value);
  return [checksumOf(bytes), bytes];
}

export function readNotes(plan: Plan, task: Task): Notes {
  return readPacked(plan, task, NOTES_FILE);
}

export function readPacked<Value>(plan: Plan, task: Task, file: string): Value {
  const path = resultPath(plan, task, file);
  return unpack(
    plan,
    task,
    withFileErrors(path, () => readFileSync(path)),
  );
}

export function unpack<Value>(plan: Plan, task: Task, bytes: Buffer): Value {
  if (checksumOf(bytes.subarray(4)).equals(bytes.subarray(0, 4))) return deserialize(bytes.subarray(4));
  throw damaged(plan, task);
}

export function damaged(plan: Plan, task: Task): DataError {
  return new DataError(`${resultPath(plan, task)}: is damaged; remove it, and resume`);
}

function checksumOf(bytes: Uint8Array): Buffer {
  return Buffer.from(crc32(bytes).toString(16).padStart(8, "0"), "hex");
}
