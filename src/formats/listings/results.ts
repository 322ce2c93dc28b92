import { middleSeconds, type PassCrossings } from "../../model/crossover.js";
import type { WaterLevel } from "../../model/levels.js";
import { countGood, nameOf, type Pass, type PassName, passLabel } from "../../model/pass.js";
import { type PassBias, type Solution, whollyRejected } from "../../model/solution.js";
import { isoTime } from "../text/time.js";
import { type Column, encodeRecords, type TextFormat } from "./records.js";

/** The columns that name a pass, as in the CSV of samples. */
export function nameColumns<Row>(passOf: (row: Row) => PassName): Column<Row>[] {
  return [
    ["mission", (row) => passOf(row).mission],
    ["cycle", (row) => passOf(row).cycle],
    ["pass", (row) => passOf(row).number],
  ];
}

/** The columns, and last of all a `beam` if any of `rows` has one. */
export function withBeam<Row>(columns: Column<Row>[], rows: Row[], passOf: (row: Row) => PassName): Column<Row>[] {
  return rows.some((row) => passOf(row).beam) ? [...columns, ["beam", (row) => passOf(row).beam ?? ""]] : columns;
}

/** The time in ISO 8601, rounded to the millisecond, since an interpolated time is no more exact than that. */
export function roundedTime(seconds: number): string {
  return isoTime(Math.round(1000 * seconds) / 1000);
}

const CROSSOVER_COLUMNS: Column<[PassCrossings, number]>[] = [
  ["pass_a", ([item, row]) => passLabel(item.partners[row])],
  ["pass_b", ([item]) => passLabel(item.track)],
  ["lon", ([item, row]) => item.longitudeDegrees[row], 6],
  ["lat", ([item, row]) => item.latitudeDegrees[row], 6],
  ["time_a", ([item, row]) => roundedTime(item.timeASeconds[row])],
  ["time_b", ([item, row]) => roundedTime(item.timeBSeconds[row])],
  ["height_a", ([item, row]) => item.heightAMetres[row], 5],
  ["height_b", ([item, row]) => item.heightBMetres[row], 5],
  ["difference", ([item, row]) => item.heightAMetres[row] - item.heightBMetres[row], 5],
  ["sigma", ([item, row]) => item.sigmaMetres[row], 5],
  ["angle", ([item, row]) => item.angleDegrees[row], 2],
];

export function listCrossovers(items: AsyncIterable<PassCrossings>, format: TextFormat): AsyncGenerator<string> {
  async function* batches(): AsyncGenerator<[PassCrossings, number][]> {
    for await (const item of items) yield item.partners.map((_, row) => [item, row]);
  }
  return encodeRecords(batches(), CROSSOVER_COLUMNS, format);
}

/** A pass that disagrees with the others throughout has only its prior, which must not pass for a measurement. */
function ifMeasured(field: "biasMetres" | "biasErrorMetres" | "tiltMetresPerSecond" | "tiltErrorMetresPerSecond") {
  return (bias: PassBias): number => (whollyRejected(bias) ? Number.NaN : bias[field]);
}

const BIAS_COLUMNS: Column<PassBias>[] = [
  ...nameColumns<PassBias>(({ track }) => track),
  ["start", ({ track }) => roundedTime(track.startSeconds)],
  ["end", ({ track }) => roundedTime(track.endSeconds)],
  ["samples", ({ track }) => track.sampleCount],
  ["bias", ifMeasured("biasMetres"), 5],
  ["bias_error", ifMeasured("biasErrorMetres"), 5],
  ["tilt", ifMeasured("tiltMetresPerSecond"), 8],
  ["tilt_error", ifMeasured("tiltErrorMetresPerSecond"), 8],
  ["crossovers", (bias) => bias.crossovers],
  ["group", (bias) => bias.group],
];

export function listBiases(solution: Solution, format: TextFormat): AsyncGenerator<string> {
  return encodeRecords(
    [solution.biases],
    withBeam(BIAS_COLUMNS, solution.biases, ({ track }) => track),
    format,
  );
}

const LEVEL_COLUMNS: Column<WaterLevel>[] = [
  ["time", ({ track }) => roundedTime(middleSeconds(track))],
  ["level", (row) => row.levelMetres, 4],
  ["level_error", (row) => row.levelErrorMetres, 4],
  ["smoothed", (row) => row.smoothedMetres, 4],
  ["smoothed_error", (row) => row.smoothedErrorMetres, 4],
  ...nameColumns<WaterLevel>(({ track }) => track),
  ["samples", ({ track }) => track.sampleCount],
  ["offset", (row) => row.offsetMetres, 4],
  ["flag", (row) => row.flag],
];

export function listLevels(levels: WaterLevel[], format: TextFormat): AsyncGenerator<string> {
  return encodeRecords([levels], LEVEL_COLUMNS, format);
}

type FittedPass = PassName & Pick<Pass, "groundTrack"> & { startSeconds: number; goodCount: number };

const GROUND_TRACK_COLUMNS: Column<FittedPass>[] = [
  ...nameColumns<FittedPass>((pass) => pass),
  ["start", (pass) => roundedTime(pass.startSeconds)],
  ["samples", (pass) => pass.goodCount],
  ["along", (pass) => pass.groundTrack?.along ?? ""],
  ["origin", (pass) => pass.groundTrack?.originDegrees ?? Number.NaN, 9],
  ["a", (pass) => pass.groundTrack?.a ?? Number.NaN, 12],
  ["b", (pass) => pass.groundTrack?.b ?? Number.NaN, 10],
  ["c", (pass) => pass.groundTrack?.c ?? Number.NaN, 9],
  ["misfit", (pass) => pass.groundTrack?.misfitDegrees ?? Number.NaN, 7],
];

/** The rows are held to the end, since the header depends on whether any has a beam. */
export async function* listGroundTracks(passes: AsyncIterable<Pass>, format: TextFormat): AsyncGenerator<string> {
  const rows: FittedPass[] = [];
  for await (const pass of passes) {
    const { groundTrack, timeSeconds } = pass;
    rows.push({ ...nameOf(pass), groundTrack, startSeconds: timeSeconds[0], goodCount: countGood(pass) });
  }
  yield* encodeRecords([rows], withBeam(GROUND_TRACK_COLUMNS, rows, nameOf), format);
}
