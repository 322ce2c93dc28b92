import { expect, it } from "vitest";
import { workspace } from "../support/command.js";
import { shared } from "../support/shared.js";

const { shell, read, write } = workspace();

it("jason3-daily over the Black Sea has 6 crossovers, two groups and a lone pass", async () => {
  // The usual region also holds corners of the Aegean and the Sea of Azov.
  const ring = [
    [27, 41.2],
    [42, 40.5],
    [42, 45.2],
    [34, 45.2],
    [32, 47],
    [27, 47],
    [27, 41.2],
  ];
  write("sea.geojson", JSON.stringify({ type: "Polygon", coordinates: [ring] }));
  await shell(`altistream run ${shared("data/jason3-daily")} --polygon sea.geojson --out result`);
  const { crossovers, groups, lonePasses } = JSON.parse(read("result/summary.json").toString());
  expect(crossovers.count).toBe(6);
  expect(crossovers.rmsBeforeMetres).toBeCloseTo(0.035, 3);
  expect(groups.map(({ passes }) => passes.map((label) => Number(label.split("/")[2])))).toEqual([
    [83, 220, 7, 42],
    [109, 144, 185, 68],
  ]);
  expect(lonePasses).toEqual(["nasa-ssh/1079/159"]);
});
