import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import * as z from "zod";
import { DataError, UsageError } from "../../common/errors.js";
import { release } from "../../common/release.js";
import { MANIFEST_NAME } from "../../formats/store/manifest.js";
import { type Input, listInputs } from "../../io/files/inputs.js";
import { checkFolder, writeFolderWhole } from "../../io/files/outputs.js";
import { fingerprintOf } from "../../stages/merge/shards.js";
import { parseOptions } from "../../stages/options/schema.js";
import { hasWaters, type PipelineOptions, pipelineOptions } from "../options.js";
import { encodePipelineFile, loadPipelineFile, namedFiles } from "../pipeline-file.js";
import { newTallies, withSetup } from "../setup.js";
import { loadWaters } from "../waters/water-bodies.js";

const PLAN_FILE = "plan.json";
const PIPELINE_FILE = "pipeline.yaml";

const FILES_AT_A_TIME = 10_000;

const shareSchema = z.array(
  z.object({
    path: z.string(),
    foundInFolder: z.boolean(),
    isStore: z.boolean().optional(),
    passedOver: z.string().optional(),
  }),
);

const planSchema = z.object({
  release: z.string(),
  shards: z.number().int().min(1),
  /** How many tasks read. With none, the first step reads for itself. */
  readShards: z.number().int().min(0).default(0),
  inputs: z.array(z.string()),
  inputStamp: z.string(),
  settingsStamp: z.string(),
  // These three may change when a run is resumed.
  out: z.string(),
  threads: z.number(),
  memory: z.number(),
});

/** A run that is cut into tasks, which share the folder `work`. */
export type Plan = z.output<typeof planSchema> & { work: string; options: PipelineOptions };

/** Starts a work folder, or checks that one already there is for the same run. */
export async function makePlan(
  paths: string[],
  options: PipelineOptions & { work: string; shards: number; out: string },
): Promise<Plan> {
  const { work, shards, memory, threads = 1 } = options;
  const [inputs, out] = [paths.map((path) => resolve(path)), resolve(options.out)];
  if (paths.length === 0 || paths.includes("-"))
    throw new UsageError("name files or folders: tasks on other machines cannot read stdin");
  for (const folder of [work, out]) {
    checkFolder(folder);
    if (inputs.some((input) => (resolve(folder) + sep).startsWith(input + sep)))
      throw new UsageError(`${folder}: lies in an input folder, which must not change; choose another place`);
  }
  // A mistake in the options should show now, and not in a task that has waited in a queue.
  await withSetup(options, newTallies(), async () => {});
  if (hasWaters(options)) await loadWaters(options);
  const listed = await listInputs(inputs);
  const shares = sharesOf(listed, shards);
  const stamps = { inputStamp: stampOfInputs(listed), settingsStamp: stampOfSettings(options) };
  const plan = {
    release: release().version,
    shards,
    readShards: shares.length,
    inputs,
    ...stamps,
    out,
    threads,
    memory,
  };
  if (existsSync(join(work, PLAN_FILE))) {
    const earlier = readPlanFile(work);
    if (earlier.shards !== shards) throw cannotResume(work, `${earlier.shards} shards`);
    if (earlier.inputStamp !== plan.inputStamp) throw cannotResume(work, "other inputs, or ones that have changed");
    if (earlier.settingsStamp !== plan.settingsStamp)
      throw cannotResume(work, `other settings (see its ${PIPELINE_FILE}), or files that have changed`);
  } else if (existsSync(work) && readdirSync(work).some((name) => !name.startsWith("."))) {
    throw new UsageError(`${work}: holds other files; give an empty or new work folder`);
  }
  await writeFolderWhole(work, {
    [PIPELINE_FILE]: [encodePipelineFile(options)],
    ...Object.fromEntries(shares.map((share, at) => [shareFile(at + 1), shareLines(share)])),
    [PLAN_FILE]: [`${JSON.stringify(plan, undefined, 2)}\n`],
  });
  return loadPlan(work);
}

export async function loadPlan(work: string): Promise<Plan> {
  const plan = readPlanFile(work);
  const { threads, memory } = plan;
  const options = parseOptions(pipelineOptions, {
    ...(await loadPipelineFile(join(work, PIPELINE_FILE))),
    threads,
    memory,
  });
  if (stampOfSettings(options) !== plan.settingsStamp)
    throw cannotResume(work, `another ${PIPELINE_FILE}, or a file that it names has changed`);
  return { ...plan, work, options };
}

/** Refuses inputs that have changed while the job waited in a queue. */
export async function checkInputs({ work, inputs, inputStamp }: Plan): Promise<void> {
  if (stampOfInputs(await listInputs(inputs)) !== inputStamp)
    throw cannotResume(work, "inputs that have changed since");
}

/** The inputs of one `read` task. The plan lists them, so that no task has to search the folders. */
export function shareOf({ work }: Plan, index: number): Input[] {
  const path = join(work, shareFile(index));
  try {
    return shareSchema.parse(JSON.parse(readFileSync(path, "utf8")));
  } catch {
    throw new DataError(`${path}: is missing or damaged; give the same command again to resume`);
  }
}

/** Neighbouring files stay together, so that the shares one after another are the input in its own order. */
function sharesOf(inputs: Input[], shards: number): Input[][] {
  const count = Math.min(shards, inputs.length);
  const start = (share: number): number => Math.floor((share * inputs.length) / count);
  return count < 2 ? [] : Array.from({ length: count }, (_, share) => inputs.slice(start(share), start(share + 1)));
}

function shareFile(index: number): string {
  return `inputs-${index}.json`;
}

function* shareLines(share: Input[]): Generator<string> {
  for (const [at, input] of share.entries()) yield `${at === 0 ? "[" : ","}${JSON.stringify(input)}\n`;
  yield "]\n";
}

function readPlanFile(work: string): z.output<typeof planSchema> {
  const path = join(work, PLAN_FILE);
  if (!existsSync(path)) throw new DataError(`${work}: has no ${PLAN_FILE}; make it with altistream plan`);
  let plan: z.output<typeof planSchema>;
  try {
    plan = planSchema.parse(JSON.parse(readFileSync(path, "utf8")));
  } catch {
    throw new DataError(`${path}: is damaged, or from another release; start again in a new work folder`);
  }
  if (plan.release !== release().version)
    throw cannotResume(work, `altistream ${plan.release}, and this is ${release().version}`);
  return plan;
}

function cannotResume(work: string, cause: string): DataError {
  return new DataError(`${work}: was planned with ${cause}; remove it, or give another work folder`);
}

function stampOfInputs(inputs: Input[]): string {
  let stamp = "";
  for (let start = 0; start < inputs.length; start += FILES_AT_A_TIME) {
    // A store's manifest is replaced at every change.
    const files = inputs
      .slice(start, start + FILES_AT_A_TIME)
      .map(({ path, isStore }) => (isStore ? join(path, MANIFEST_NAME) : path));
    stamp = fingerprintOf(stamp, files.map(stampOfFile));
  }
  return stamp;
}

function stampOfSettings(options: PipelineOptions): string {
  return fingerprintOf(encodePipelineFile(options), namedFiles(options).map(stampOfFile));
}

/** Reading an archive only to tell that it is the same would cost as much as a task. */
function stampOfFile(path: string): unknown {
  const status = statSync(path, { throwIfNoEntry: false });
  if (!status?.isFile()) throw new DataError(`${path}: is missing or is a pipe, and tasks need files`);
  // Whole seconds, which is all that some shared file systems agree on.
  return [path, status.size, Math.floor(status.mtimeMs / 1000)];
}
