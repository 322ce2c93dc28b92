import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parallelAt } from "../../src/geodesy/normal-field.js";
import { arcDegrees } from "../../src/geodesy/sphere.js";
import { expectRefusal, largestDifference, workspace } from "../support/command.js";
import { python, shared } from "../support/shared.js";

const { shell, attempt, path, read, grid } = workspace();
const blackSea = (name) => shared(`data/simulated-black-sea/${name}`);
const atlantic = (name) => shared(`data/saral-atlantic/${name}`);
const GRID = "--region 26.5/42.5/40/48 --spacing 0.25";
const METRES_PER_DEGREE = 111_195;

await shell(`
  altistream read "${blackSea("archive.vbs")}" | altistream edit | altistream fit > passes.pb
  altistream cross passes.pb | tee crossovers.pb | altistream adjust > solution.pb
  altistream apply --solution solution.pb passes.pb > adjusted.pb
  altistream covariance fit adjusted.pb > covariance.csv
  altistream caps ${GRID} --cap 0.75 adjusted.pb > lines.txt`);

const score = (folder, ...words) => JSON.parse(python([shared("tools/score.py"), path(folder), ...words]));
const protoc = (message) => `protoc --decode=altistream.${message} -I "$CHECKOUT/proto" altistream.proto`;

function rowsOf(text) {
  const [names, ...rows] = String(text)
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const cellValue = (cell) => (Number.isNaN(Number(cell)) ? cell : Number(cell));
  return rows.map((cells) => Object.fromEntries(cells.map((cell, column) => [names[column], cellValue(cell)])));
}

const MODEL = `--reference "${shared("data/models/egm96.gfc")}"`;

test.each([
  ["cycle22.csv", 6.6],
  ["passes", 4.8],
])("SARAL's %s gives XGM2019's gravity within %d mGal", async (input, target) => {
  await shell(`altistream run "${atlantic(input)}" ${MODEL} --region 335/349/-7/0 --spacing 0.125 --out saral`);
  const { gravity } = score("saral", atlantic("xgm2019.csv"), "--degree", "760");
  expect(gravity.std).toBeLessThan(target);
  expect(Math.abs(gravity.mean)).toBeLessThan(2);
  expect(gravity.covered).toBeGreaterThanOrEqual(0.98);
});

test("the simulated Black Sea through stdin is within 5.2 cm and 3.8 mGal, with honest errors, as compare finds too", async () => {
  await shell(`cat "${blackSea("archive.vbs")}" | altistream run ${MODEL} ${GRID} --out black`);
  const scores = score("black", blackSea("truth.csv"));
  for (const [name, target] of Object.entries({ geoid: 0.052, gravity: 3.8 })) {
    const { std, z, covered } = scores[name];
    expect(std).toBeLessThan(target);
    expect(Math.abs(z - 1)).toBeLessThan(0.3);
    expect(covered).toBeGreaterThanOrEqual(0.99);
    const [ours] = rowsOf(await shell(`altistream compare black/${name}.nc "${blackSea("truth.csv")}"`));
    for (const [figure, value] of Object.entries(scores[name])) expect(ours[figure]).toBeCloseTo(value, 3);
  }
});

test("cross finds at least 84 of GMT's 85 crossovers within 200 m, and at most 87", async () => {
  const ours = rowsOf(await shell(`altistream cross "${atlantic("cycle22.csv")}" --to csv`));
  const theirs = rowsOf(readFileSync(atlantic("cycle22-gmt-crossovers.csv")));
  const found = theirs.filter(({ lon, lat }) =>
    ours.some((our) => METRES_PER_DEGREE * arcDegrees(lon, lat, our.lon, our.lat) < 200),
  );
  expect(theirs).toHaveLength(85);
  expect(found.length).toBeGreaterThanOrEqual(84);
  expect(ours.length).toBeLessThanOrEqual(87);
});

test("the shell chain gives run's grids to 1 mm, and refuses unsorted or missing lines", async () => {
  const collocate = "altistream collocate --covariance covariance.csv --solution solution.pb --out chain";
  await shell(`LC_ALL=C sort lines.txt | ${collocate}
    altistream run "${blackSea("archive.vbs")}" ${GRID} --cap 0.75 --out run`);
  for (const name of ["geoid.nc", "gravity.nc"]) {
    expect(largestDifference(grid(`chain/${name}`), grid(`run/${name}`))).toBeLessThan(0.001);
  }
  expectRefusal(await attempt(`${collocate} < lines.txt`), 1, /not sorted/);
  expectRefusal(await attempt(`LC_ALL=C sort lines.txt | sed 500d | ${collocate}`), 1, /missing/);
});

const WHOLE_FORMS = ["raw-ibm", "raw-be", "raw-le", "fortran-be", "fortran-le"];

test.each(["vbs", ...WHOLE_FORMS])("read gives first5.csv from first5.%s", async (form) => {
  const ours = rowsOf(await shell(`altistream read "${blackSea(`first5.${form}`)}" --to csv`));
  const theirs = rowsOf(readFileSync(blackSea("first5.csv")));
  expect(ours).toHaveLength(theirs.length);
  for (const [row, { satellite, revolution, mjd, ...values }] of theirs.entries()) {
    const mission = { 7502701: "geos-3", 7806401: "seasat" }[satellite];
    expect(ours[row]).toMatchObject({ mission, pass: revolution, ...values });
    expect(Date.parse(ours[row].time) / 86_400_000 + 40_587).toBeCloseTo(mjd, 7);
  }
});

test.each(WHOLE_FORMS)("first5.%s comes back byte for byte through read | read --to geodyn", async (form) => {
  await shell(`altistream read "${blackSea(`first5.${form}`)}" | altistream read --to geodyn > back`);
  expect(read("back").equals(readFileSync(blackSea(`first5.${form}`)))).toBe(true);
});

test("reference matches ICGEM's nine points to 1 mm and 0.01 mGal, degree 0 aside", async () => {
  await shell(
    `altistream reference --reference "${shared("data/models/egm96.gfc")}" --region 36/38/54/56 --spacing 1 --out icgem`,
  );
  const [geoid, gravity] = [grid("icgem/geoid.nc").values, grid("icgem/gravity.nc").values];
  const points = rowsOf(readFileSync(shared("data/models/egm96-check-values.csv")));
  expect(points).toHaveLength(9);
  for (const { longitude, latitude, height_anomaly_ell, gravity_anomaly_sa } of points) {
    const node = (latitude - 54) * 3 + longitude - 36;
    const { radiusMetres, normalGravity } = parallelAt(latitude);
    // EGM96's GM less that of GRS80, which ICGEM used.
    const degreeZero = (3.986004415e14 - 3.986005e14) / radiusMetres;
    expect(Math.abs(geoid[node] + degreeZero / normalGravity - height_anomaly_ell)).toBeLessThan(0.001);
    expect(Math.abs(gravity[node] - (1e5 * degreeZero) / radiusMetres - gravity_anomaly_sa)).toBeLessThan(0.01);
  }
});

test.each([
  ["passes", /^pass \{/gm, /^ {2}height_metres: 26\.451$/m],
  ["crossovers", /^ {2}profile \{/gm, /^ {2}angle_degrees: \d/m],
  ["solution", /^ {2}bias \{/gm, /^ {2}covariance_row: /m],
])("protoc decodes the stream of %s, with every field known", async (kind, perPass, field) => {
  const text = await shell(`${protoc("Stream")} < ${kind}.pb`);
  expect(text).toContain(`kind: "${kind}"`);
  expect(text.match(perPass)).toHaveLength(142);
  expect(field.test(text)).toBe(true);
  expect(text.match(/^ *\d+[: ]/m)).toBeNull();
});

test("protoc decodes the payloads of a cap line and of the tally", async () => {
  const decode = (pick) => shell(`${pick} -1 lines.txt | cut -f2 | base64 -d | ${protoc("CapLine")}`);
  expect(await decode("head")).toMatch(/west_degrees: 26.5\n.*cap_degrees: 0.75\n.*height_metres: \d/s);
  expect(await decode("tail")).toContain(`line_count: ${String(read("lines.txt")).split("\n").length - 2}\n`);
});

test("on a real terminal, binary is refused and text is written", async () => {
  const onTerminal = (words) =>
    attempt(
      `/usr/bin/python3 -c 'import os,pty,sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))' altistream ${words}`,
    );
  expect(await onTerminal("fit passes.pb")).toMatchObject({
    code: 2,
    stdout: expect.stringMatching(/output is binary/),
  });
  expect(await onTerminal("fit --to csv")).toMatchObject({ code: 2, stdout: expect.stringMatching(/no input/) });
  expect(await onTerminal("fit passes.pb --to csv")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^mission,/),
  });
});
