import { expect, test } from "vitest";
import { Tally } from "../../src/common/tally.js";
import { compareCurve } from "../../src/stages/compare/gauge.js";

const DAY = 86_400;
const days = [0, 1, 2, 3, 5, 6, 30, 31];
const gaugeOf = (levelAt) => ({ name: "g", timeSeconds: days.map((day) => day * DAY), levelMetres: days.map(levelAt) });
const point = (day, smoothedMetres) => ({ timeSeconds: day * DAY, smoothedMetres, smoothedErrorMetres: 0.5 });

test("a gauge is interpolated over a missing day, and not across a gap or far beyond its ends", () => {
  const tally = new Tally();
  const curve = [point(-1, 0), point(0.5, 1.5), point(4, 7), point(15, 0), point(29.75, 31), point(31.25, 34)];
  const { rows, comparison } = compareCurve(curve, gaugeOf(Number), tally, "--unit");
  expect(rows.map((row) => row.gaugeMetres)).toEqual([Number.NaN, 0.5, 4, Number.NaN, 30, 31]);
  // The differences are 1, 3, 1 and 3.
  const expected = { points: 6, compared: 4, covered: 4 / 6, mean: 2, std: 1, rms: Math.sqrt(5), z: 2 };
  for (const [name, value] of Object.entries(expected)) expect(comparison[name]).toBeCloseTo(value, 12);
  expect(tally.warnings).toEqual([]);
});

test.each([
  ["above sea level", (day) => (400 + day) / 0.3048],
  ["on a staff", (day) => day / 0.3048],
])("feet %s that were read as metres get a warning", (_, levelAt) => {
  const [tally, curve] = [new Tally(), days.map((day) => point(day, 400 + day))];
  compareCurve(curve, gaugeOf(levelAt), tally, "--unit");
  expect(tally.warnings.join()).toMatch(/3\.3 times.*in feet.*--unit/);
});

test("a gauge of other years is refused with both spans", () => {
  expect(() => compareCurve([point(365, 1)], gaugeOf(Number), new Tally(), "")).toThrow(
    /1970-01-01 to 1970-02-01.*1971-01-01/,
  );
});

/** The warnings for two years of a daily gauge against a pass every ten days, which errs by up to 4 cm. */
function warningsFor(gaugeAt, curveAt) {
  const [tally, everyDay] = [new Tally(), [...Array(730).keys()]];
  const gauge = { name: "g", timeSeconds: everyDay.map((day) => day * DAY), levelMetres: everyDay.map(gaugeAt) };
  const curve = everyDay
    .filter((day) => day % 10 === 5)
    .map((day) => ({ ...point(day, curveAt(day) + 0.04 * Math.sin(day * day)), smoothedErrorMetres: 0.03 }));
  compareCurve(curve, gauge, tally, "--unit");
  return tally.warnings;
}
const season = (day) => 0.4 * Math.sin(day / 58);
const stepped = (metres) => (day) => season(day) + (day >= 400 ? metres : 0);

test.each([
  ["upside down", (day) => 3 - season(day), /is upside down/],
  ["given a lower datum", stepped(0.3), /steps by 0\.[23]\d m on 1971-02-05/],
  ["given a datum that is far higher", stepped(-20), /steps by -(19\.9|20\.0)\d m on 1971-02-05/],
])("a gauge that is %s gets that warning alone", (_, gaugeAt, message) => {
  expect(warningsFor(gaugeAt, season)).toEqual([expect.stringMatching(message)]);
});

test.each([
  ["a sound gauge", season, season],
  ["a calm lake, whose curve is mostly its noise", (day) => season(day) / 40, (day) => season(day) / 40],
  ["a sudden rise that both see", stepped(1), stepped(1)],
  ["a step of the altimetry", season, stepped(0.3)],
  ["a slow drift", (day) => season(day) + day / 2000, season],
])("%s is not blamed on the gauge's sign or datum", (_, gaugeAt, curveAt) => {
  expect(warningsFor(gaugeAt, curveAt)).toEqual([]);
});
