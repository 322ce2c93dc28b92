import { nameColumns, roundedTime } from "../../formats/listings.js";
import { type Column, encodeRecords } from "../../formats/records.js";
import type { SimulatedPass, Simulation, TruthRow } from "./simulate.js";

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

export function listTruth(simulation: Simulation, spacingDegrees: number): AsyncGenerator<string> {
  return encodeRecords([simulation.truth(spacingDegrees)], TRUTH_COLUMNS, "csv");
}

export function listAnswers(simulation: Simulation): AsyncGenerator<string> {
  return encodeRecords([simulation.passes()], ANSWER_COLUMNS, "csv");
}
