import { expect, test } from "vitest";
import { trackOf } from "../../src/model/crossover.js";
import { Random } from "../../src/numerics/random.js";
import { PathIndex } from "../../src/stages/cross/intersect.js";
import { pathOf } from "../../src/stages/cross/path.js";
import { makePass } from "../support/passes.js";

test.each([0, 30, 180, 360])("a scan finds the crossings that the index does, around %i°", (centre) => {
  const random = new Random(centre + 1);
  const end = () => [centre + random.uniform(-3, 3), random.uniform(60, 66)];
  const paths = Array.from({ length: 20 }, () => makePass({ from: end(), to: end(), count: 40 })).map((pass) =>
    pathOf(trackOf(pass), pass),
  );
  const crossings = (finder) =>
    paths.flatMap((path, own) =>
      finder
        .findCrossings(path, (other) => other < own)
        .map((crossing) => JSON.stringify(crossing))
        .sort(),
    );
  const indexed = crossings(new PathIndex(paths));
  expect(indexed.length).toBeGreaterThan(10);
  expect(crossings(new PathIndex(paths, 1))).toEqual(indexed);
});
