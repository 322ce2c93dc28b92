import { expect, test } from "vitest";
import { capLines } from "../../src/chain/caps.js";
import { collocateLines } from "../../src/chain/collocate.js";
import { collocatePasses } from "../../src/chain/collocate-passes.js";
import { Tally } from "../../src/common/tally.js";
import { NO_REFERENCE } from "../../src/geodesy/reference.js";
import { sortLines } from "../../src/io/spill/line-sort.js";
import { gridLayout } from "../../src/model/grid.js";
import { capLayout } from "../../src/stages/caps/caps.js";
import { RowMaker } from "../../src/stages/collocate/gather.js";
import { jordanCovariance } from "../../src/stages/covariance/jordan.js";
import { rms, worstDifference } from "../support/answers.js";
import { makePass, streamOf } from "../support/passes.js";
import { fly, lattice, massField, randomMasses } from "../support/tracks.js";

const inputs = {
  covariance: jordanCovariance({ geoidSigma: 0.3, distance: 0.2 }, new Tally()),
  reference: NO_REFERENCE,
};

test("fast samples give one grid with cap lines and without, in memory and on disk", async () => {
  const field = massField(randomMasses(1));
  const passes = fly(lattice(6, 0.8), field, { hertz: 20, orbit: 0 });
  for (const pass of passes) pass.sigmaMetres.fill(0.04);
  const grid = gridLayout({ west: 9.5, east: 10.5, south: -0.5, north: 0.5 }, 0.25);
  const layout = capLayout(grid, { cap: 0.4, block: 2 });
  const options = { threads: 1, localMean: false, partial: false };
  const lines = sortLines(capLines(streamOf(passes), layout, new Tally()), 16);
  const byLines = await collocateLines(lines, "caps", inputs, options, new Tally());
  const truth = byLines.geoid.values.map((_, node) => field(9.5 + (node % 5) / 4, Math.floor(node / 5) / 4 - 0.5)[0]);
  expect(rms([...truth].map((value, node) => value - byLines.geoid.values[node]))).toBeLessThan(0.02);
  for (const memory of [16, 0.05]) {
    const tallies = { caps: new Tally(), collocate: new Tally() };
    const direct = await collocatePasses(
      streamOf(passes.toReversed()),
      layout,
      inputs,
      { ...options, memory },
      tallies,
    );
    for (const name of ["geoid", "gravity"]) {
      expect(worstDifference(direct[name].values, byLines[name].values)).toBeLessThan(1e-6);
      expect(worstDifference(direct[name].errors, byLines[name].errors)).toBeLessThan(1e-6);
    }
  }
});

test("samples in one small square become their weighted mean, unless their blocks differ", () => {
  const pass = makePass({ from: [0.001, 0.001], to: [0.001, 0.004], count: 4, height: (_east, _north, row) => row });
  pass.sigmaMetres.set([0.1, 0.1, 0.05, 0.1]);
  const blocksOf = (sample) => (sample < 3 ? [0] : [0, 1]);
  const { numbers, firstSamples } = new RowMaker(inputs).rowsOf(pass, blocksOf);
  expect(firstSamples).toEqual([0, 3]);
  // The weights are 100, 100 and 400.
  expect(worstDifference(numbers.subarray(0, 6), [0.001, 0.0025, 1.5, 1 / 600, -1, 1e9 + 1.5])).toBeLessThan(1e-6);
  expect(new RowMaker({ ...inputs, localMean: true }).rowsOf(pass, blocksOf).firstSamples).toEqual([0, 1, 2, 3]);
  expect(new RowMaker(inputs).rowsOf(makePass(), () => [0]).firstSamples.length).toBe(60);
});
