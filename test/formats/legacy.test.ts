import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { writeReal } from "../../src/formats/geodyn/reals.js";
import { decodeAlongTrack, encodeAlongTrack } from "../../src/formats/legacy/along-track.js";
import {
  biasCovarianceAbout,
  decodeBiasCovariance,
  encodeBiasCovariance,
} from "../../src/formats/legacy/bias-covariance.js";
import { decodeCapRecords, encodeCapRecords } from "../../src/formats/legacy/cap-records.js";
import { decodeLegacyCovariance, encodeLegacyCovariance } from "../../src/formats/legacy/covariance.js";
import { decodeDroppedCrossovers, encodeDroppedCrossovers } from "../../src/formats/legacy/dropped-crossovers.js";
import { field, readFields, writeField, writeOptional } from "../../src/formats/legacy/fields.js";
import { decodeLegacyGrid } from "../../src/formats/legacy/grid.js";
import { DataError, loadCovariance } from "../../src/index.js";
import { encodeGrid, loadGrid } from "../../src/io/grids/grids.js";
import { layoutRegion } from "../../src/model/grid.js";
import { saved } from "../support/grids.js";
import { collect, sourceOf, streamOf } from "../support/passes.js";

const bytesOf = async (content) => Buffer.concat((await collect(content)).map((chunk) => Buffer.from(chunk)));
const source = (text, sizes) => sourceOf(Buffer.from(text), sizes);
const written = (grid, format) => bytesOf(encodeGrid(grid, "geoid", format, {}));

function gridOf([westDegrees, southDegrees], step, columns, rows, value = (node) => node / 8 - 3) {
  const layout = { westDegrees, southDegrees, longitudeStepDegrees: step, latitudeStepDegrees: step, columns, rows };
  return { layout, values: Float64Array.from({ length: columns * rows }, (_, node) => value(node)) };
}

describe("fixed fields", () => {
  test.each([
    ["D20.13", -0.005017543592275, "-0.5017543592275D-02"],
    ["D20.13", 1.5e-120, " 0.1500000000000-119"],
    ["1X,D10.4", 9.99996, " 0.1000D+02"],
    ["D10.4", 0, "0.0000D+00"],
    ["F7.2", -179.5, "-179.50"],
    ["I10", 42, "        42"],
  ])("%s writes %d as Fortran does, and reads it", (descriptor, value, text) => {
    expect(writeField(field("x", descriptor), value)).toBe(text);
    const [read] = readFields("f", 1, text, [field("x", descriptor)]);
    expect(Math.abs(read - value)).toBeLessThanOrEqual(1e-5 * Math.abs(value));
  });

  test("a value that does not fit, or that would mean no value, is refused", () => {
    for (const value of [10000, -999.999, Number.NaN, 1e30]) {
      expect(() => writeField(field("height", "F7.2"), value)).toThrow(/height .* does not fit .* F7.2/);
    }
    expect(() => writeOptional(field("height", "F12.4"), -1000.00001)).toThrow(/would mean no value/);
    expect(writeOptional(field("height", "F9.3"), Number.NaN)).toBe("-1000.000");
  });

  test.each([
    ["  26.50*******", /line 7, column 8: the b is asterisks/],
    ["  26.50  40.2", /column 8: the line ends/],
    ["26.50  40.25  1", /column 1: found/],
    ["  26.50   4025", /column 8: found/],
    ["  26.50  40.25 x", /column 15: .* follows the last field/],
  ])("%j is refused with its place", (text, message) => {
    expect(() => readFields("f", 7, text, [field("a", "F7.2"), field("b", "F7.2")])).toThrow(message);
  });
});

describe("grids", () => {
  const grids = fc
    .record({
      corner: fc.tuple(fc.integer({ min: -179, max: 350 }), fc.integer({ min: -80, max: 70 })),
      offset: fc.integer({ min: 0, max: 5 }),
      step: fc.constantFrom(1, 0.25, 0.1, 0.125, 1 / 12, 1 / 16),
      columns: fc.integer({ min: 4, max: 70 }),
      rows: fc.integer({ min: 4, max: 9 }),
      masked: fc.integer({ min: 9, max: 40 }),
    })
    .map(({ corner, offset, step, columns, rows, masked }) =>
      gridOf(
        corner.map((degrees) => degrees + offset * step),
        step,
        columns,
        rows,
        (node) => (node % masked === 5 ? Number.NaN : node / 8 - 30),
      ),
    );

  test.each(["netcdf", "geotiff", "xyz", "csv", "legacy", "legacy-surface", "legacy-mask"])(
    "any grid comes back from %s at the same nodes",
    async (format) => {
      const property = fc.asyncProperty(grids, async (grid) => {
        const errors = format.startsWith("legacy") ? undefined : grid.values.map((value) => Math.abs(value) / 7);
        const back = await loadGrid(saved(await written({ ...grid, errors }, format)), layoutRegion(grid.layout));
        for (const [key, value] of Object.entries(grid.layout)) expect(back.layout[key]).toBeCloseTo(value, 7);
        expect(back.values).toEqual(
          format === "legacy-mask" ? grid.values.map((value) => Number(!!value)) : grid.values,
        );
        expect(back.errors).toEqual(errors);
      });
      await fc.assert(property, { seed: 1, numRuns: 40 });
    },
  );

  test("positions that Fortran rounded to two decimals give the true nodes, however the file is chunked", async () => {
    const cell = (degrees) => degrees.toFixed(2).padStart(7);
    const lines = [1, 2, 3, 4, 5].map((column) =>
      [1, 2, 3].map((row) => `${cell(26 + column / 8)}${cell(40 + row / 8)}      1.0000`).join(""),
    );
    const { layout } = await decodeLegacyGrid(source(lines.join("\r\n"), [1, 7]));
    expect(layout).toEqual(gridOf([26.125, 40.125], 0.125, 5, 3).layout);
  });

  test("a spacing that seven columns cannot hold is refused", async () => {
    await expect(written(gridOf([120, 10], 1 / 240, 5, 5), "legacy")).rejects.toThrow(/do not fit the 7 columns/);
  });

  test.each(["legacy", "legacy-surface", "legacy-mask"])(
    "a cut %s file is refused, or is whole columns",
    async (format) => {
      const grid = gridOf([10, 20], 0.5, 13, 7);
      const bytes = await written(grid, format);
      for (let length = 1; length < bytes.length - 1; length += 11) {
        const back = await loadGrid(saved(bytes.subarray(0, length)), layoutRegion(grid.layout)).catch(
          (error) => error,
        );
        if (back instanceof Error) expect(back.name).toMatch(/DataError|UsageError/);
        else
          expect([format, back.layout.rows, back.values[back.layout.columns]]).toEqual(["legacy", 7, grid.values[13]]);
      }
    },
  );

  test("a surface's rows go where their latitudes say", async () => {
    const row = (latitude) => `${latitude}\n${`${latitude}.000`.padStart(12).repeat(6)}\n       7.000\n`;
    const { values } = await loadGrid(`${saved([41, 40, 42].map(row).join(""))}?0/12/40/42`);
    expect([values[0], values[6], values[7], values[14]]).toEqual([40, 7, 41, 42]);
  });

  test.each(["legacy-surface", "legacy-mask"])(
    "a %s needs bounds, and refuses those that do not fit",
    async (format) => {
      const path = saved(await written(gridOf([10, 20], 0.5, 13, 7), format));
      await expect(loadGrid(path)).rejects.toThrow(/holds no longitudes; give its bounds as '/);
      await expect(loadGrid(path, { west: 11, east: 16, south: 20, north: 23 })).rejects.toThrow(/does not fit 11\/16/);
      expect((await loadGrid(`${path}?10/16/20/23`, { west: 11, east: 16, south: 20, north: 23 })).layout.columns).toBe(
        11,
      );
    },
  );

  test("XYZ is read in any order, under a header, and across 180°", async () => {
    const { layout, values } = await loadGrid(saved("lat;lon;N (cm)\n1;-179;100\n0;179;200\n0;180;NaN\n1;179;300\n"));
    expect(layout).toEqual(gridOf([179, 0], 1, 3, 2).layout);
    expect([...values]).toEqual([2, Number.NaN, Number.NaN, 3, Number.NaN, 1]);
  });

  test.each([
    ["0 0 1\n1 0 1\n0 1 1\n0 1 2\n", /line 4: the node 0, 1 comes twice/],
    ["0 0 1\n1 0 1\n2.3 0 1\n0 1 1\n", /longitudes are not evenly spaced/],
    ["0 0 1\n1 0 1\n0 1 1\n1 1\n", /line 4: has 2 cells/],
    ["0 0 1\n1 0 1\n0 1 1\n1 1 x\n", /line 4: "x" is not a number/],
    ["lon,lat,a,b\n0,0,1,2\n1,1,1,2\n", /holds "a", "b"; choose one/],
  ])("XYZ %j is refused", async (text, message) => {
    await expect(loadGrid(saved(text))).rejects.toThrow(message);
  });

  test("the printed map has a line a longitude, and widens for large counts", async () => {
    const map = async (most) =>
      String(
        await written(
          gridOf([0, 0], 1, 2, 2, (node) => [0, 5, most, 1][node]),
          "legacy-counts",
        ),
      );
    expect(await map(12)).toBe("       1       0 12\n       2       5  1\n");
    expect(await map(120)).toBe("       1        0 120\n       2        5   1\n");
  });
});

describe("tables", () => {
  test("a covariance table keeps distances of more than four digits, and is known by its content", async () => {
    const column = (...values) => Float64Array.from(values);
    const table = {
      distanceDegrees: column(0, 0.0123456, 10.125),
      geoid: column(1, 0.5, 1e-130),
      cross: column(2, -1, 0),
      gravity: column(9, -3, 1),
    };
    const text = encodeLegacyCovariance(table);
    expect((await loadCovariance(saved(text))).table).toEqual(table);
    await expect(decodeLegacyCovariance(source(text.slice(0, -3), [5]))).rejects.toThrow(/line 3, column 52/);
  });

  test("the bias covariance is that of differences from the reference pass", async () => {
    // Independent biases of variance 1, 2 and 3: the differences from the second share its variance.
    const solution = { biases: [{}, {}, {}], statistics: {}, covariance: Float64Array.of(1, 0, 0, 0, 2, 0, 0, 0, 3) };
    const text = String(await bytesOf(encodeBiasCovariance(biasCovarianceAbout(solution, 1))));
    expect(text).toBe(" 0.3000000000000D+01 0.2000000000000D+01 0.5000000000000D+01\n");
    expect((await collect(decodeBiasCovariance(source(text, [3])))).flat()).toEqual([
      [1, 1, 3],
      [1, 2, 2],
      [2, 2, 5],
    ]);
    await expect(collect(decodeBiasCovariance(source(text.slice(0, 40))))).rejects.toThrow(/2 values are no triangle/);
  });

  test("the reference along track comes back, with its gaps", async () => {
    const points = [
      [-42.125, -179.999, 23.5],
      [43, 359.5, Number.NaN],
    ];
    const bytes = await bytesOf(encodeAlongTrack(streamOf([points])));
    expect((await collect(decodeAlongTrack(sourceOf(bytes, [13])))).flat()).toEqual(points);
  });

  test("only crossovers flagged 0 are dropped, and a position is 1 or more", async () => {
    const text = encodeDroppedCrossovers([[3, 140]]);
    expect(text).toBe("0         3       140\n");
    expect(await decodeDroppedCrossovers(source(`${text}1         4         5\n0 6 7\n`, [2]))).toEqual([
      [3, 140],
      [6, 7],
    ]);
    await expect(decodeDroppedCrossovers(source(`${text}0         3`))).rejects.toThrow(/line 2/);
  });
});

describe("cap records", () => {
  const records = (sigma) => [
    [30.5, 43.25, 28.125, 17, 14, 3, sigma],
    [38.5, 44.5, -2.5, 49, 19, 142, sigma],
  ];
  const decoded = async (bytes, reals) =>
    (await collect(decodeCapRecords(sourceOf(bytes, [5, 31]), bytes, reals))).flat();

  function framed(rows, numbers, framing) {
    const parts = rows.map((row) => {
      const view = new DataView(new ArrayBuffer(36));
      for (const at of [0, 32]) view.setInt32(at, framing === "vbs" ? 32 << 16 : 28, numbers === "le");
      for (const [place, value] of row.entries()) {
        if (place >= 3 && place < 6) view.setInt32(4 + 4 * place, value, numbers === "le");
        else writeReal(view, 4 + 4 * place, 4, numbers, value);
      }
      return Buffer.from(view.buffer).subarray(framing === "raw" ? 4 : 0, framing === "fortran" ? 36 : 32);
    });
    return Buffer.concat(framing === "vbs" ? [Buffer.of(0, 4 + 32 * rows.length, 0, 0), ...parts] : parts);
  }

  test.each([
    ["ibm", "vbs"],
    ["ibm", "raw"],
    ["ibm", "fortran"],
    ["be", "fortran"],
    ["be", "raw"],
    ["le", "fortran"],
    ["le", "raw"],
  ])("%s reals in %s framing are told from their content, and a cut is noticed", async (numbers, framing) => {
    const bytes = framed(records(0.25), numbers, framing);
    expect(await decoded(bytes)).toEqual(records(0.25));
    await expect(decoded(bytes.subarray(0, -3))).rejects.toThrow(DataError);
  });

  test("records that fit both kinds of real need to be told", async () => {
    const bytes = framed(records(0.75), "be", "raw");
    await expect(decoded(bytes)).rejects.toThrow(/give --reals/);
    expect(await decoded(bytes, "ieee")).toEqual(records(0.75));
  });

  test("they are written as gfortran would", async () => {
    expect(await bytesOf(encodeCapRecords(streamOf([records(0.25)])))).toEqual(framed(records(0.25), "le", "fortran"));
  });
});
