import { expect, test } from "vitest";
import { trackOf } from "../../src/model/crossover.js";
import { Random } from "../../src/numerics/random.js";
import { PathIndex } from "../../src/stages/cross/intersect.js";
import { mayCross, outlineOf } from "../../src/stages/cross/outline.js";
import { pathOf } from "../../src/stages/cross/path.js";
import { makePass } from "../support/passes.js";

test("outlines rule out most pairs that do not cross, and none that do", () => {
  const random = new Random(2);
  const paths = Array.from({ length: 150 }, () => {
    const [reach, count] = [random.uniform(1, 60), Math.floor(random.uniform(2, 60))];
    const from = [random.uniform(150, 210), random.uniform(20, 85)];
    const pass = makePass({ from, to: [from[0] + random.uniform(-reach, reach), from[1] - reach / 2], count });
    for (let row = 0; row < count; row++) pass.latitudeDegrees[row] += 0.1 * random.normal();
    return pathOf(trackOf(pass), pass);
  });
  const outlines = paths.map(({ vectors }) => outlineOf(vectors));
  const index = new PathIndex(paths);
  const verdicts = paths.flatMap((path, one) =>
    index.findCrossings(path, (other) => other < one).map(({ indexed }) => mayCross(outlines[one], outlines[indexed])),
  );
  expect(verdicts.length).toBeGreaterThan(200);
  expect(verdicts).not.toContain(false);
  expect(outlines.flatMap((one) => outlines.filter((other) => mayCross(one, other))).length).toBeLessThan(150 * 75);
});
