import { encodeGridNetcdf } from "../../src/formats/netcdf/grid.js";
import { Random } from "../../src/numerics/random.js";
import { degreesBetween, METRES_PER_DEGREE, RADIANS, vectorOf } from "./answers.js";

const GRAVITY_MILLIGALS = 979_764;

export function layoutOf(westDegrees, southDegrees, columns, rows, latitudeStepDegrees, longitudeStepDegrees) {
  longitudeStepDegrees ??= latitudeStepDegrees;
  return { westDegrees, southDegrees, columns, rows, latitudeStepDegrees, longitudeStepDegrees };
}

/** A geoid and a gravity grid from a function that gives both. */
export function fieldOn(layout, at) {
  const pairs = Array.from({ length: layout.columns * layout.rows }, (_, node) =>
    at(
      layout.westDegrees + (node % layout.columns) * layout.longitudeStepDegrees,
      layout.southDegrees + Math.floor(node / layout.columns) * layout.latitudeStepDegrees,
    ),
  );
  const [geoid, gravity] = [0, 1].map((part) => ({ layout, values: Float64Array.from(pairs, (pair) => pair[part]) }));
  return { geoid, gravity };
}

/** A mass at a depth d under a plane: N = N₀ d/r and Δg = γ N₀ d²/r³. */
export function pointMass(longitude, latitude, peakMetres, depthDegrees) {
  return (east, north) => {
    const nearness = depthDegrees / Math.hypot(depthDegrees, degreesBetween([longitude, latitude], [east, north]));
    return [
      peakMetres * nearness,
      (GRAVITY_MILLIGALS * peakMetres * nearness ** 3) / (depthDegrees * METRES_PER_DEGREE),
    ];
  };
}

/**
 * Plane waves drawn from the spectrum of Jordan's model, which is (1 + k²D²)^(−7/2), each with the gravity γ k N.
 * They lie on the plane that touches the sphere at the given place.
 */
export function jordanField(longitude, latitude, sigmaMetres, distanceDegrees, seed, count = 400) {
  const random = new Random(seed);
  const waves = Array.from({ length: count }, (_, wave) => {
    const number = Math.sqrt(((wave + 0.5) / count) ** -0.4 - 1) / distanceDegrees;
    const heading = 2.399963 * wave;
    return [number, number * Math.cos(heading), number * Math.sin(heading), random.uniform(0, 2 * Math.PI)];
  });
  const amplitude = sigmaMetres * Math.sqrt(2 / count);
  return (east, north) => {
    const [x, y, z] = vectorOf(east - longitude, north);
    const [across, up] = [y / RADIANS, (z * Math.cos(latitude * RADIANS) - x * Math.sin(latitude * RADIANS)) / RADIANS];
    let [height, slope] = [0, 0];
    for (const [number, eastward, northward, phase] of waves) {
      const part = amplitude * Math.cos(eastward * across + northward * up + phase);
      height += part;
      slope += number * part;
    }
    return [height, (GRAVITY_MILLIGALS * slope) / METRES_PER_DEGREE];
  };
}

export function gridBytes(grid, quantity) {
  return Buffer.concat([...encodeGridNetcdf(grid, quantity, {})]);
}
