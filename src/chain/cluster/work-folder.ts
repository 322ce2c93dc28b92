import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { crc32 } from "node:zlib";
import { DataError } from "../../common/errors.js";
import type { Content } from "../../io/content.js";
import { makeFolderWhole } from "../../io/outputs.js";
import type { Covariance } from "../../model/covariance.js";
import type { Tallies } from "../../model/run-result.js";
import type { EditFindings } from "../phases.js";
import type { Plan } from "./plan.js";

export const STREAM_FILE = "stream.pb";
const NOTES_FILE = "notes.bin";

/** In the order that they run. */
export const STEPS = ["edit", "cross", "join", "adjust", "grid", "finish"] as const;
export type Step = (typeof STEPS)[number];

export interface Task {
  step: Step;
  /** From 1. A step that is not sharded has only 1. */
  index: number;
}

/** What a task learnt beside its stream. */
export interface Notes {
  tallies: Partial<Tallies>;
  findings?: EditFindings;
  covariance?: Covariance;
}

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

/** `work` may write the task's stream, and gives its notes. */
export function writeResult(
  plan: Plan,
  task: Task,
  work: (writeStream: (content: Content) => Promise<void>) => Promise<Notes>,
): Promise<void> {
  return makeFolderWhole(resultPath(plan, task), async (write) => {
    const bytes = serialize(await work((content) => write(STREAM_FILE, content)));
    await write(NOTES_FILE, [checksumOf(bytes), bytes]);
  });
}

export function readNotes(plan: Plan, task: Task): Notes {
  const bytes = readFileSync(resultPath(plan, task, NOTES_FILE));
  if (checksumOf(bytes.subarray(4)).equals(bytes.subarray(0, 4))) return deserialize(bytes.subarray(4));
  throw new DataError(`${resultPath(plan, task)}: is damaged; remove it, and resume`);
}

function checksumOf(bytes: Uint8Array): Buffer {
  return Buffer.from(crc32(bytes).toString(16).padStart(8, "0"), "hex");
}
