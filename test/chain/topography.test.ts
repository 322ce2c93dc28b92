import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { encode, readFiles, run, simulate } from "../../src/index.js";
import { embeddedReference } from "../../src/io/grids/reference.js";
import { expectSameRun, runAsTasks } from "../support/cluster.js";
import { expectRefusal, largestDifference, workspace } from "../support/command.js";
import { netcdfGrid, saved, steps } from "../support/grids.js";
import { collect } from "../support/passes.js";

const space = workspace();
const { call, tryCall, path, write } = space;
const gridOf = (valueAt, options = {}) => saved(netcdfGrid(steps(26, 43, 0.25), steps(40, 48, 0.25), valueAt, options));

/** A gyre: the water is 0.4 m lower in its middle than around it. */
const gyreMetres = (longitude, latitude) => 0.5 - 0.4 * Math.exp(-((longitude - 34) ** 2) / 8 - (latitude - 43) ** 2);
const topography = gridOf(gyreMetres);

const still = await collect(simulate({ passes: 40 }));
const gyreOn = (pass) =>
  pass.longitudeDegrees.map((longitude, row) => gyreMetres(longitude, pass.latitudeDegrees[row]));
const flowing = still.map((pass) => {
  const gyre = gyreOn(pass);
  return { ...pass, heightMetres: pass.heightMetres.map((height, row) => height + gyre[row]) };
});
for (const [name, passes] of Object.entries({ still, flowing, early: flowing.slice(0, 20), late: flowing.slice(20) }))
  write(`${name}.pb`, Buffer.concat(await collect(Readable.from(passes).pipe(encode()))));

const options = { region: "28/40/41/46", spacing: 0.5, threads: 1 };
const flags = "--region 28/40/41/46 --spacing 0.5";
const runOf = (name, out, more = {}) => run(path(`${name}.pb`), { ...options, ...more, out: path(out) });
const [truth, water, geoid] = [
  await runOf("still", "truth"),
  await runOf("flowing", "water"),
  await runOf("flowing", "geoid", { topography }),
];
const meanLevel = ({ levels }) => levels.reduce((sum, { levelMetres }) => sum + levelMetres, 0) / levels.length;

describe("a known gyre", () => {
  test("is in the grid without --topography, and with it the results are those of still water", () => {
    expect(largestDifference(water.grids.geoid, truth.grids.geoid)).toBeGreaterThan(0.15);
    expect(largestDifference(geoid.grids.geoid, truth.grids.geoid)).toBeLessThan(0.001);
    expect(largestDifference(geoid.grids.gravity, truth.grids.gravity)).toBeLessThan(0.05);
    expect(meanLevel(geoid)).toBeCloseTo(meanLevel(truth), 3);
  });

  test("gives its mean to the water levels", () => {
    const gyre = still.flatMap((pass) => [...gyreOn(pass)]);
    const meanMetres = gyre.reduce((sum, metres) => sum + metres) / gyre.length;
    // The region leaves out the east of the sea, and the mean of passes is not quite the mean of samples.
    expect(Math.abs(meanLevel(water) - meanLevel(geoid) - meanMetres)).toBeLessThan(0.03);
  });

  test.each([
    ["water", "mean water surface", "the reference"],
    ["geoid", "geoid", "the reference plus the topography"],
  ])("the result %s says that it is the %s", (out, surface, above) => {
    expect(JSON.parse(space.read(`${out}/summary.json`))).toMatchObject({ grid: { surface }, levels: { above } });
    expect(String(space.read(`${out}/report.html`))).toContain(`The shape of the ${surface},`);
    expect(readFileSync(join(path(out), "geoid.nc"), "latin1")).toMatch(new RegExp(`surface[^a-z]{9}${surface}`));
  });
});

describe("every route", () => {
  test("tasks give what run gives", async () => {
    await runAsTasks([path("early.pb"), path("late.pb")], { ...options, topography, out: path("tasks") }, path("work"));
    expectSameRun(space, "tasks", "geoid");
  });

  test("a store keeps the heights, and a second --topography leaves them alone", async () => {
    await call(`altistream ingest store flowing.pb --topography ${topography}`);
    const { grids, tallies } = await run(path("store"), { ...options, topography });
    expect(largestDifference(grids.geoid, geoid.grids.geoid)).toBeLessThan(1e-6);
    expect(grids.settings.surface).toBe("geoid");
    expect(tallies.read.warnings.join()).toMatch(/had lost a topography already/);
  });

  test("the chain by hand says geoid too, through CSV and cap lines", async () => {
    await call(`
      altistream read flowing.pb --topography ${topography} --to csv | altistream edit > edited.pb
      altistream cross edited.pb | altistream adjust > solution.pb
      altistream apply --solution solution.pb edited.pb | altistream caps ${flags} | LC_ALL=C sort |
        altistream collocate --covariance geoid/covariance.csv --threads 1 --out by-hand`);
    expect(readFileSync(path("by-hand/geoid.nc"), "latin1")).toMatch(/surface[^a-z]{9}geoid/);
    expectRefusal(
      await tryCall("altistream apply --solution solution.pb flowing.pb --out no.pb"),
      1,
      /made with --topo/,
    );
  });
});

describe("reading", () => {
  const readAll = (input, given) => collect(readFiles(input, given));

  test("counts the samples outside the grid, and converts its units but not its ellipsoid", async () => {
    const west = netcdfGrid(steps(26, 34, 1), steps(40, 48, 1), () => 25, {
      attributes: { units: "cm" },
      global: { ellipsoid: "TOPEX" },
    });
    const stream = readFiles(path("still.pb"), { topography: saved(west) });
    const heights = (await collect(stream)).flatMap((pass) => [...pass.heightMetres]);
    const samples = still.flatMap((pass) =>
      [...pass.heightMetres].map((height, row) => [height, pass.longitudeDegrees[row]]),
    );
    // A point may lie a hundredth of a step outside a grid.
    const inside = samples.filter(([, longitude]) => longitude <= 34.01);
    expect(heights).toEqual(inside.map(([height]) => expect.closeTo(height - 0.25, 6)));
    expect(stream.tally.rejected).toEqual({ "outside the topography": samples.length - inside.length });
    expect(stream.tally.warnings).toEqual([]);
  });

  test("takes the topography off anomalies only once they have their mean surface", async () => {
    write("anomalies.csv", "time,lon,lat,sla\n2020-01-01T00:00:00Z,34,43,0.02\n");
    await expect(readAll(path("anomalies.csv"), { topography })).rejects.toThrow(/holds anomalies.*--mean-surface/);
    const [pass] = await readAll(path("anomalies.csv"), { topography, meanSurface: gridOf(() => 20) });
    expect(pass.heightMetres[0]).toBeCloseTo(19.92, 5);
  });

  test("refuses a mean sea surface, centimetres and gravity as the grid", async () => {
    const { geoidAt } = await embeddedReference();
    for (const [grid, message] of [
      [gridOf(geoidAt), /looks like a geoid or a mean sea surface/],
      [gridOf((...place) => 100 * gyreMetres(...place)), /more than any current makes/],
      [gridOf(gyreMetres, { attributes: { units: "mGal" } }), /is in "mGal"/],
    ])
      await expect(readAll(path("still.pb"), { topography: grid })).rejects.toThrow(message);
  });

  test("a mixture is refused, unless --topography completes it", async () => {
    await call(`altistream read early.pb --topography ${topography} > less.pb`);
    const mixed = [path("less.pb"), path("late.pb")];
    await expect(run(mixed, options)).rejects.toThrow(/has had a topography taken off and pass \S+ has not/);
    expectRefusal(await tryCall(`altistream average less.pb late.pb ${flags} --out no.nc`), 1, /topography/);
    expectRefusal(await tryCall("altistream read less.pb --to geodyn --out no.vbs"), 1, /GEODYN cannot say/);
    const { grids } = await run(mixed, { ...options, topography });
    expect(largestDifference(grids.geoid, geoid.grids.geoid)).toBeLessThan(1e-6);
  });
});
