import { workerData } from "piscina";
import type { RunOptions } from "../options.js";
import { newTallies, openSetup } from "../setup.js";
import { type Outcome, solveWater, type WaterTask } from "./one-water.js";

let opened: ReturnType<typeof openSetup> | undefined;

/** A thread loads the reference for its first water body, and keeps it. Node closes the thread's files when it ends. */
export default async function solveInThread(task: WaterTask): Promise<Outcome> {
  opened ??= openSetup({ ...(workerData as RunOptions), threads: 1 }, newTallies());
  return solveWater((await opened).setup, task);
}
