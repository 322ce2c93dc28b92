import { describe, expect, it } from "vitest";
import { Tally } from "../../src/common/tally.js";
import { fitPass } from "../../src/stages/fit.js";
import { makePass } from "../support/passes.js";

const trackOf = (pass) => fitPass(pass, new Tally()).groundTrack;
const close = (fields) =>
  Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, expect.closeTo(value, 9)]));

describe("fit", () => {
  it.each([
    [30, 360],
    [180, 180],
    [360, 360],
  ])("recovers an exact quadratic about %i°, without rejected samples", (middle, wrap) => {
    const pass = makePass({ from: [middle - 3, 0], to: [middle + 3, 0], count: 61 });
    pass.latitudeDegrees = pass.longitudeDegrees.map(
      (east) => -0.02 * (east - middle) ** 2 + 0.9 * (east - middle) + 43,
    );
    pass.longitudeDegrees = pass.longitudeDegrees.map((east) => (east >= wrap ? east - 360 : east));
    [pass.latitudeDegrees[30], pass.rejection[30]] = [0, 1];
    expect(trackOf(pass)).toEqual({
      along: "longitude",
      ...close({ originDegrees: middle, a: -0.02, b: 0.9, c: 43, misfitDegrees: 0 }),
    });
  });

  it("fits a north–south track along latitude", () => {
    const track = trackOf(makePass({ from: [51, 38], to: [51, 46] }));
    expect(track).toEqual({ along: "latitude", ...close({ originDegrees: 42, a: 0, b: 0, c: 51, misfitDegrees: 0 }) });
  });

  it("gives two samples a line, one place a constant, and one sample nothing", () => {
    expect(trackOf(makePass({ count: 2 }))).toMatchObject(close({ a: 0, b: 1, c: 43.5 }));
    expect(trackOf(makePass({ to: [30, 42] }))).toMatchObject(close({ a: 0, b: 0, c: 42 }));
    expect(trackOf(makePass({ count: 1 }))).toBeUndefined();
  });

  it("counts a track that no quadratic follows", () => {
    const [pass, tally] = [makePass({ from: [0, 0], to: [170, 0] }), new Tally()];
    pass.latitudeDegrees = pass.longitudeDegrees.map((east) => -66 * Math.cos(east / 54));
    fitPass(pass, tally);
    expect(tally.counts.poorFits).toBe(1);
  });
});
