// Hard cases that `simulate` does not make: straight tracks near 0° N, 10° E over point masses, with no reference.
import { allocateSamples } from "../../src/model/pass.js";
import { Random } from "../../src/numerics/random.js";

const METRES_PER_DEGREE = 111_195;
const GRAVITY_MILLIGALS = 978_033;
const DEGREES_PER_SECOND = 0.06;

/** Masses as [longitude, latitude, peak in metres, depth in degrees]. Gives the geoid and the gravity at a place. */
export function massField(masses) {
  return (longitude, latitude) => {
    let [geoid, gravity] = [0, 0];
    for (const [east, north, peak, depth] of masses) {
      const nearness = depth / Math.sqrt(depth ** 2 + (longitude - east) ** 2 + (latitude - north) ** 2);
      geoid += peak * nearness;
      gravity += (GRAVITY_MILLIGALS * peak * nearness ** 3) / (depth * METRES_PER_DEGREE);
    }
    return [geoid, gravity];
  };
}

/** A mass with a deeper root that cancels it far away, as a reference field takes away the long waves. */
export function rootedMass(longitude, latitude, peak, depth) {
  return [
    [longitude, latitude, 2 * peak, depth],
    [longitude, latitude, -peak, 2 * depth],
  ];
}

export function randomMasses(seed, halfWidth = 2, count = 80) {
  const random = new Random(seed);
  const offset = () => random.uniform(-halfWidth, halfWidth);
  return Array.from({ length: count }, () =>
    rootedMass(10 + offset(), offset(), 0.2 * random.normal(), random.uniform(0.15, 0.4)),
  ).flat();
}

/** `count` rising and `count` falling tracks, as [from, to], across a square about the longitude `middle`. */
export function lattice(count, halfWidth, middle = 10) {
  return Array.from({ length: 2 * count }, (_, index) => {
    const east = middle + halfWidth * ((2 * (index >> 1) + 0.8 + 0.4 * (index % 2)) / count - 1);
    const north = index % 2 ? -halfWidth : halfWidth;
    return [
      [east - 0.4 * halfWidth, -north],
      [east + 0.4 * halfWidth, north],
    ];
  });
}

/**
 * Flies each track in turn, `cycles` times, ten days apart and up to 1 km off the track. Each pass carries its true
 * `offset`: the `level` at that time plus an orbit error.
 */
export function fly(tracks, field, { cycles = 1, hertz = 1, noise = 0.04, orbit = 0.3, level = () => 0, seed = 1 }) {
  const random = new Random(seed);
  return Array.from({ length: cycles * tracks.length }, (_, index) => {
    const [from, to] = tracks[index % tracks.length];
    const count = Math.floor((hertz * Math.hypot(to[0] - from[0], to[1] - from[1])) / DEGREES_PER_SECOND) + 1;
    const elapsed = (index * 864_000) / tracks.length;
    const [aside, phase] = [random.uniform(-0.009, 0.009), random.uniform()];
    const offset = level(elapsed / 31_557_600) + orbit * random.normal();
    const samples = allocateSamples(count);
    for (let row = 0; row < count; row++) {
      const [longitude, latitude] = from.map((start, axis) => start + ((row + phase) / count) * (to[axis] - start));
      samples.timeSeconds[row] = 1e9 + elapsed + row / hertz;
      samples.longitudeDegrees[row] = longitude + aside;
      samples.latitudeDegrees[row] = latitude;
      samples.heightMetres[row] = field(longitude + aside, latitude)[0] + offset + noise * random.normal();
    }
    samples.sigmaMetres.fill(Number.NaN);
    const name = { mission: "test", cycle: 1 + Math.floor(index / tracks.length), number: 1 + (index % tracks.length) };
    return { ...name, sigmaEstimated: false, anomaly: false, offset, ...samples };
  });
}
