import type { ListedSample, PassSummary } from "../../model/listing.js";
import { rejectionName } from "../../model/pass.js";
import { type Column, encodeRecords, type TextFormat } from "./records.js";
import { nameColumns, roundedTime, withBeam } from "./results.js";

export type ListFormat = TextFormat | "table";

type Batches<Row> = AsyncIterable<Row[]> | Iterable<Row[]>;

/** A table's columns are as wide as this many of its first rows need, and widen later if they must. */
const MEASURED_ROWS = 2000;

const PASS_COLUMNS: Column<PassSummary>[] = [
  ["position", ({ position }) => position ?? Number.NaN],
  ...nameColumns<PassSummary>(({ track }) => track),
  ["start", ({ track }) => roundedTime(track.startSeconds)],
  ["duration", ({ track }) => track.endSeconds - track.startSeconds, 3],
  ["direction", ({ direction }) => direction ?? ""],
  ["samples", ({ track }) => track.sampleCount],
  ["rejected", ({ rejectedCount }) => rejectedCount],
  ...(["west", "east", "south", "north"] as const).map(
    (edge): Column<PassSummary> => [edge, ({ bounds }) => bounds[edge], 3],
  ),
];

const SAMPLE_COLUMNS: Column<ListedSample>[] = [
  ...nameColumns<ListedSample>(({ pass }) => pass),
  ["time", ({ pass, row }) => roundedTime(pass.timeSeconds[row])],
  ["lon", ({ pass, row }) => pass.longitudeDegrees[row], 6],
  ["lat", ({ pass, row }) => pass.latitudeDegrees[row], 6],
  ["height", ({ pass, row }) => pass.heightMetres[row], 4],
  ["sigma", ({ pass, row }) => pass.sigmaMetres[row], 4],
  ["reference", (sample) => sample.referenceMetres, 4],
  ["residual", (sample) => sample.residualMetres, 4],
  ["rejection", ({ pass, row }) => (pass.rejection[row] ? rejectionName(pass.rejection[row]) : "")],
];

const PASS_AND_BEAM: Column<ListedSample> = [
  "pass",
  ({ pass }) => (pass.beam ? `${pass.number}/${pass.beam}` : pass.number),
];

export function listPasses(summaries: PassSummary[], format: ListFormat): AsyncGenerator<string> {
  return encodeList(
    [summaries],
    withBeam(PASS_COLUMNS, summaries, ({ track }) => track),
    format,
  );
}

/** The first pass decides whether there is a `beam` column. Without one, a later beam follows its pass's number. */
export async function* listSamples(batches: Batches<ListedSample>, format: ListFormat): AsyncGenerator<string> {
  const rest = (async function* () {
    yield* batches;
  })();
  try {
    const first: ListedSample[] = (await rest.next()).value ?? [];
    const all = (async function* () {
      yield first;
      yield* rest;
    })();
    const columns = first[0]?.pass.beam
      ? withBeam(SAMPLE_COLUMNS, first, ({ pass }) => pass)
      : SAMPLE_COLUMNS.map((column) => (column[0] === "pass" ? PASS_AND_BEAM : column));
    yield* encodeList(all, columns, format);
  } finally {
    await rest.return();
  }
}

function encodeList<Row>(batches: Batches<Row>, columns: Column<Row>[], format: ListFormat): AsyncGenerator<string> {
  return format === "table" ? alignedTable(batches, columns) : encodeRecords(batches, columns, format);
}

/** Text to the left, and numbers to the right with their points in line. */
async function* alignedTable<Row>(batches: Batches<Row>, columns: Column<Row>[]): AsyncGenerator<string> {
  const held = [columns.map(([name]) => name)];
  const widths = held[0].map((name) => name.length);
  const isText = columns.map(() => false);
  const cell = (row: Row, [, get, decimals = 0]: Column<Row>, index: number): string => {
    const value = get(row);
    isText[index] = typeof value === "string";
    // A mission's name comes from the input, and this goes to a terminal.
    const text =
      typeof value === "string" ? value.replace(/\p{Cc}/gu, "?") : Number.isNaN(value) ? "-" : value.toFixed(decimals);
    widths[index] = Math.max(widths[index], text.length);
    return text;
  };
  const pad = (text: string, index: number): string =>
    isText[index] ? text.padEnd(widths[index]) : text.padStart(widths[index]);
  const flush = (): string =>
    held
      .splice(0)
      .map((cells) => `${cells.map(pad).join("  ").trimEnd()}\n`)
      .join("");
  for await (const rows of batches) {
    for (const row of rows) held.push(columns.map((column, index) => cell(row, column, index)));
    if (held.length > MEASURED_ROWS) yield flush();
  }
  yield flush();
}
