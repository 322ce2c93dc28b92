import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { runOptions } from "../../src/chain/options.js";
import { encodePipelineFile, loadPipelineFile } from "../../src/chain/pipeline-file.js";
import { Tally } from "../../src/common/tally.js";
import { surfaceOn } from "../../src/geodesy/grid-surface.js";
import { encode, run, simulate, UsageError } from "../../src/index.js";
import { readOptions, readPasses } from "../../src/io/passes/read.js";
import { parseOptions } from "../../src/stages/options/schema.js";
import { box, gtxGrid, netcdfGrid, saved, steps } from "../support/grids.js";
import { collect, sourceOf, streamOf } from "../support/passes.js";

/** Each sample is at its own longitude. */
const TABLE = `mission,cycle,pass,time,lon,lat,height
jason-3,3,10,2015-03-18T23:59:59Z,30,42,1
jason-3,3,11,2015-03-19T00:00:00Z,31,42,1
jason-3,4,20,2015-03-19T23:59:59.5Z,32,42,1
saral,9,21,2015-03-20T00:00:00Z,33,42,1
`;
const ANOMALIES = TABLE.replace("height", "sla");
const polygonFile = (ring) => saved(JSON.stringify({ type: "Polygon", coordinates: [ring] }));

async function read(options, text = TABLE) {
  const tally = new Tally();
  const passes = await collect(readPasses(streamOf([sourceOf(text)]), parseOptions(readOptions, options), tally, true));
  return { passes, tally, kept: passes.flatMap((pass) => [...pass.longitudeDegrees]) };
}

describe("selection", () => {
  const mask = saved(gtxGrid(steps(29.6, 31.6, 1), steps(41, 43, 1), (x) => [0, 2, -88.8888][Math.round(x - 29.6)]));

  test.each([
    [{ from: "2015-03-19" }, [31, 32, 33], { "outside the period": 1 }],
    [{ until: "2015-03-19" }, [30, 31, 32], { "outside the period": 1 }],
    [{ until: "2015-03-19T00:00Z" }, [30, 31], { "outside the period": 2 }],
    [{ from: "20150319", until: "20150319" }, [31, 32], { "outside the period": 2 }],
    [{ mission: "Jason 3" }, [30, 31, 32], { "another mission": 1 }],
    [{ cycle: "4-8, 9", pass: "3,10-20" }, [32], { "another cycle": 2, "another pass": 1 }],
    [
      { polygon: polygonFile(box(30.5, 40, 41, 43)), region: "0/32/0/50" },
      [31, 32],
      { "outside the polygon": 1, "outside the region": 1 },
    ],
    [{ mask }, [31], { "on land": 2, "outside the mask": 1 }],
  ])("%j keeps %j and counts the rest", async (options, longitudes, rejected) => {
    const { kept, tally } = await read(options);
    expect(kept).toEqual(longitudes);
    expect(tally.rejected).toEqual(rejected);
  });

  test.each([
    [{ mission: "envisat" }, /another mission: 4\); the input has the missions "jason-3", "saral"/],
    [{ cycle: "1" }, /cycles 3 to 9/],
    [{ mission: "jason-3", pass: "21" }, /passes 10 to 20/],
    [{ from: "2016-01-01" }, /times 2015-03-18T23:59:59Z to 2015-03-20T00:00:00Z/],
  ])("%j leaves nothing, and says what there is", async (options, message) => {
    await expect(read(options)).rejects.toThrow(message);
  });

  test("a mission that never comes is a warning", async () => {
    expect((await read({ mission: "saral,jasn-3" })).tally.warnings).toEqual([
      expect.stringMatching(/"jasn-3" is not in the input/),
    ]);
  });

  test("passes without numbers cannot be chosen by number", async () => {
    await expect(read({ pass: "1" }, "time,lon,lat,height\n2015-03-19,30,42,1\n")).rejects.toThrow(
      /input: has no pass numbers/,
    );
  });

  test.each([
    { pass: "20-10" },
    { cycle: "3,x" },
    { from: "03/04/2015" },
    { from: "2016-01-01", until: "2015-01-01" },
    { meanSurfaceEllipsoid: "topex" },
  ])("%j is a usage error", async (options) => {
    await expect(read(options)).rejects.toThrow(UsageError);
  });

  test("the options come back from a pipeline file", async () => {
    const paths = {
      mask: `${mask}?z`,
      polygon: mask,
      meanSurface: mask,
      reference: `${mask}?a/b`,
      referenceGravity: mask,
    };
    const options = parseOptions(runOptions, {
      ...paths,
      from: "20150319",
      until: "2015-03-20 12:00",
      mission: "a,b",
      cycle: "010",
      pass: "3,10-20",
    });
    expect(parseOptions(runOptions, await loadPipelineFile(saved(encodePipelineFile(options))))).toEqual(options);
  });
});

describe("a mean surface", () => {
  const surface = (options = {}) => saved(netcdfGrid(steps(29.5, 32.5, 1), steps(40, 44, 1), (x) => x - 10, options));
  const heights = ({ passes }) => passes.map((pass) => pass.heightMetres[0]);
  const near = (...values) => values.map((value) => expect.closeTo(value, 3));

  test("makes heights of anomalies, counts those outside it, and warns that its ellipsoid is assumed", async () => {
    const result = await read({ meanSurface: surface() }, ANOMALIES);
    expect(heights(result)).toEqual(near(21, 22, 23));
    expect(result.passes.some((pass) => pass.anomaly)).toBe(false);
    expect(result.tally.rejected).toEqual({ "outside the mean surface": 1 });
    expect(result.tally.warnings.join()).toMatch(/--mean-surface-ellipsoid/);
  });

  test("leaves heights alone", async () => {
    const result = await read({ meanSurface: surface() });
    expect(heights(result)).toEqual([1, 1, 1, 1]);
    expect(result.tally.warnings.join()).toMatch(/was not used/);
  });

  // 0.700 m at the equator and 0.7137 m at the poles make 0.706 m at 42°.
  test.each([
    [{ global: { reference_ellipsoid: "TOPEX/Poseidon" } }, undefined, 0.706],
    [{ attributes: { long_name: "height above the T/P ellipsoid" } }, undefined, 0.706],
    [{ global: { source: "TOPEX, Jason and ERS data" } }, undefined, 0],
    [{}, "topex", 0.706],
    [{ global: { ellipsoid: "TOPEX" } }, "wgs84", 0],
  ])("with %j and the option %s is lowered by %d m", async (attributes, meanSurfaceEllipsoid, metres) => {
    const result = await read({ meanSurface: surface(attributes), meanSurfaceEllipsoid }, ANOMALIES);
    expect(heights(result)).toEqual(near(21 - metres, 22 - metres, 23 - metres));
  });
});

describe("run", () => {
  const archive = () => simulate({ passes: 30 }).pipe(encode({ to: "csv" }));
  const options = { region: "30/36/42/44", spacing: 0.5, threads: 1 };

  test("masks the nodes on land and outside the polygon", async () => {
    const mask = saved(gtxGrid(steps(26, 42, 0.5), steps(40, 48, 0.5), (x) => Number(x > 31)));
    const { grids, tallies } = await run(archive(), { ...options, mask, polygon: polygonFile(box(20, 50, 42, 43.5)) });
    const wanted = [...surfaceOn(grids.geoid.layout, (x, y) => Number(x > 31 && y <= 43.5))].map(Boolean);
    for (const layer of [grids.geoid.values, grids.geoid.errors, grids.gravity.values, grids.gravity.errors]) {
      expect([...layer].map(Number.isFinite)).toEqual(wanted);
    }
    expect(tallies.collocate.counts.nodesOut).toBe(40);
  });

  test("refuses a geoid grid without gravity before it reads any input", async () => {
    const reference = saved(gtxGrid(steps(26, 42, 1), steps(40, 48, 1), () => 20));
    await expect(run(Readable.from([]), { ...options, reference })).rejects.toThrow(/--reference-gravity/);
  });
});
