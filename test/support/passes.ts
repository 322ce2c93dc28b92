import { Tally } from "../../src/common/tally.js";
import { allocateSamples } from "../../src/model/pass.js";

/** A pass at 1 Hz along a straight line in longitude and latitude. */
export function makePass({
  from = [30, 42],
  to = [33, 45],
  count = 60,
  start = 1e9,
  height = (_longitude, _latitude, _row) => 0,
  sigma = 0.05,
  ...fields
} = {}) {
  const samples = allocateSamples(count);
  for (let row = 0; row < count; row++) {
    const share = row / Math.max(1, count - 1);
    samples.timeSeconds[row] = start + row;
    samples.longitudeDegrees[row] = from[0] + share * (to[0] - from[0]);
    samples.latitudeDegrees[row] = from[1] + share * (to[1] - from[1]);
    samples.heightMetres[row] = height(samples.longitudeDegrees[row], samples.latitudeDegrees[row], row);
    samples.sigmaMetres[row] = sigma;
  }
  return { mission: "test", cycle: 0, number: 1, sigmaEstimated: false, anomaly: false, ...samples, ...fields };
}

export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

export async function* streamOf(items) {
  yield* items;
}

/** A source that gives `bytes` in chunks whose sizes cycle through `sizes`. */
export function sourceOf(bytes, sizes = [65536], name = "input") {
  const whole = Buffer.from(bytes);
  async function* chunks() {
    for (let start = 0, turn = 0; start < whole.length; turn++) {
      const end = start + sizes[turn % sizes.length];
      yield whole.subarray(start, end);
      start = end;
    }
  }
  return { name, chunks: chunks() };
}

/** A decode log that throws at the first bad record. */
export function strictLog() {
  return {
    tally: new Tally(),
    badRecord(error) {
      throw error;
    },
  };
}

/** A spill in memory. `held` shows what was put on it. */
export function memorySpill() {
  const held = [];
  return { held, put: (pass) => held.push(pass) - 1, get: (spillIndex) => held[spillIndex] };
}

export function shuffled(items, random) {
  return Array.from(items, (item) => ({ item, rank: random.uniform() }))
    .sort((first, second) => first.rank - second.rank)
    .map(({ item }) => item);
}

/** `count` rising and `count` falling passes over a box, an hour apart. `fields(index)` adds to each. */
export function crossingPasses({ west = 30, south = 42, width = 3, height = 3, count = 6, fields = (_index) => ({}) }) {
  return Array.from({ length: 2 * count }, (_, index) => {
    const place = west + (width * ((index >> 1) + 0.37 * (index % 2))) / count;
    const ends = index % 2 ? [south + height, south] : [south, south + height];
    return makePass({
      from: [place - width / 3, ends[0]],
      to: [place + width / 3, ends[1]],
      number: index + 1,
      start: 1e9 + 3600 * index,
      ...fields(index),
    });
  });
}
