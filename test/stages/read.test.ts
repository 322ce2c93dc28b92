import { describe, expect, it } from "vitest";
import { Tally } from "../../src/common/tally.js";
import { joinPieces, selectSamples, UNNUMBERED } from "../../src/model/pass.js";
import { Random } from "../../src/numerics/random.js";
import { PassGrouper } from "../../src/stages/read/group.js";
import { groupOptions } from "../../src/stages/read/options.js";
import { makePass, memorySpill, shuffled } from "../support/passes.js";

const MIDNIGHT = 86_400 * 12_000;
const lengthOf = (pass) => pass.timeSeconds.length;
const total = (numbers) => numbers.reduce((sum, number) => sum + number, 0);
const slice = (pass, start, end = lengthOf(pass)) =>
  selectSamples(
    pass,
    Array.from({ length: end - start }, (_, row) => start + row),
  );
const cut = (pass, size) =>
  Array.from({ length: Math.ceil(lengthOf(pass) / size) }, (_, at) =>
    slice(pass, at * size, Math.min((at + 1) * size, lengthOf(pass))),
  );
const summary = (passes) =>
  passes.map((pass) => [pass.number, pass.timeSeconds[0], lengthOf(pass), total(pass.heightMetres)].join()).sort();

/** Groups the pieces, and checks that every sample came out or was counted. */
function group(pieces, options = {}) {
  const [tally, spill] = [new Tally(), memorySpill()];
  const grouper = new PassGrouper(groupOptions.parse(options), spill, tally);
  const early = [];
  for (const piece of pieces) grouper.add(piece, early);
  const passes = [early, ...grouper.end()].flat();
  const lengths = passes.map(lengthOf);
  expect(total(lengths) + total(Object.values(tally.rejected))).toBe(total(pieces.map(lengthOf)));
  expect(tally.counts.samplesOut).toBe(total(lengths));
  return { passes, lengths, tally, early: early.length, spilled: spill.held.length };
}

/** An orbit at 1 Hz that starts at its southern turn, and turns every 3,000 s. */
function orbit(count, fields = {}) {
  const pass = makePass({ count, start: MIDNIGHT - 4000, height: (_longitude, _latitude, row) => row % 17, ...fields });
  pass.latitudeDegrees = pass.latitudeDegrees.map((_, row) => -66 * Math.cos((Math.PI * (row + 0.6)) / 3000));
  return pass;
}

describe("pass grouping", () => {
  it("cuts a revolution at its turning latitudes", () => {
    expect(group([orbit(9000)]).lengths).toEqual([3000, 3000, 3000]);
  });

  it.each([2700, 2900])("cuts in the gap that hides a turn, whichever side is higher (from %i s)", (end) => {
    const whole = orbit(6000);
    expect(group([slice(whole, 0, end), slice(whole, 3200)]).lengths).toEqual([end, 2800]);
  });

  it("bridges land, and cuts at a long gap", () => {
    const whole = orbit(3000);
    expect(group([slice(whole, 0, 100), slice(whole, 900, 1000), slice(whole, 2900)]).lengths).toEqual([200, 100]);
  });

  it("does not take rounded positions on an east–west track for turns", () => {
    const pass = makePass({ from: [30, 66], to: [40, 66] });
    pass.latitudeDegrees = pass.latitudeDegrees.map((latitude, row) => latitude + 0.01 * (row % 2));
    expect(group([pass]).lengths).toEqual([60]);
  });

  /** The orbit at 20 Hz for `seconds` from `from`, with each latitude moved by `aside`. */
  function highRate(from, seconds, aside) {
    const pass = makePass({ count: 20 * seconds });
    pass.timeSeconds = pass.timeSeconds.map((_, row) => MIDNIGHT + from + row / 20);
    pass.latitudeDegrees = pass.latitudeDegrees.map(
      (_, row) => -66 * Math.cos((Math.PI * (from + row / 20)) / 3000) + aside(row),
    );
    return pass;
  }

  it.each([0, 3, 37, 74])(
    "does not take echoes off nadir for turns, and still finds the true one (from row %i)",
    (shift) => {
      const aside = (row) => ((row + shift) % 80 < 5 ? 0.08 : 0) - ((row + shift) % 130 < 30 ? 0.05 : 0);
      expect(group([highRate(1400, 60, aside)]).lengths).toEqual([1200]);
      const farFromTurn = (row) => (Math.abs(row - 16_000) > 8000 ? aside(row) : 0);
      expect(group([highRate(2200, 1600, farFromTurn)]).lengths).toEqual([16_001, 15_999]);
    },
  );

  it("refuses two close tracks that take turns", () => {
    expect(() => group([highRate(1400, 60, (row) => 0.05 * (row % 2))])).toThrow(/several tracks/);
  });

  it("keeps apart two missions that share a revolution and a time", () => {
    const [one, other] = ["geos3", "seasat"].map((mission) => makePass({ mission }));
    const pieces = cut(one, 1).flatMap((row, at) => [row, slice(other, at, at + 1)]);
    expect(group(pieces).passes).toEqual([one, other]);
  });

  it("numbers passes in time order when the source does not", () => {
    const { passes, lengths } = group(shuffled(cut(orbit(9000, { number: UNNUMBERED }), 7), new Random(1)));
    expect([passes.map(({ number }) => number), lengths]).toEqual([
      [1, 2, 3],
      [3000, 3000, 3000],
    ]);
  });

  it("restores shuffled rows and counts the repeated ones", () => {
    const pass = makePass({ height: (longitude) => longitude });
    const { passes, tally } = group(shuffled([...cut(pass, 1), ...cut(pass, 1).slice(5, 15)], new Random(2)));
    expect([passes, tally.rejected]).toEqual([[pass], { "repeated sample": 10 }]);
  });

  it("keeps 20 Hz samples whose times were rounded to seconds in order along the track, however they come", () => {
    const pass = makePass({ count: 200, from: [30, 42], to: [30.3, 41.5] });
    pass.timeSeconds = pass.timeSeconds.map((_, row) => 1e9 + Math.floor(row / 20));
    expect(group([pass]).passes).toEqual([pass]);
    expect(group(shuffled(cut(pass, 1), new Random(3))).passes).toEqual([pass]);
  });

  it("takes twins microseconds apart as one sample, even in the other convention of longitude", () => {
    const twin = makePass({ from: [350, 0], to: [353, 3], start: 1e9 - 2e-6 });
    expect(group([makePass({ from: [-10, 0], to: [-7, 3] }), twin]).lengths).toEqual([60]);
  });

  it("lets the later of two different copies stand, and warns", () => {
    const { passes, tally } = group([makePass(), makePass({ height: () => 1 })]);
    expect(total(passes[0].heightMetres)).toBe(60);
    expect(tally.warnings.join()).toMatch(/different heights/);
  });

  it("gives a pass that mixes conventions of longitude one of them", () => {
    const pass = makePass({ from: [350, 0], to: [353, 3] });
    const mixed = { ...pass, longitudeDegrees: pass.longitudeDegrees.map((east, row) => east - 360 * (row % 2)) };
    expect(group([mixed]).passes).toEqual([pass]);
  });

  describe("of whole passes from an earlier stage", () => {
    const pass = makePass({ start: MIDNIGHT - 30 });
    const addWhole = (passes) => {
      const grouper = new PassGrouper(groupOptions.parse({}), memorySpill(), new Tally());
      const kept = [];
      for (const whole of passes) grouper.addWhole(whole, kept);
      return kept;
    };

    it("gives the same pass once", () => {
      expect(addWhole([pass, pass])).toEqual([pass]);
    });

    it.each([
      [0, 20],
      [10, 50],
      [40, 60],
      [0, 1],
      [59, 60],
    ])("refuses rows %i to %i again, on either side of midnight", (start, end) => {
      expect(() => addWhole([pass, slice(pass, start, end)])).toThrow(/test\/0\/1.*--unordered/);
      expect(() => addWhole([slice(pass, start, end), pass])).toThrow(/test\/0\/1.*--unordered/);
    });
  });
});

describe.each([true, false])("pass grouping of more than its window holds (pass numbers: %s)", (numbered) => {
  const whole = orbit(450_000);
  const passes = cut(whole, 3000).map((pass, index) => ({ ...pass, number: index + 1 }));
  const pieces = numbered ? passes.flatMap((pass) => cut(pass, 70)) : cut({ ...whole, number: UNNUMBERED }, 70);

  it("streams ordered input without the spill", () => {
    const found = group(pieces);
    expect(summary(found.passes)).toEqual(summary(passes));
    expect([found.early > 0, found.spilled, found.tally.warnings]).toEqual([true, 0, []]);
  });

  it("gives the same passes from shuffled input", () => {
    const found = group(shuffled(pieces, new Random(4)));
    expect(summary(found.passes)).toEqual(summary(passes));
    expect(found.spilled).toBeGreaterThan(0);
  });

  it("gives the same passes from input that comes twice", () => {
    const found = group([...pieces, ...pieces]);
    expect(summary(found.passes)).toEqual(summary(passes));
    expect(found.tally.warnings).toEqual([]);
  });

  it("asks for --unordered when the middle of a pass comes too late, and then joins it", () => {
    const late = [...pieces.toSpliced(5, 1), pieces[5]];
    expect(() => group(late)).toThrow(/--unordered/);
    expect(summary(group(late, { unordered: true }).passes)).toEqual(summary(passes));
  });

  it("does not silently make a second pass of a start that comes too late", () => {
    const { tally } = group([...pieces.slice(10), joinPieces(pieces.slice(0, 10))]);
    expect(tally.warnings.join()).toMatch(/in parts.*--unordered/);
  });
});

it("keeps a field of the pass that no stage names, through selecting, joining and splitting", () => {
  const pieces = cut(orbit(7000, { tideSystem: "zero" }), 500);
  for (const unordered of [false, true]) {
    const { passes } = group(pieces.toReversed(), { unordered });
    expect(passes.map((pass) => pass.tideSystem)).toEqual(["zero", "zero", "zero"]);
  }
});
