import { mixBits, Random } from "../../numerics/random.js";

/** Each effect draws from its own stream, so that changing one leaves the others as they were. */
const Stream = {
  masses: 0,
  tracks: 1,
  times: 2,
  orbit: 3,
  noise: 4,
  spikes: 5,
  eddies: 6,
  wind: 7,
  lakes: 8,
  levels: 9,
  reservoirs: 10,
  land: 11,
  surface: 12,
} as const;

/** `keys` give a lake or a pass a stream of its own, which does not depend on what else is simulated. */
export function randomStream(seed: number, name: keyof typeof Stream, ...keys: number[]): Random {
  return new Random(keys.reduce((mixed, key) => mixBits(mixed) + key, mixBits(seed) + Stream[name]));
}
