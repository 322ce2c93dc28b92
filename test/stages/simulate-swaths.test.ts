import { expect, test } from "vitest";
import { NO_REFERENCE } from "../../src/geodesy/reference.js";
import { arcDegrees, METRES_PER_DEGREE } from "../../src/geodesy/sphere.js";
import { lineStarts } from "../../src/model/swath.js";
import { Random } from "../../src/numerics/random.js";
import { parseOptions } from "../../src/stages/options/schema.js";
import { buryMasses } from "../../src/stages/simulate/masses.js";
import { simulateOptions } from "../../src/stages/simulate/options.js";
import { SEAS } from "../../src/stages/simulate/seas.js";
import { simulate } from "../../src/stages/simulate/simulate.js";
import { randomStream } from "../../src/stages/simulate/streams.js";
import { instrumentError } from "../../src/stages/simulate/swath-errors.js";

const passesOf = (options) => [
  ...simulate(parseOptions(simulateOptions, { years: 0.1, ...options }), NO_REFERENCE).passes(),
];
const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);

const both = passesOf({ missions: "saral,swot-karin" });
const swaths = both.filter(({ pass }) => pass.mission === "swot-karin");
const longest = swaths.reduce((one, other) => (other.pass.rejection.length > one.pass.rejection.length ? other : one));

test("swaths leave the other missions' passes as they are, and do not go with lakes", () => {
  expect(both.filter(({ pass }) => pass.mission === "saral")).toEqual(passesOf({ missions: "saral" }));
  expect(() => passesOf({ missions: "swot-karin", lakes: 1 })).toThrow(/swot-karin is simulated over a sea/);
});

test("land and ice raise the pixels that lie on them", () => {
  const passes = passesOf({ missions: "swot-karin", land: 5, ice: true });
  const field = buryMasses(SEAS.black, randomStream(1, "masses"));
  const risesOf = (wanted) =>
    passes
      .slice(0, 12)
      .flatMap(({ pass, surfaces, levelMetres, biasMetres }) =>
        [...surfaces.keys()]
          .filter((row) => surfaces[row] === wanted && row % 10 === 0)
          .map(
            (row) =>
              pass.heightMetres[row] -
              levelMetres -
              biasMetres -
              field.geoidMetres(pass.longitudeDegrees[row], pass.latitudeDegrees[row]),
          ),
      );
  expect(rms(risesOf("ice"))).toBeCloseTo(Math.hypot(0.35, 0.2), 1);
  expect(rms(risesOf("land"))).toBeGreaterThan(1);
});

test("pixels lie 2 km apart, from 10 to 60 km on each side, with the left first", () => {
  for (const odd of [0, 1]) {
    const { pass } = swaths.find(({ pass }) => pass.number % 2 === odd && pass.rejection.length > 8000);
    const { longitudeDegrees: east, latitudeDegrees: north, crossTrackMetres: across } = pass;
    const starts = lineStarts(pass.timeSeconds);
    const first = starts.find((start, line) => starts[line + 2] - start === 104);
    const kilometres = (one, other) =>
      (arcDegrees(east[one], north[one], east[other], north[other]) * METRES_PER_DEGREE) / 1000;
    expect([0, 25, 26, 51].map((pixel) => across[first + pixel])).toEqual([-60_000, -10_000, 10_000, 60_000]);
    expect(kilometres(first, first + 51)).toBeCloseTo(120, 3);
    expect(kilometres(first + 26, first + 78)).toBeCloseTo(2, 1);
    // The left of a northward pass is its west.
    expect([north[first + 52] > north[first], east[first] < east[first + 51]]).toEqual([odd === 1, odd === 1]);
  }
});

test("a track comes again after 20.86 days, with the same pixels", () => {
  const [first, second] = swaths.filter(({ pass }) => pass.number === swaths[0].pass.number).map(({ pass }) => pass);
  expect((second.timeSeconds[0] - first.timeSeconds[0]) / 86_400).toBeCloseTo(20.86, 2);
  expect(second.longitudeDegrees).toEqual(first.longitudeDegrees);
});

test("heights are the true geoid with smooth errors, the stated noise and some rain", () => {
  const field = buryMasses(SEAS.black, randomStream(1, "masses"));
  const { pass, biasMetres, levelMetres, spikeRows } = longest;
  const misses = Array.from(
    pass.heightMetres,
    (height, row) =>
      height - biasMetres - levelMetres - field.geoidMetres(pass.longitudeDegrees[row], pass.latitudeDegrees[row]),
  );
  const rainy = new Set(spikeRows);
  const dry = [...misses.keys()].filter((row) => !rainy.has(row));
  expect(rms(dry.map((row) => misses[row]))).toBeLessThan(0.07);
  expect(Math.max(...spikeRows.map((row) => Math.abs(misses[row])))).toBeGreaterThan(0.1);
  expect(rainy.size / misses.length).toBeLessThan(0.03);
  // The difference of neighbours holds little but their noise.
  const steps = dry
    .filter((row) => pass.crossTrackMetres[row + 1] - pass.crossTrackMetres[row] === 2000 && !rainy.has(row + 1))
    .map((row) => (misses[row + 1] - misses[row]) / Math.hypot(pass.sigmaMetres[row], pass.sigmaMetres[row + 1]));
  expect(rms(steps)).toBeCloseTo(1, 1);
  expect([Math.min(...pass.sigmaMetres), Math.max(...pass.sigmaMetres)]).toEqual([expect.closeTo(0.01, 4), 0.02]);
});

test("the instrument's errors are 3.8 cm at the far edge and 1.1 cm at the near one, and drift", () => {
  const passes = Array.from({ length: 4000 }, (_, seed) => instrumentError(new Random(seed)));
  expect(rms(passes.map((errorAt) => errorAt(0, -60_000)))).toBeCloseTo(0.038, 2);
  expect(100 * rms(passes.map((errorAt) => errorAt(0, 10_000)))).toBeCloseTo(1.15, 1);
  const driftMetres = rms(passes.map((errorAt) => errorAt(400_000, 60_000) - errorAt(0, 60_000)));
  expect([driftMetres > 0.015, driftMetres < 0.03]).toEqual([true, true]);
});
