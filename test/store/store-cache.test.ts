import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { ingest } from "../../src/index.js";
import { CROSSOVER_COLUMNS } from "../../src/model/crossover.js";
import { filterSamples } from "../../src/model/pass.js";
import { Random } from "../../src/numerics/random.js";
import { Lock } from "../../src/store/lock.js";
import { Store } from "../../src/store/store.js";
import { makePass } from "../support/passes.js";
import { scratchFolder } from "../support/scratch.js";
import { bytesOf } from "../support/store.js";

const DEGREES = 180 / Math.PI;

async function storeOf(batches, options) {
  const path = join(scratchFolder(), "store");
  for (const passes of batches) await ingest(path, bytesOf(passes), options);
  return path;
}

function looking(path, look) {
  const store = Store.open(path);
  try {
    return look(store);
  } finally {
    store.close();
  }
}

/** Each cached crossover and fault as the numbers of its two passes and its values, where `wanted` holds of either. */
const crossingsIn = (path, wanted = () => true) =>
  looking(path, (store) => {
    const pairs = (id, partners, valuesAt) =>
      Array.from(partners, (partner, row) => [
        ...[id, partner].map((one) => store.passes.get(one).number),
        ...valuesAt(row),
      ]);
    return [...store.cachedCrossings()]
      .flatMap((record) => [
        ...pairs(record.id, record.partners, (row) => CROSSOVER_COLUMNS.map((name) => record[name][row])),
        ...pairs(record.id, record.faultPartners, (row) => ["fault", record.faults[row]]),
      ])
      .filter(([one, other]) => wanted(one) || wanted(other))
      .map(String)
      .sort();
  });

/** Half a revolution at 66°, from pole to pole and across any meridian, with a gap. */
function orbitPass(number) {
  const pass = makePass({ number, count: 3000, start: 1e9 + 3373 * number });
  for (let row = 0; row < 3000; row++) {
    const angle = Math.PI * (number + row / 3000 - 0.5);
    const east = Math.atan2(Math.cos(66 / DEGREES) * Math.sin(angle), Math.cos(angle)) * DEGREES;
    pass.longitudeDegrees[row] = (east + 36_000 - 14.17 * (number + row / 3000)) % 360;
    pass.latitudeDegrees[row] = Math.asin(Math.sin(66 / DEGREES) * Math.sin(angle)) * DEGREES;
    pass.heightMetres[row] = Math.sin(row / 200) + number / 100;
  }
  return filterSamples(pass, (row) => row < 400 || row > 440);
}

function lakePasses(count, latitude = 43) {
  const random = new Random(count);
  return Array.from({ length: count }, (_, index) => {
    const [west, east] = [random.uniform(179, 179.5), random.uniform(180.5, 181)];
    const [from, to] = index % 2 ? [west, east] : [east, west];
    const height = () => 0.05 * random.normal();
    return makePass({
      number: index + 1,
      start: 1e9 + 1e4 * index,
      from: [from, latitude],
      to: [to, latitude + 1],
      count: 25,
      height,
    });
  });
}

test("more long passes than are indexed at once, before and after the old, get the crossovers of one ingestion", async () => {
  const passes = Array.from({ length: 170 }, (_, index) => orbitPass(index + 1));
  const isNew = (number) => number % 6 !== 0;
  const batches = [false, true].map((fresh) => passes.filter(({ number }) => isNew(number) === fresh));
  const options = { reference: "none", partners: 100 };
  const expected = crossingsIn(await storeOf([passes], options), isNew);
  expect(expected.length).toBeGreaterThan(2000);
  expect(expected.filter((line) => line.includes("fault")).length).toBeGreaterThan(20);
  expect(crossingsIn(await storeOf(batches, options), isNew)).toEqual(expected);
});

test.each([
  ["tracks", 300, {}],
  ["quadratics", 40, { method: "quadratic" }],
])(
  "the first and last passes, added to the rest, get the crossovers of one ingestion by %s",
  async (_, count, method) => {
    const passes = lakePasses(count);
    const options = { reference: "none", ...method };
    const expected = crossingsIn(await storeOf([passes], options));
    expect(expected.length).toBeGreaterThanOrEqual(count ** 2 / 4);
    const batches = [passes.slice(2, -2), [...passes.slice(0, 2), ...passes.slice(-2)]];
    expect(crossingsIn(await storeOf(batches, options))).toEqual(expected);
  },
);

test("a writer that reads many old passes and writes little keeps its claim alive", async () => {
  const options = { reference: "none" };
  const beat = vi.spyOn(Lock.prototype, "beat");
  async function beatsOfAddingTo(count) {
    const path = await storeOf([lakePasses(count)], options);
    beat.mockClear();
    await ingest(path, bytesOf([makePass({ number: 501, start: 2e9, from: [180, 42], to: [180, 45] })]), options);
    return beat.mock.calls.length;
  }
  const [few, many] = [await beatsOfAddingTo(4), await beatsOfAddingTo(500)];
  beat.mockRestore();
  expect(many).toBeGreaterThanOrEqual(few + 2);
});
