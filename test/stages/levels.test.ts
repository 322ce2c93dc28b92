import { inverse, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { Random } from "../../src/numerics/random.js";
import { rootMeanSquare } from "../../src/numerics/statistics.js";
import { smoothTrend } from "../../src/numerics/trend.js";
import { waterLevels } from "../../src/stages/levels.js";
import { TrackCounter } from "../../src/stages/track-count.js";
import { makePass } from "../support/passes.js";

const history = (day) => 3800 + 2 * Math.sin((2 * Math.PI * day) / 365) + day / 1000;

function levelsOf(count, orbitOf, change = (level, _pass) => level) {
  const random = new Random(5);
  const biases = Array.from({ length: count }, (_, pass) => {
    const start = 86_400 * 10 * (pass + random.uniform(0, 0.5));
    const mission = pass % 2 === 0 ? "even" : "odd";
    const track = { mission, cycle: 0, number: pass, startSeconds: start, endSeconds: start, sampleCount: 9 };
    const biasMetres = change(history(start / 86_400) + orbitOf(mission) * random.normal(), pass);
    return { track, biasMetres, biasErrorMetres: 0.01, rejectedSeconds: [] };
  });
  return waterLevels({ biases }).map((level) => ({ ...level, truth: history(level.track.startSeconds / 86_400) }));
}

describe("water levels", () => {
  it("smooths as a dense solution of the same model does", () => {
    const random = new Random(1);
    const x = Float64Array.from({ length: 12 }, (_, index) => (index === 0 ? 0 : index + random.uniform(0, 0.9)));
    const [y, variances] = [x.map(() => random.normal()), x.map(() => random.uniform(0.5, 1))];
    const walk = (s, t) => (0.3 * Math.min(s, t) ** 2 * (3 * Math.max(s, t) - Math.min(s, t))) / 6;
    const signal = new Matrix([...x].map((s) => [...x].map((t) => 50 + 7 * s * t + walk(s, t))));
    const gain = signal.mmul(inverse(Matrix.add(signal, Matrix.diag([...variances]))));
    const expected = gain.mmul(Matrix.columnVector([...y].map((value) => value - y[0])));
    const left = Matrix.sub(signal, gain.mmul(signal));
    const { values, errors } = smoothTrend({ x, y, variances, roughness: 0.3, firstVariances: [50, 7] });
    for (const index of x.keys()) {
      expect(values[index]).toBeCloseTo(y[0] + expected.get(index, 0), 8);
      expect(errors[index] ** 2).toBeCloseTo(left.get(index, index), 8);
    }
  });

  it.each([0.03, 0.3, 1.5])("states errors that match an orbit error of %f m", (orbit) => {
    const levels = levelsOf(400, () => orbit);
    const own = rootMeanSquare(levels.map((row) => (row.levelMetres - row.truth) / row.levelErrorMetres));
    const smooth = rootMeanSquare(levels.map((row) => (row.smoothedMetres - row.truth) / row.smoothedErrorMetres));
    expect(own).toBeGreaterThan(0.8);
    expect(own).toBeLessThan(1.3);
    expect(smooth).toBeGreaterThan(0.6);
    expect(smooth).toBeLessThan(1.3);
  });

  it("gives each mission its own error", () => {
    const [even, odd] = levelsOf(400, (mission) => (mission === "even" ? 0.05 : 1));
    expect(even.levelErrorMetres).toBeLessThan(0.08);
    expect(odd.levelErrorMetres).toBeCloseTo(1, 0);
  });

  it("keeps a wild pass out of the curve, and gives it an error as large as its miss", () => {
    const wild = levelsOf(
      100,
      () => 0.05,
      (level, pass) => (pass === 50 ? level + 20 : level),
    )[50];
    expect(Math.abs(wild.smoothedMetres - wild.truth)).toBeLessThan(0.5);
    expect(wild.levelErrorMetres).toBeGreaterThan(19);
  });

  it("gives a level from one pass", () => {
    const [only] = levelsOf(1, () => 0);
    expect(only.levelMetres).toBeCloseTo(only.truth, 9);
    expect(only.smoothedMetres).toBeCloseTo(only.truth, 9);
    expect(only.smoothedErrorMetres).toBeGreaterThan(0.01);
  });
});

describe("counting ground tracks", () => {
  it("counts repeats and parts of a track once, and a parallel or crossing one again", () => {
    const counter = new TrackCounter(5);
    counter.add(makePass({ from: [30, 42], to: [30.5, 42.5], count: 10 }));
    counter.add(makePass({ from: [30.01, 42], to: [31.01, 43], count: 20 }));
    counter.add(makePass({ from: [30.7, 42.7], to: [30.9, 42.9], count: 5 }));
    expect(counter.count).toBe(1);
    counter.add(makePass({ from: [30.3, 42], to: [31.3, 43], count: 20 }));
    counter.add(makePass({ from: [31, 42], to: [30, 43], count: 20 }));
    expect(counter.count).toBe(3);
  });
});
