import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { unbatched } from "../../src/common/batches.js";
import { Tally } from "../../src/common/tally.js";
import { decodeTable } from "../../src/formats/table/decode.js";
import { PlainRows } from "../../src/formats/table/plain-rows.js";
import { joinPieces, passLabel } from "../../src/model/pass.js";
import { sourceOf } from "../support/passes.js";

/** The rows before the first of these settle the reading, and share their batch with those after. */
const [FIRST_PLAIN_ROW, ROWS] = [5200, 7000];
const START = Date.UTC(2016, 1, 28, 23) / 1000;

const TIMES = {
  time: (row) => new Date(1000 * (START + row * 0.864)).toISOString(),
  "time[unix]": (row) => (START + row * 0.864).toFixed(6),
  mjd: (row) => (57_446 + row / 86_400).toFixed(8),
};
const ODD_CELLS = [
  ..."NaN x - . -0 -0.000 .5 5. 1e2 1D1 +3 007 -9999 9999 -1000 32767 400 -200 -91 0 1.2.3 12.345678901234567".split(
    " ",
  ),
  ...["", " 1", "1 ", '"2"', '"', "é", "#", ">", "\v", "2:", "c3_p4", "2016-02-29 01:02:03", "2015-02-29T01:02:03Z"],
  ..."T24:00:00 T01:02:60Z T01:02:03. T01:02:03+01 T01:0x:03 T01:02:03.1234567890123"
    .split(" ")
    .map((clock) => `2016-03-01${clock}`),
];
const ODD_LINES = [(line) => `#${line}`, (line) => ` ${line}`, (line) => `${line}\n>`, () => "", (_, header) => header];

function table({ delimiter, time, surface, cells, lines, end }) {
  const header = ["mission", "pass", time, "lon", "lat", ...(surface ? ["sla[cm]", "mss"] : ["height", "n"]), "sigma"];
  const rows = Array.from({ length: ROWS }, (_, row) => {
    const numbers = [-181 + row / 1000, -7 + row / 999, Math.sin(row), 20 + (row % 7), (row % 3) / 10];
    const written = numbers.map((number) => number.toFixed(4).replace(".", delimiter === ";" ? "," : "."));
    return [
      "saral",
      String(row >> 6),
      TIMES[time](row).replace(/^(\d+)\./, delimiter === ";" ? "$1," : "$1."),
      ...written,
    ];
  });
  for (const [row, column, cell] of cells) rows[row][column] = cell;
  const text = rows.map((row) => row.join(delimiter));
  for (const [row, change] of lines) text[row] = change(text[row], header.join(delimiter));
  return `${[header.join(delimiter), ...text].join(end)}${end}`;
}

async function outcome(text, options = {}) {
  const [tally, bad, passes] = [new Tally(), [], new Map()];
  const log = { tally, badRecord: (error) => bad.push(error.message) };
  try {
    for await (const piece of unbatched(decodeTable(sourceOf(text), options, log)))
      passes.set(passLabel(piece), [...(passes.get(passLabel(piece)) ?? []), piece]);
  } catch (error) {
    return { error: error.message };
  }
  const columns = [...passes].map(([label, pieces]) => {
    const { timeSeconds, longitudeDegrees, latitudeDegrees, heightMetres, sigmaMetres } = joinPieces(pieces);
    return `${label} ${timeSeconds} ${longitudeDegrees} ${latitudeDegrees} ${heightMetres} ${sigmaMetres}`;
  });
  return { columns, bad, tally };
}

test("plain blocks give the samples, counts and errors that rows give", async () => {
  const read = vi.spyOn(PlainRows.prototype, "read");
  let plainBatches = 0;
  const row = fc.integer({ min: FIRST_PLAIN_ROW, max: ROWS - 1 });
  const anyTable = fc.record({
    delimiter: fc.constantFrom(",", "\t", ";", "  "),
    time: fc.constantFrom(...Object.keys(TIMES)),
    surface: fc.boolean(),
    cells: fc.array(fc.tuple(row, fc.nat(7), fc.constantFrom(...ODD_CELLS)), { maxLength: 3 }),
    lines: fc.array(fc.tuple(row, fc.constantFrom(...ODD_LINES)), { maxLength: 1 }),
    end: fc.constantFrom("\n", "\r\n"),
  });
  const anyOptions = fc.constantFrom({}, { ellipsoid: "topex" }, { fill: 21 });
  await fc.assert(
    fc.asyncProperty(anyTable, anyOptions, async (shape, options) => {
      const text = table(shape);
      read.mockReturnValue(undefined);
      const byRows = await outcome(text, options);
      read.mockReset();
      expect(await outcome(text, options)).toEqual(byRows);
      plainBatches += read.mock.results.filter(({ value }) => value).length;
    }),
    { seed: 1989, numRuns: 40 },
  );
  expect(plainBatches).toBeGreaterThan(20);
  read.mockRestore();
});

test("a cut in the last cell is noticed after plain blocks too", async () => {
  const text = table({ delimiter: ",", time: "time", cells: [], lines: [], end: "\n" }).slice(0, -3);
  expect((await outcome(text)).bad).toEqual([expect.stringMatching(/line 7001: the file seems cut short/)]);
});
