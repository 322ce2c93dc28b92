import { mapEach } from "../../common/iterate.js";
import { type Column, encodeRecords } from "../../formats/listings/records.js";
import { nameColumns, roundedTime } from "../../formats/listings/results.js";
import { isoTime } from "../../formats/text/time.js";
import type { SimulatedPass } from "./samples.js";
import type { Scene, Simulation, TruthRow } from "./simulate.js";
import type { TrueLevel } from "./waters.js";

const TRUTH_COLUMNS: Column<TruthRow>[] = [
  ["lon", (row) => row.longitudeDegrees, 7],
  ["lat", (row) => row.latitudeDegrees, 7],
  ["geoid", (row) => row.geoidMetres, 5],
  ["gravity", (row) => row.gravityMilligals, 4],
];

const ANSWER_COLUMNS: Column<SimulatedPass>[] = [
  ...nameColumns<SimulatedPass>(({ pass }) => pass),
  ["start", ({ pass }) => roundedTime(pass.timeSeconds[0])],
  ["samples", ({ pass }) => pass.timeSeconds.length],
  ["spikes", ({ spikeRows }) => spikeRows.length],
  ["bias", (row) => row.biasMetres, 5],
  ["tilt_per_1000_km", (row) => row.tiltMetresPer1000Km, 5],
  ["level", (row) => row.levelMetres, 5],
];

const LAKE_ANSWER_COLUMNS: Column<SimulatedPass>[] = [
  ...ANSWER_COLUMNS,
  ["lake", (row) => row.lake ?? ""],
  ["lost", (row) => Number(row.lost)],
];

const SURFACE_COLUMNS = (["land", "bay", "ice"] as const).map(
  (name): Column<SimulatedPass> => [name, ({ surfaces = [] }) => surfaces.filter((surface) => surface === name).length],
);

const LEVEL_COLUMNS: Column<TrueLevel>[] = [
  ["date", (row) => isoTime(row.timeSeconds).split("T")[0]],
  ["level", (row) => row.levelMetres, 4],
];

export function listTruth(simulation: Simulation, spacingDegrees: number): AsyncGenerator<string> {
  return encodeRecords([simulation.truth(spacingDegrees)], TRUTH_COLUMNS, "csv");
}

/** `withGrounds` adds how many of the samples are on land, in the bay and on ice. */
export function listAnswers(simulation: Simulation, withGrounds = false): AsyncGenerator<string> {
  return encodeRecords([simulation.passes()], [...ANSWER_COLUMNS, ...(withGrounds ? SURFACE_COLUMNS : [])], "csv");
}

/** One row for each lake that each pass meets. */
export function listLakeAnswers(simulation: Simulation): AsyncGenerator<string> {
  return encodeRecords(
    mapEach(simulation.passes(), ({ parts = [] }) => parts),
    LAKE_ANSWER_COLUMNS,
    "csv",
  );
}

/** Without the lake's name, the table has the form of a gauge's. */
export function listTrueLevels(scene: Scene, named: boolean): AsyncGenerator<string> {
  const columns: Column<TrueLevel>[] = named ? [["lake", (row) => row.name], ...LEVEL_COLUMNS] : LEVEL_COLUMNS;
  return encodeRecords([scene.levels()], columns, "csv");
}

export async function* encodeOutlines(scene: Scene): AsyncGenerator<string> {
  yield `${JSON.stringify(scene.outlines())}\n`;
}
