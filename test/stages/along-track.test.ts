// Errors that change along a pass: eddies, drifts and high-rate noise.
import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { adjust, cross, edit } from "../../src/index.js";
import { Random } from "../../src/numerics/random.js";
import { rms } from "../support/answers.js";
import { fly, lattice, massField, randomMasses } from "../support/tracks.js";

const NONE = { reference: "none" };
const field = massField(randomMasses(3));
const crossingsOf = (passes) => Readable.from(passes).compose(edit(NONE)).compose(cross());
const solve = async (passes) => (await crossingsOf(passes).compose(adjust(NONE)).toArray())[0];

/** Adds an error to each pass. `errorOf` makes one, as a function of the seconds since the pass began. */
function withErrors(passes, errorOf) {
  return passes.map((pass) => {
    const error = errorOf();
    const { heightMetres, timeSeconds } = pass;
    return {
      ...pass,
      heightMetres: heightMetres.map((height, row) => height + error(timeSeconds[row] - timeSeconds[0])),
    };
  });
}

test("the size and length of eddies are found from the crossovers", async () => {
  const random = new Random(1);
  // These waves have an rms of 6 cm and a Gaussian covariance, which falls to half in 7 s. Jordan's does so in 2.33 D.
  const eddies = () => {
    const waves = Array.from({ length: 32 }, () => [random.normal() / 6, random.uniform(0, 2 * Math.PI)]);
    return (seconds) => 0.015 * waves.reduce((total, [rate, phase]) => total + Math.cos(rate * seconds + phase), 0);
  };
  const calm = fly(lattice(24, 2), field, { noise: 0.02 });
  const { sigmaMetres, correlationSeconds } = (await solve(withErrors(calm, eddies))).statistics.alongTrack;
  expect(Math.abs(sigmaMetres / 0.06 - 1)).toBeLessThan(0.35);
  expect(Math.abs((2.33 * correlationSeconds) / 7 - 1)).toBeLessThan(0.35);
  expect((await solve(calm)).statistics.alongTrack.sigmaMetres).toBeLessThan(0.01);
});

test("drifts of 1 cm a second are found in a sparse network, and none where there are none", async () => {
  const random = new Random(2);
  const steady = fly(lattice(10, 2), field, { noise: 0.02, orbit: 0.02 });
  const drift = () => {
    const rate = 0.01 * random.normal();
    return (seconds) => rate * seconds;
  };
  const { statistics } = await solve(withErrors(steady, drift));
  expect(statistics.tilted).toBe(true);
  expect(statistics.rmsAfterMetres).toBeLessThan(0.04);
  expect((await solve(steady)).statistics.tilted).toBe(false);
});

test("a crossover at 20 Hz averages the noise of several samples, and says so in its sigma", async () => {
  const passes = fly(lattice(16, 0.3), () => [0], { hertz: 20, noise: 0.1, orbit: 0 });
  const found = await crossingsOf(passes).toArray();
  const differences = found.flatMap(({ heightAMetres, heightBMetres }) =>
    Array.from(heightAMetres, (height, row) => height - heightBMetres[row]),
  );
  // Two samples of each pass would leave 11.5 cm, and nine leave 4.7.
  expect(rms(differences)).toBeLessThan(0.06);
  expect(rms(differences) / rms(found.flatMap(({ sigmaMetres }) => [...sigmaMetres]))).toBeCloseTo(1, 0.3);
});
