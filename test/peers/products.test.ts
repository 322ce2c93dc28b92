import { join } from "node:path";
import { expect, test } from "vitest";
import { passLabel } from "../../src/model/pass.js";
import { decoded } from "../support/products.js";
import { scratchFolder } from "../support/scratch.js";
import { python, shared } from "../support/shared.js";

const TOLERANCES = { timeSeconds: 1e-5, longitudeDegrees: 1e-7, latitudeDegrees: 1e-7, heightMetres: 1e-3 };

/** Holds every file in every mode to Python's samples. Gives each file's passes, and how many modes were compared. */
async function compare(folder, ...before) {
  const answers = JSON.parse(python([join(import.meta.dirname, "products.py"), ...before, folder]));
  const labels = [];
  let compared = 0;
  for (const [name, modes] of Object.entries(answers)) {
    for (const [mode, expected] of Object.entries(modes)) {
      const [heights, fast] = mode.split(" ");
      const { pieces, column, rejected, warnings } = await decoded(join(folder, name), {
        heights,
        highRate: Boolean(fast),
      });
      const where = `${name}, ${mode}`;
      for (const [key, tolerance] of Object.entries(TOLERANCES)) {
        const values = column(key);
        expect(values.length, where).toBe(expected[key].length);
        const worst = values.reduce((most, value, row) => Math.max(most, Math.abs(value - expected[key][row])), 0);
        expect(worst, `${where}, ${key}`).toBeLessThan(tolerance);
      }
      const kept = expected.timeSeconds.length;
      expect(kept, where).toBeGreaterThan(0);
      expect(
        Object.values(rejected).reduce((sum, count) => sum + count, kept),
        where,
      ).toBe(expected.total);
      expect(warnings, where).toEqual([]);
      if (mode === "product") labels.push(passLabel(pieces[0]) + (pieces[0].anomaly ? " anomaly" : ""));
      compared++;
    }
  }
  return { labels, compared };
}

test("the agencies' products agree with netCDF4 to 1 mm: own and inland heights, at both rates", async () => {
  expect(await compare(shared("data/products"))).toEqual({
    labels: ["jason-1/1/2", "sentinel-6a/114/109", "saral/13/801 anomaly", "jason-3/0/-1", "sentinel-3a/98/427"],
    compared: 12,
  });
});

test("so do the daily files of NASA-SSH", async () => {
  const { labels } = await compare(shared("data/jason3-daily"));
  expect(labels).toEqual(Array(10).fill(expect.stringMatching(/^nasa-ssh\/10(79|80)\/\d+ anomaly$/)));
});

test("so do the 454 passes of OpenADB", async () => {
  const { labels } = await compare(shared("data/saral-atlantic/passes"));
  expect([new Set(labels).size, labels[0]]).toEqual([454, "saral/19/818"]);
});

test("so do files in the styles of Jason-3 GDR-F, RADS and SARAL GDR-F", async () => {
  expect(await compare(scratchFolder(), "make")).toEqual({
    labels: ["jason-3/230/92", "sentinel-3a/12/3", "saral/30/500"],
    compared: 9,
  });
});

test("Jason-1's 20 Hz heights average to its 1 Hz ones", async () => {
  const path = shared("data/products/JA1_GPN_2PeP001_002_20020115_060706_20020115_070316.nc");
  const [slow, fast] = [await decoded(path), await decoded(path, { highRate: true })];
  const fastTimes = fast.column("timeSeconds");
  const misfits = slow.column("timeSeconds").flatMap((seconds, row) => {
    const own = fast.heights.filter((_, sample) => Math.abs(fastTimes[sample] - seconds) < 0.5);
    return own.length === 20 ? [Math.abs(own.reduce((sum, height) => sum + height) / 20 - slow.heights[row])] : [];
  });
  // The 1 Hz range is a line fitted to the twenty; the noise of one of them is 7 cm.
  expect(misfits.sort((first, second) => first - second)[misfits.length >> 1]).toBeLessThan(0.01);
});
