/* A program that compiles against release 0.3.0, and so must against every later one. It is never run. Only add to it. */
import { createReadStream, createWriteStream } from "node:fs";
import { type Duplex, PassThrough, pipeline as pipelineWithCallback, Readable, type Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type {
  Averages,
  ComparedGauge,
  Comparison,
  Covariance,
  CovarianceSpectrum,
  FieldGrids,
  GravityResult,
  Grid,
  GridLayout,
  GridPart,
  IngestResult,
  LevelOffset,
  LevelSeries,
  Origin,
  Outlines,
  Pass,
  PassBias,
  PassCrossings,
  PassSummary,
  RunResult,
  Simulated,
  Solution,
  Stage,
  StoreSummary,
  Tally,
  Track,
  TrueLevel,
  WaterLevel,
  WaterRow,
  WatersResult,
} from "altistream";
import * as altistream from "altistream";

const { adjust, apply, caps, collocate, cross, edit, encode, read, readFiles, run, simulate, sort } = altistream;
const region = "26.5/42.5/40/48";

async function last<Item>(items: AsyncIterable<Item>): Promise<Item> {
  let found: Item | undefined;
  for await (const item of items) found = item;
  return found as Item;
}

export async function streams(): Promise<unknown[]> {
  const sea: Simulated = simulate({ passes: 20, sea: "caspian" });
  const truth: [Outlines, Iterable<TrueLevel>] = [sea.outlines(), sea.levels()];
  const files: Origin<Pass> = readFiles(["a.nc"], { region, polygon: "lake.geojson", threads: 2 });
  const solution: Solution = await pipeline(sea, edit(), altistream.water(), cross(), adjust(), (found) => last(found));
  await pipeline(files, apply({ solution }), altistream.fit(), encode({ to: "csv" }), createWriteStream("a.csv"));
  await pipeline(createReadStream("a.csv"), read(), edit(), cross(), adjust(), async (solutions) => {
    for await (const { statistics } of solutions) statistics.rmsAfterMetres.toFixed();
  });
  const covariance: Covariance = await last(files.pipe(altistream.fitCovariance({ reference: "none" })));
  const lines = files.pipe(caps({ region, spacing: "auto", covariance })).pipe(sort({ memory: 8 }));
  const whole: FieldGrids = await last(lines.pipe(collocate({ covariance, solution, inputName: "lines" })));
  const part: GridPart = await last(lines.pipe(collocate({ covariance, shard: "1/2" })));
  await altistream.writeGrids("out", await last(altistream.readParts("parts").pipe(altistream.merge())));
  const averages: Averages = await last(files.pipe(altistream.average({ region, spacing: "5m" })));
  const summary: PassSummary = await last(files.pipe(altistream.list()));
  const crossings: PassCrossings = await last(files.pipe(cross({ shard: "1/2" })));
  const pictures: Stage<Uint8Array>[] = [
    altistream.plotTracks({ to: "geojson", region }),
    altistream.plotProfiles({ solution, panels: 4 }),
    altistream.plotCrossovers({ solution, polygon: "lake.geojson" }),
  ];
  return [truth, whole, part, averages, summary, crossings, pictures, altistream.goodSamples(await last(files))];
}

export async function functions(): Promise<unknown[]> {
  const result: RunResult = await run(["a.nc"], { region, spacing: 0.5, out: "out", config: "sea.yaml" });
  const many: WatersResult = await altistream.runWaters(process.stdin, { waters: "lakes.shp", out: "out" });
  const [solution, covariance] = [await altistream.loadSolution("a.pb"), await altistream.loadCovariance("a.csv")];
  const grid: Grid = (await altistream.reference({ region, maxDegree: 180 })).geoid;
  const series: LevelSeries = altistream.levelSeries(solution);
  const parts: [GridLayout, LevelOffset, PassBias, Track, WaterRow, ComparedGauge | undefined] = [
    grid.layout,
    series.offsets[0],
    solution.biases[0],
    altistream.levels(solution)[0].track,
    many.waters[0],
    result.gauge,
  ];
  const gravity: GravityResult = await altistream.gravity("geoid.nc", { covariance, direction: "to-gravity" });
  const jordan = altistream.jordanCovariance({ geoidSigma: 1, distance: 0.5 });
  const spectrum: CovarianceSpectrum = altistream.covarianceSpectrum(jordan);
  const empirical = await altistream.empiricalCovariance("geoid.nc", "gravity.nc", { region });
  const pictures: Buffer[] = [
    await altistream.plotContour(grid, { quantity: "geoid", to: "png" }),
    await altistream.plotCovariance(covariance, { empirical, passes: simulate() }),
    await altistream.plotLevels(solution, { gauge: "gauge.csv", gaugeColumn: 2 }),
  ];
  const comparison: Comparison = await altistream.compare("geoid.nc", "points.csv", { column: "n" });
  const ingested: IngestResult = await altistream.ingest("store", "a.nc", { skipBad: true, config: "sea.yaml" });
  const stores: StoreSummary[] = [altistream.showStore("store"), altistream.verifyStore("store")];
  const tallies: Tally[] = [
    await altistream.convert("geoid.nc", { to: "geotiff", out: "geoid.tif" }),
    await altistream.removeFromStore("store", { mission: "saral" }),
    await altistream.compactStore("store"),
  ];
  const errors: Error[] = [new altistream.DataError("bad"), new altistream.UsageError("wrong")];
  return [parts, gravity, spectrum, pictures, comparison, ingested, stores, tallies, errors];
}

type RunOptions = NonNullable<Parameters<typeof run>[1]>;

interface JobOptions extends RunOptions {
  label: string;
}

export function optionsInVariables(job: JobOptions, threads: number | undefined, form: string): unknown[] {
  const shared = { region, polygon: "lake.geojson", reference: "none", unrelated: true };
  const options: Parameters<typeof run>[1] = { ...shared, threads, polygon: undefined };
  options.region = "0/1/0/1";
  const some: Pick<RunOptions, "spacing" | "datum"> = { spacing: "1/12", datum: "pass" };
  const key: keyof RunOptions = "spikeSigmas";
  const sigmas: number | undefined = options[key];
  const either: Stage<FieldGrids | GridPart> = collocate({} as Parameters<typeof collocate>[0]);
  return [run("a", shared), run("a", options), run("a", job), run("a", some), encode({ form }), sigmas, either];
}

function through<Out>(input: Readable, stage: Stage<Out>): Stage<Out> {
  return pipelineWithCallback(input, stage, () => {});
}

type OutputOf<Stream> = Stream extends Stage<infer Out> ? Out : never;

export async function stagesAsValues(item: unknown, pass: Pass, tally: Tally, isRaw: boolean): Promise<unknown[]> {
  const annotated: Stage<Pass> = edit();
  const back: ReturnType<typeof edit> = annotated;
  let reassigned = edit();
  reassigned = read();
  const own: ReturnType<typeof edit> = Object.assign(new PassThrough({ objectMode: true }), { tally });
  const plain: [Duplex, Writable, Readable, NodeJS.ReadWriteStream] = [edit(), cross(), adjust(), read()];
  const chosen = isRaw ? read() : edit();
  chosen.write(item);
  for (const stage of [edit(), cross(), adjust(), read()]) stage.end(item).tally.warnings.join();
  edit().write(item);
  edit().write("anything", "utf8", (error) => error?.message);
  edit().write(pass, (error) => error?.message);
  edit().end();
  edit().end(() => {});
  const ended: Pass = await last(edit().end(pass));
  const solution: OutputOf<ReturnType<typeof adjust>> = await last(through(Readable.from([]), adjust()));
  await pipeline([simulate(), edit(), cross(), adjust()]);
  await pipeline(
    Readable.from([pass]),
    async function* (passes) {
      yield* passes;
    },
    chosen,
    annotated,
  );
  // The types have never refused stages in the wrong order.
  await pipeline(simulate(), adjust(), edit());
  return [back, reassigned, own, plain, ended, solution.biases];
}

export function flags(level: WaterLevel, row: WaterRow, text: string): unknown[] {
  const counts: Record<string, number> = { [level.flag]: 1 };
  counts[level.flag]++;
  let flag = level.flag;
  flag = text;
  level.flag = "anything";
  const copies: [WaterLevel, WaterRow] = [
    { ...level, flag: text },
    { ...row, status: text },
  ];
  const isOdd = copies[0].flag === "anything" || row.status === "anything";
  switch (copies[0].flag) {
    case "used":
    case "lost":
      return [isOdd];
    default:
      return [copies[0].flag.toUpperCase(), flag, counts];
  }
}
