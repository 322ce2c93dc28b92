import { inverse, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { Tally } from "../../src/common/tally.js";
import { NO_REFERENCE } from "../../src/geodesy/reference.js";
import { filterSamples } from "../../src/model/pass.js";
import { Random } from "../../src/numerics/random.js";
import { adjust } from "../../src/stages/adjust/adjust.js";
import { crossPasses } from "../../src/stages/cross/cross.js";
import { crossOptions } from "../../src/stages/cross/options.js";
import { OverviewBuilder } from "../../src/stages/cross/overview.js";
import { collect, crossingPasses, makePass, memorySpill, streamOf } from "../support/passes.js";

const cross = (passes, options = {}, tally = new Tally()) =>
  collect(crossPasses(streamOf(passes), crossOptions.parse(options), memorySpill(), tally));
const line = (number, from, to, fields = {}) => makePass({ number, start: 1e4 * number, from, to, ...fields });

/** lat = 43 + 0.5 (lon − centre)² */
function parabola(number, centre) {
  const pass = line(number, [centre - 2, 0], [centre + 2, 0], { count: 81 });
  pass.latitudeDegrees.set(pass.longitudeDegrees.map((longitude) => 43 + 0.5 * (longitude - centre) ** 2));
  return pass;
}

describe("quadratic crossovers", () => {
  const quadratic = { method: "quadratic" };

  it.each([32, 180])(
    "finds both roots of a parabola and a line at %f°, and says that they cross twice",
    async (centre) => {
      const items = await cross([parabola(1, centre), line(2, [centre - 2, 43.5], [centre + 2, 43.5])], quadratic);
      expect([...items[1].longitudeDegrees].map((east) => Number(east.toFixed(7)))).toEqual([centre - 1, centre + 1]);
      const builder = new OverviewBuilder();
      for (const item of items) builder.add(item);
      expect(builder.finish().crossingTwice).toEqual([["test/0/1", "test/0/2"]]);
    },
  );

  it("crosses equal curvatures, and a north–south track", async () => {
    const items = await cross([parabola(1, 32), parabola(2, 33), line(3, [30.5, 42], [30.5, 45])], quadratic);
    expect(items[1].longitudeDegrees[0]).toBeCloseTo(32.5, 7);
    expect([...items[2].latitudeDegrees]).toEqual([expect.closeTo(43 + 0.5 * 1.5 ** 2, 7)]);
  });

  it("counts a crossing where there are no samples, and does not use it", async () => {
    const tally = new Tally();
    const overLand = filterSamples(line(1, [30, 42], [33, 45]), (row) => row < 20 || row > 40);
    await cross([overLand, line(2, [33, 42], [30, 45])], quadratic, tally);
    expect([tally.counts.crossoversOut, tally.rejected]).toEqual([0, { "in a gap": 1 }]);
  });

  it("follows a curved surface more closely by spline than by line", async () => {
    const height = (_longitude, latitude) => Math.cos(5 * (latitude - 43.5));
    const passes = [line(1, [30, 42], [33, 45], { height }), line(2, [33, 42], [30, 45], { height })];
    const missOf = async (options) => Math.abs((await cross(passes, options))[1].heightAMetres[0] - 1);
    expect(await missOf(quadratic)).toBeLessThan(1e-4);
    expect(await missOf({ ...quadratic, interpolation: "linear" })).toBeGreaterThan(5e-3);
  });
});

it("the overview counts by missions, and sorts passes by how they reach the busiest", async () => {
  const passes = [
    line(1, [30, 42], [36, 42], { count: 100, mission: "seasat" }),
    ...[2, 3, 4].map((number) => line(number, [29 + number, 41], [29 + number, 40 + number])),
    line(5, [32.5, 43.5], [34.5, 43.5]),
    line(6, [34, 43], [34, 45]),
    line(7, [40, 43], [41, 45]),
  ];
  passes[1] = line(2, [31, 41], [31, 42.5]);
  const builder = new OverviewBuilder();
  for (const item of await cross(passes)) builder.add(item);
  expect(builder.finish()).toMatchObject({
    byMissions: { "seasat × test": 3, "test × test": 2 },
    referencePass: "seasat/0/1",
    direct: ["test/0/2", "test/0/3", "test/0/4"],
    throughAnother: ["test/0/5"],
    further: ["test/0/6"],
    unconnected: ["test/0/7"],
  });
});

describe("the reference-pass datum", () => {
  const random = new Random(3);
  const passes = crossingPasses({
    count: 4,
    fields: (index) => {
      const bias = index === 2 ? 150 : random.normal();
      return {
        number: index + 1,
        start: 1e4 * index,
        sigma: index % 2 ? 0.1 : 0.25,
        height: () => bias + 0.1 * random.normal(),
      };
    },
  });
  const solve = async (options, tally = new Tally()) =>
    adjust(streamOf(await cross(passes)), { datum: "pass", ...options }, NO_REFERENCE, tally);

  it("is plain weighted least squares with the inverse normal matrix as covariance", async () => {
    const free = passes.length - 1;
    const rows = (await cross(passes)).flatMap((item) =>
      item.partners.map((partner, row) =>
        [
          ...Array.from(
            { length: free },
            (_, pass) => Number(partner.number === pass + 2) - Number(item.track.number === pass + 2),
          ),
          item.heightAMetres[row] - item.heightBMetres[row],
        ].map((value) => value / item.sigmaMetres[row]),
      ),
    );
    const design = new Matrix(rows.map((row) => row.slice(0, free)));
    const expectedCovariance = inverse(design.transpose().mmul(design));
    const expected = expectedCovariance
      .mmul(design.transpose())
      .mmul(Matrix.columnVector(rows.map((row) => row[free])));
    const offset = passes[0].heightMetres.reduce((sum, height) => sum + height) / 60;

    const { biases, covariance, statistics } = await solve({ referencePass: "1" });
    expect(statistics.referencePass).toBe(0);
    expect(biases[0]).toMatchObject({ biasMetres: expect.closeTo(offset, 9), biasErrorMetres: expect.closeTo(0, 7) });
    for (let pass = 0; pass < free; pass++) {
      expect(biases[pass + 1].biasMetres).toBeCloseTo(expected.get(pass, 0) + offset, 6);
      expect(covariance[(pass + 1) * passes.length + 1]).toBeCloseTo(expectedCovariance.get(pass, 0), 9);
    }
  });

  it("leaves out listed crossovers and large differences, and counts them", async () => {
    const tally = new Tally();
    const items = await cross(passes);
    const last = items.at(-1);
    const listed = [last.track.number, last.partners.find(({ number }) => number !== 3).number];
    const { biases } = await solve({ maxDifference: 100, droppedPairs: [listed] }, tally);
    const ofThird = items.flatMap(({ track, partners }) =>
      partners.filter(({ number }) => number === 3 || track.number === 3),
    );
    expect(tally.rejected).toEqual({ "listed crossover": 1, "difference too large": ofThird.length });
    expect(biases[2]).toMatchObject({ crossovers: 0, biasMetres: expect.closeTo(150, 1) });
  });

  it("refuses a pass or a position that is not there", async () => {
    await expect(solve({ referencePass: "99" })).rejects.toThrow(/is not among the passes/);
    await expect(solve({ droppedPairs: [[1, 99]] })).rejects.toThrow(/position 99/);
  });
});
