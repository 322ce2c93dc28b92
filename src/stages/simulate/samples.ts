import { DataError } from "../../common/errors.js";
import type { Reference } from "../../geodesy/reference-field.js";
import { alongTrackMetres } from "../../geodesy/sphere.js";
import { allocateSamples, type Pass, type Samples } from "../../model/pass.js";
import { formatRegion, longitudeNear, type Region } from "../../model/region.js";
import type { Random } from "../../numerics/random.js";
import type { SurfaceType } from "./surroundings.js";

const [SMALLEST_SPIKE_METRES, LARGEST_SPIKE_METRES] = [3, 30];

/** A pass and what was put into it: height = geoid + level + bias + tilt + noise + spike. */
export interface SimulatedPass {
  pass: Pass;
  /** The orbit error midway between the pass's ends. */
  biasMetres: number;
  /** The orbit error's rise in the direction of flight. */
  tiltMetresPer1000Km: number;
  /** The water above the geoid at the time. */
  levelMetres: number;
  spikeRows: number[];
  /** What lies under each sample of a pass over a sea. Ice, a bay and land add their height above the water. */
  surfaces?: SurfaceType[];
  /** A pass over lakes has a part for each, and only the parts have a level, a `lake` and `lost`. */
  parts?: SimulatedPass[];
  lake?: string;
  lost?: boolean;
}

/** Gathers samples whose number is not known beforehand. */
export class SampleList {
  count = 0;
  private readonly values: number[] = [];

  add(timeSeconds: number, longitudeDegrees: number, latitudeDegrees: number, heightMetres: number): void {
    this.values.push(timeSeconds, longitudeNear(longitudeDegrees, 180), latitudeDegrees, heightMetres);
    this.count++;
  }

  toSamples(sigmaMetres: number): Samples {
    const samples = allocateSamples(this.count);
    for (let row = 0, at = 0; row < this.count; row++) {
      samples.timeSeconds[row] = this.values[at++];
      samples.longitudeDegrees[row] = this.values[at++];
      samples.latitudeDegrees[row] = this.values[at++];
      samples.heightMetres[row] = this.values[at++];
    }
    samples.sigmaMetres.fill(sigmaMetres);
    return samples;
  }
}

/** Adds the water level, the orbit error and noise of the samples' own sigma to heights on the geoid. */
export function addLevelAndErrors(
  samples: Samples,
  { levelMetres, biasMetres, tiltMetresPer1000Km }: Omit<SimulatedPass, "pass" | "spikeRows">,
  noiseOf: (row: number) => Random,
): void {
  const distances = alongTrackMetres(samples.longitudeDegrees, samples.latitudeDegrees);
  const middle = distances[distances.length - 1] / 2;
  for (let row = 0; row < distances.length; row++) {
    const orbitMetres = biasMetres + (tiltMetresPer1000Km * (distances[row] - middle)) / 1e6;
    samples.heightMetres[row] += levelMetres + orbitMetres + samples.sigmaMetres[row] * noiseOf(row).normal();
  }
}

export function addSpikes(heightMetres: Float64Array, share: number, randomOf: (row: number) => Random): number[] {
  const rows: number[] = [];
  for (let row = 0; row < heightMetres.length; row++) {
    const random = randomOf(row);
    // Both are always drawn, so that a larger share keeps the spikes of a smaller one.
    const [chance, size] = [random.uniform(), random.uniform(-1, 1)];
    if (chance >= share) continue;
    const smallest = size < 0 ? -SMALLEST_SPIKE_METRES : SMALLEST_SPIKE_METRES;
    heightMetres[row] += smallest + size * (LARGEST_SPIKE_METRES - SMALLEST_SPIKE_METRES);
    rows.push(row);
  }
  return rows;
}

export function requireCovered(world: { reference: Reference; region: Region }, value: number, what = "sea"): number {
  if (!Number.isNaN(value)) return value;
  throw new DataError(
    `${world.reference.name}: the reference does not cover the simulated ${what}; use one that covers ${formatRegion(world.region)}`,
  );
}
