/* The phases of the chain as tasks, which hand on their results through the files of a work folder. */
import { DataError, UsageError } from "../../common/errors.js";
import { Tally } from "../../common/tally.js";
import type { Source } from "../../formats/decoding/source.js";
import { encodeCrossoverStream } from "../../formats/protobuf/crossovers.js";
import { encodeGridPart } from "../../formats/protobuf/grid-parts.js";
import { decodePassStream, encodePassStream } from "../../formats/protobuf/passes.js";
import { encodeSolution } from "../../formats/protobuf/solution.js";
import { FileError } from "../../io/files/errors.js";
import { crossingsOf, gridPartsOf, loadSolution } from "../../io/loaders/results.js";
import type { FieldGrids } from "../../model/grid.js";
import type { Pass } from "../../model/pass.js";
import { type RunResult, STAGE_NAMES } from "../../model/run-result.js";
import { ReportSketch } from "../../report/sketch.js";
import type { WatersResult } from "../../report/waters.js";
import { wholeCrossings } from "../../stages/cross/shard.js";
import { mergeParts } from "../../stages/merge/merge.js";
import { openInputs } from "../../store/sources.js";
import { crossWithinMemory } from "../cross.js";
import { type GridAttempt, tryForGrid } from "../grid-failure.js";
import { isForManyWaters } from "../options.js";
import {
  crossPhase,
  type Edited,
  type EditFindings,
  editPhase,
  finishPhase,
  gridPhase,
  type Solved,
  solvePhase,
} from "../phases.js";
import { newTallies, type Setup, withSetup } from "../setup.js";
import type { Plan } from "./plan.js";
import { inputOf, read } from "./read-tasks.js";
import { finishWaters, split, waters } from "./water-tasks.js";
import {
  isDone,
  type Job,
  type Notes,
  readNotes,
  resultPath,
  STEPS,
  STREAM_FILE,
  type Step,
  type Task,
  tasksOf,
  writeResult,
} from "./work-folder.js";

/** Does one task of a plan, unless it is done. Only `finish` gives a result. */
export async function runTask(plan: Plan, task: Task): Promise<RunResult | WatersResult | undefined> {
  const { step, index } = task;
  const count = tasksOf(plan, step).length;
  if (count === 0) throw new UsageError(`${plan.work}: its plan has no step ${step}; altistream plan lists the tasks`);
  if (index > count) throw new UsageError(`${step} has no task ${index}; the last is ${count}`);
  if (isDone(plan, task)) return undefined;
  const [due] = dueTasks(plan);
  if (STEPS.indexOf(due.step) < STEPS.indexOf(step))
    throw new DataError(`${plan.work}: the task ${due.step} ${due.index} is not done; run it before ${step}`);
  return withSetup(plan.options, newTallies(), async (setup) => {
    if (step === "finish") return isForManyWaters(plan.options) ? finishWaters(plan, setup) : finish(plan, setup);
    const work = { read, edit, cross, join, adjust, grid, split, waters }[step];
    await writeResult(plan, task, (writeStream) => work({ plan, setup, shard: { index, count }, writeStream }));
    return undefined;
  });
}

export function dueTasks(plan: Plan): Task[] {
  return STEPS.flatMap((step) => tasksOf(plan, step)).filter((task) => !isDone(plan, task));
}

async function edit({ plan, setup, writeStream }: Job): Promise<Notes> {
  const findings = await editPhase(setup, await inputOf(plan), (passes) => writeStream(encodePassStream(passes)));
  return { tallies: setup.tallies, findings };
}

async function cross({ plan, setup, shard, writeStream }: Job): Promise<Notes> {
  await writeStream(encodeCrossoverStream(crossPhase(setup, editedOf(plan), shard)));
  // `join` counts the passes and the crossovers. It cannot know what was rejected, or what came from a cache.
  const { counts } = setup.tallies.cross;
  for (const name of Object.keys(counts)) if (name !== "crossoversFromCache") delete counts[name];
  return { tallies: setup.tallies };
}

/** Takes the shards' crossovers as known, and searches only for those that join the groups which they leave. */
async function join({ plan, setup: { options, tallies }, writeStream }: Job): Promise<Notes> {
  const crossings = wholeCrossings(crossingsOf(streamsOf(plan, "cross")));
  const joined = crossWithinMemory(editedOf(plan).passes(), options, tallies.cross, (tracks) => ({
    covered: new Set(tracks),
    crossings,
  }));
  await writeStream(encodeCrossoverStream(joined));
  return { tallies };
}

async function adjust({ plan, setup, writeStream }: Job): Promise<Notes> {
  const { solution, ...rest } = await solvePhase(setup, editedOf(plan), crossingsOf(streamsOf(plan, "join")));
  await writeStream(encodeSolution(solution));
  return { tallies: setup.tallies, ...rest };
}

async function grid({ plan, setup, shard, writeStream }: Job): Promise<Notes> {
  const { made, gridFailure } = await gridPhase(setup, editedOf(plan), await solvedOf(plan), shard);
  if (!made) return { tallies: {}, gridFailure };
  await writeStream(encodeGridPart(made));
  if (shard.index === 1) return { tallies: setup.tallies };
  // Every shard sees all the samples, so only the first counts them.
  const caps = new Tally();
  caps.count("linesOut", setup.tallies.caps.counts.linesOut ?? 0);
  return { tallies: { caps, collocate: setup.tallies.collocate } };
}

async function finish(plan: Plan, setup: Setup): Promise<RunResult> {
  for (const task of STEPS.slice(0, -1).flatMap((step) => tasksOf(plan, step))) {
    const { tallies } = readNotes(plan, task);
    for (const stage of STAGE_NAMES) if (tallies[stage]) setup.tallies[stage].add(tallies[stage]);
  }
  const [solved, sketch] = [await solvedOf(plan), new ReportSketch()];
  for await (const item of crossingsOf(streamsOf(plan, "join"))) sketch.seeCrossings(item);
  const gridded = solved.covariance ? await mergedGrids(plan, setup) : {};
  return finishPhase(setup, editedOf(plan), solved, gridded, sketch, plan.out);
}

/** A grid that lacks one shard is no grid. */
async function mergedGrids(plan: Plan, setup: Setup): Promise<GridAttempt<FieldGrids>> {
  const [gridFailure] = tasksOf(plan, "grid").flatMap((task) => readNotes(plan, task).gridFailure ?? []);
  if (gridFailure) return { gridFailure };
  return tryForGrid(setup, () => mergeParts(kept(gridPartsOf(streamsOf(plan, "grid"))), new Tally()));
}

function editedOf(plan: Plan): Edited {
  async function* passes(): AsyncGenerator<Pass> {
    for await (const source of streamsOf(plan, "edit")) yield* kept(decodePassStream(source));
  }
  return { ...(readNotes(plan, { step: "edit", index: 1 }).findings as EditFindings), passes };
}

async function solvedOf(plan: Plan): Promise<Solved> {
  const task = { step: "adjust", index: 1 } as const;
  const { covariance, gridFailure } = readNotes(plan, task);
  return { solution: await loadSolution(resultPath(plan, task, STREAM_FILE)), covariance, gridFailure };
}

/** What a task kept in the work folder. Damage to it must stop the run, and not pass for a grid that failed. */
async function* kept<Item>(items: AsyncIterable<Item>): AsyncGenerator<Item> {
  try {
    yield* items;
  } catch (error) {
    throw error instanceof DataError ? new FileError(error.message) : error;
  }
}

function streamsOf(plan: Plan, step: Step): AsyncGenerator<Source> {
  return openInputs(tasksOf(plan, step).map((task) => resultPath(plan, task, STREAM_FILE)));
}
