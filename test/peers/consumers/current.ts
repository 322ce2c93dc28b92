/* What the types of this release take and refuse. The program is never run. */
import type * as types from "altistream";
import { adjust, average, cross, edit, plotTracks, readFiles, run, runWaters, simulate } from "altistream";
import type * as geojson from "geojson";

export const named: [types.OptionsForEdit, types.OptionsForRun, types.OptionsForRunWaters] = [
  { spikeSigmas: 4, reference: "none" },
  { spacing: "auto", geoidSigma: 1, distance: 0.5 },
  { out: "out", watersBy: "lake" },
];

// @ts-expect-error: options have their types
edit({ spikeSigmas: "4" });
// @ts-expect-error: the input's options are not the stage's
edit({ region: "0/1/0/1" });
// @ts-expect-error: a choice has its values
cross({ method: "cubic" });
// @ts-expect-error: a grid needs its region
average({ spacing: 1 });
// @ts-expect-error: many results need a folder
runWaters("a.nc", { watersBy: "lake" });
// @ts-expect-error: only runWaters takes waters
run("a.nc", { waters: "lakes.shp" });

type InputOf<Stream> = Stream extends types.Stage<unknown, infer In> ? In : never;

export const adjusting: types.Stage<types.Solution, types.PassCrossings> = adjust();
export const taken = (crossings: InputOf<ReturnType<typeof adjust>>): types.PassCrossings => crossings;
// @ts-expect-error: adjust takes crossovers
export const notTaken = (pass: types.Pass): InputOf<ReturnType<typeof adjust>> => pass;
// @ts-expect-error: adjust gives a solution
for await (const solution of adjust()) solution.heightMetres;

export function outlines(
  typed: [geojson.GeoJSON, geojson.GeoJsonObject, geojson.MultiPolygon, geojson.Feature<null>],
  lakes: geojson.FeatureCollection<geojson.Polygon, { name: string }>,
): void {
  const untyped = { type: "Polygon", coordinates: [[[0, 0]]], note: "any other member" };
  const frozen = { type: "Polygon", coordinates: [[[0, 0]]] } as const;
  run("a.nc", { polygon: untyped });
  run("a.nc", { polygon: frozen });
  run("a.nc", { polygon: { type: "Feature", id: 1, properties: null, geometry: frozen } });
  for (const polygon of typed) plotTracks({ polygon });
  runWaters("a.nc", { waters: lakes, out: "out" });
  runWaters("a.nc", { waters: simulate({ lakes: 2 }).outlines(), out: "out" });
  // @ts-expect-error: bare corners are no GeoJSON
  run("a.nc", { polygon: [[0, 0]] });
  // @ts-expect-error: a mask is a grid's path
  run("a.nc", { mask: lakes });
}

export function results(input: types.Input, result: types.RunResult, row: types.WaterRow): unknown[] {
  const region: types.Region = result.region;
  const parts: [types.Overview, types.SolutionStatistics] = [result.overview, result.solution.statistics];
  const validation: types.Validation | undefined = result.grids?.validation;
  const figures: types.WaterFigures | undefined = row.figures;
  // @ts-expect-error: a region has four edges
  average({ region: { west: 0, east: 1 } });
  return [run(input, { region }), average({ region }), readFiles("a.nc", { region }), parts, validation, figures];
}

type Known<Flag> = Flag extends string ? (string extends Flag ? never : Flag) : never;

export const known: Known<types.WaterLevel["flag"]>[] = ["used", "far from the curve", "on ice"];
// @ts-expect-error: it is no known flag
export const unknown: Known<types.LevelFlag> = "lost";
