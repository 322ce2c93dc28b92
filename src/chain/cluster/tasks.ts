import { DataError, UsageError } from "../../common/errors.js";
import { watch } from "../../common/iterate.js";
import { Tally } from "../../common/tally.js";
import { decodeCrossoverStream, encodeCrossoverStream } from "../../formats/protobuf/crossovers.js";
import { encodeGridPart } from "../../formats/protobuf/grid-parts.js";
import { decodePassStream, encodePassStream } from "../../formats/protobuf/passes.js";
import { encodeSolution } from "../../formats/protobuf/solution.js";
import type { Source } from "../../formats/source.js";
import { gridPartsOf, loadSolution } from "../../io/files.js";
import { openInputs } from "../../io/inputs.js";
import { writeFolderWhole } from "../../io/outputs.js";
import { sortLines } from "../../io/sort.js";
import type { PassCrossings } from "../../model/crossover.js";
import { gridLayout } from "../../model/grid.js";
import type { Pass } from "../../model/pass.js";
import type { Region } from "../../model/region.js";
import type { Solution } from "../../model/solution.js";
import { applySolution } from "../../stages/apply.js";
import { capLayout } from "../../stages/caps.js";
import { fitCovariance } from "../../stages/covariance/fit.js";
import { OverviewBuilder } from "../../stages/cross/overview.js";
import { wholeCrossings } from "../../stages/cross/shard.js";
import { waterLevels } from "../../stages/levels.js";
import { mergeParts } from "../../stages/merge.js";
import { noGoodSamples } from "../../stages/prepare.js";
import { adjustCrossings } from "../adjust.js";
import { capLines } from "../caps.js";
import { collocateShard } from "../collocate.js";
import { crossWithinMemory } from "../cross.js";
import { withChosenGravity } from "../gravity.js";
import { editedPasses, newTallies, type RunResult, runSetup, Survey, spacingOf } from "../run.js";
import { checkInputs, type Plan } from "./plan.js";
import {
  addTallies,
  isDone,
  type Notes,
  readNotes,
  resultPath,
  STEPS,
  type Step,
  type Task,
  tasksOf,
  writeResult,
} from "./results.js";

/** Each step but the last writes one stream. */
const STREAM_FILE = "stream.pb";

/** Does one task of a plan, unless it is done. Only `finish` gives a result. */
export async function runTask(plan: Plan, task: Task): Promise<RunResult | undefined> {
  const { length } = tasksOf(plan, task.step);
  if (task.index > length) throw new UsageError(`${task.step} has no task ${task.index}; the last is ${length}`);
  if (isDone(plan, task)) return undefined;
  const [due] = dueTasks(plan);
  if (STEPS.indexOf(due.step) < STEPS.indexOf(task.step))
    throw new DataError(`${plan.work}: the task ${due.step} ${due.index} is not done; run it before ${task.step}`);
  if (task.step === "finish") return finish(plan);
  await { edit, cross, join, adjust, grid }[task.step](plan, task);
  return undefined;
}

export function dueTasks(plan: Plan): Task[] {
  return STEPS.flatMap((step) => tasksOf(plan, step)).filter((task) => !isDone(plan, task));
}

async function edit(plan: Plan, task: Task): Promise<void> {
  await checkInputs(plan);
  const { options } = plan;
  const [tallies, survey] = [newTallies(), new Survey(options)];
  const { reference } = await runSetup(options, new Tally());
  const passes = watch(editedPasses(openInputs(plan.inputs), options, reference, tallies), (pass) => survey.add(pass));
  await writeResult(plan, task, { [STREAM_FILE]: encodePassStream(passes) }, () => {
    if (!tallies.edit.counts.samplesOut) throw noGoodSamples();
    return { tallies, ...survey.finish() };
  });
}

async function cross(plan: Plan, task: Task): Promise<void> {
  const [tally, shard] = [new Tally(), { index: task.index, count: plan.shards }];
  const crossings = crossWithinMemory(passesOf(plan), { ...plan.options, shard }, tally);
  await writeResult(plan, task, { [STREAM_FILE]: encodeCrossoverStream(crossings) }, () => {
    // `join` counts the passes and the crossovers, but never sees the crossings that were rejected.
    const rejections = new Tally();
    Object.assign(rejections.rejected, tally.rejected);
    return { tallies: { cross: rejections } };
  });
}

async function join(plan: Plan, task: Task): Promise<void> {
  const tally = new Tally();
  const crossings = crossWithinMemory(passesOf(plan), plan.options, tally, wholeCrossings(crossingsOf(plan, "cross")));
  await writeResult(plan, task, { [STREAM_FILE]: encodeCrossoverStream(crossings) }, () => ({
    tallies: { cross: tally },
  }));
}

async function adjust(plan: Plan, task: Task): Promise<void> {
  const tallies = newTallies();
  const { reference, chosen } = await runSetup(plan.options, tallies.covariance);
  const solution = await adjustCrossings(crossingsOf(plan, "join"), plan.options, reference, tallies.adjust);
  const adjusted = applySolution(passesOf(plan), solution, new Tally());
  const covariance = notesOf(plan, "edit").noGrid
    ? undefined
    : (chosen ?? (await fitCovariance(adjusted, reference, tallies.covariance)));
  await writeResult(plan, task, { [STREAM_FILE]: encodeSolution(solution) }, () => ({ tallies, covariance }));
}

async function grid(plan: Plan, task: Task): Promise<void> {
  const { options } = plan;
  const { covariance } = notesOf(plan, "adjust");
  if (!covariance) return writeResult(plan, task, {}, () => ({ tallies: {} }));
  const [{ apply, caps, collocate }, shard] = [newTallies(), { index: task.index, count: plan.shards }];
  const [{ reference }, solution] = [await runSetup(options, new Tally()), await solutionOf(plan)];
  const layout = capLayout(gridLayout(notesOf(plan, "edit").region as Region, spacingOf(options)), options, covariance);
  const lines = sortLines(
    capLines(applySolution(passesOf(plan), solution, apply), layout, caps, shard),
    options.memory / 2,
  );
  const inputs = { covariance, reference, solution };
  const part = await collocateShard(lines, "caps", inputs, { ...options, partial: false }, shard, collocate);
  // Every shard sees all samples, so only the first counts them.
  const ownLines = new Tally();
  ownLines.count("linesOut", caps.counts.linesOut ?? 0);
  const tallies = task.index === 1 ? { apply, caps, collocate } : { caps: ownLines, collocate };
  await writeResult(plan, task, { [STREAM_FILE]: encodeGridPart(part) }, () => ({ tallies }));
}

async function finish(plan: Plan): Promise<RunResult> {
  const [{ runFolder }, { ReportSketch }] = await Promise.all([
    import("../run-folder.js"),
    import("../../report/sketch.js"),
  ]);
  const { options } = plan;
  const [tallies, sketch, builder] = [newTallies(), new ReportSketch(), new OverviewBuilder()];
  for (const step of STEPS.slice(0, -1))
    for (const task of tasksOf(plan, step)) addTallies(tallies, readNotes(plan, task));
  const [{ reference }, solution] = [await runSetup(options, new Tally()), await solutionOf(plan)];
  for await (const pass of passesOf(plan)) sketch.seePass(pass, reference);
  for await (const item of crossingsOf(plan, "join")) {
    builder.add(item);
    sketch.seeCrossings(item);
  }
  const [{ region, noGrid }, { covariance }] = [notesOf(plan, "edit"), notesOf(plan, "adjust")];
  const levels = waterLevels(solution);
  const result: RunResult = {
    region: region as Region,
    overview: builder.finish(),
    solution,
    levels,
    covariance,
    noGrid,
    tallies,
  };
  if (covariance) {
    const direct = await mergeParts(gridPartsOf(streamsOf(plan, "grid")), new Tally());
    const inputs = { covariance, reference, solution };
    result.grids = withChosenGravity(direct, inputs, options, tallies.gravity);
  }
  await writeFolderWhole(plan.out, runFolder(result, options, sketch));
  return result;
}

function notesOf(plan: Plan, step: Step): Notes {
  return readNotes(plan, { step, index: 1 });
}

function streamsOf(plan: Plan, step: Step): AsyncGenerator<Source> {
  return openInputs(tasksOf(plan, step).map((task) => resultPath(plan, task, STREAM_FILE)));
}

async function* passesOf(plan: Plan): AsyncGenerator<Pass> {
  for await (const source of streamsOf(plan, "edit")) yield* decodePassStream(source);
}

async function* crossingsOf(plan: Plan, step: Step): AsyncGenerator<PassCrossings> {
  for await (const source of streamsOf(plan, step)) yield* decodeCrossoverStream(source);
}

function solutionOf(plan: Plan): Promise<Solution> {
  return loadSolution(resultPath(plan, { step: "adjust", index: 1 }, STREAM_FILE));
}
