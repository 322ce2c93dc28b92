/*
 * The simulate stage makes GEOS-3 and Seasat altimetry over a sea whose geoid and gravity are known exactly, so that
 * results can be compared with the truth. The field is the reference plus buried point masses (masses.ts). Each pass
 * adds the water level, an orbit error, noise and spikes.
 *
 * TM-100730 has no such program. The defaults resemble its Black Sea data: 142 passes, with noise of 0.25 m for GEOS-3
 * and 0.10 m for Seasat.
 */

import type * as z from "zod";
import { DataError } from "../../common/errors.js";
import type { Reference } from "../../geodesy/reference-field.js";
import { alongTrackMetres } from "../../geodesy/sphere.js";
import { columnLongitude, gridLayout, rowLatitude } from "../../model/grid.js";
import { allocateSamples, type Pass, type Samples } from "../../model/pass.js";
import { formatRegion, longitudeNear, type Region } from "../../model/region.js";
import { SECONDS_PER_DAY } from "../../model/time.js";
import { mixBits, Random } from "../../numerics/random.js";
import { buryMasses, type MassField } from "./masses.js";
import type { simulateOptions } from "./options.js";
import { type Placement, placeSea } from "./placement.js";
import { isWater, SEAS, type Sea } from "./seas.js";
import { drawOverflight, type Overflight } from "./tracks.js";

type Options = z.output<typeof simulateOptions>;

const START_SECONDS = Date.UTC(1976, 0, 1) / 1000;
const YEAR_SECONDS = 365.25 * SECONDS_PER_DAY;
const CAMPAIGN_SECONDS = 3 * YEAR_SECONDS;
/**
 * Each pass has a slot of time to itself, longer than any overflight. A great many passes therefore take more years.
 */
const SHORTEST_SLOT_SECONDS = 300;
const [SMALLEST_SPIKE_METRES, LARGEST_SPIKE_METRES] = [3, 30];

/** Each effect draws from its own stream, so that changing one leaves the others as they were. */
const Stream = { masses: 0, tracks: 1, times: 2, orbit: 3, noise: 4, spikes: 5 } as const;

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
}

export interface TruthRow {
  longitudeDegrees: number;
  latitudeDegrees: number;
  /** The geoid of the reference and the masses together, without the water level. */
  geoidMetres: number;
  gravityMilligals: number;
}

export interface Simulation {
  region: Region;
  /** In time order, made on demand. Every call gives the same passes. */
  passes(): Generator<SimulatedPass>;
  /** The nodes of the region's grid that are on water, from the south-west, row by row. */
  truth(spacingDegrees: number): Generator<TruthRow>;
}

interface World {
  sea: Sea;
  placement: Placement;
  field: MassField;
  reference: Reference;
}

/** Sets up the sea and its field. The same options always give the same simulation. */
export function simulate(options: Options, reference: Reference): Simulation {
  const sea = SEAS[options.sea];
  const placement = placeSea(sea, options.centre);
  const world = { sea, placement, reference, field: buryMasses(sea, randomStream(options, "masses")) };
  return {
    region: placement.region,
    passes: () => simulatePasses(world, options),
    truth: (spacingDegrees) => truthRows(world, spacingDegrees),
  };
}

function randomStream({ seed }: Options, name: keyof typeof Stream): Random {
  return new Random(mixBits(seed) + Stream[name]);
}

function* simulatePasses(world: World, options: Options): Generator<SimulatedPass> {
  const names = ["tracks", "times", "orbit", "noise", "spikes"] as const;
  const [tracks, times, orbit, noise, spikes] = names.map((name) => randomStream(options, name));
  const slotSeconds = Math.max(SHORTEST_SLOT_SECONDS, CAMPAIGN_SECONDS / options.passes);
  let revolution = 0;
  for (let slot = 0; slot < options.passes; slot++) {
    const overflight = drawOverflight(world.sea, tracks);
    const { mission, periodSeconds, noiseMetres } = overflight.satellite;
    const elapsedSeconds = Math.floor(slot * slotSeconds + times.uniform(0, slotSeconds - SHORTEST_SLOT_SECONDS));
    revolution = Math.max(revolution + 1, Math.ceil(elapsedSeconds / periodSeconds));
    const seasonMetres = options.levelAmplitude * Math.sin((2 * Math.PI * elapsedSeconds) / YEAR_SECONDS);
    const levelMetres = (options.level ?? world.sea.levelMetres) + seasonMetres;
    const biasMetres = options.biasSigma * orbit.normal();
    const tiltMetresPer1000Km = options.tiltSigma * orbit.normal();

    const samples = sampleGeoid(world, overflight, START_SECONDS + elapsedSeconds);
    const distances = alongTrackMetres(samples.longitudeDegrees, samples.latitudeDegrees);
    const middle = distances[distances.length - 1] / 2;
    for (let row = 0; row < distances.length; row++) {
      const orbitMetres = biasMetres + (tiltMetresPer1000Km * (distances[row] - middle)) / 1e6;
      samples.heightMetres[row] += levelMetres + orbitMetres + noiseMetres * noise.normal();
    }
    samples.sigmaMetres.fill(noiseMetres);
    const spikeRows = addSpikes(samples.heightMetres, options.spikeShare, spikes);
    const pass = { mission, cycle: 0, number: revolution, sigmaEstimated: false, anomaly: false, ...samples };
    yield { pass, biasMetres, tiltMetresPer1000Km, levelMetres, spikeRows };
  }
}

function sampleGeoid(world: World, overflight: Overflight, startSeconds: number): Samples {
  const samples = allocateSamples(overflight.seconds.length);
  for (let row = 0; row < overflight.seconds.length; row++) {
    const [homeLongitude, homeLatitude] = [overflight.longitudeDegrees[row], overflight.latitudeDegrees[row]];
    const [longitude, latitude] = world.placement.fromHome(homeLongitude, homeLatitude);
    const referenceMetres = requireCovered(world, world.reference.geoidAt(longitude, latitude));
    samples.timeSeconds[row] = startSeconds + overflight.seconds[row];
    samples.longitudeDegrees[row] = longitudeNear(longitude, 180);
    samples.latitudeDegrees[row] = latitude;
    samples.heightMetres[row] = referenceMetres + world.field.geoidMetres(homeLongitude, homeLatitude);
  }
  return samples;
}

function addSpikes(heightMetres: Float64Array, share: number, random: Random): number[] {
  const rows: number[] = [];
  for (let row = 0; row < heightMetres.length; row++) {
    // Both are always drawn, so that a larger share keeps the spikes of a smaller one.
    const [chance, size] = [random.uniform(), random.uniform(-1, 1)];
    if (chance >= share) continue;
    const smallest = size < 0 ? -SMALLEST_SPIKE_METRES : SMALLEST_SPIKE_METRES;
    heightMetres[row] += smallest + size * (LARGEST_SPIKE_METRES - SMALLEST_SPIKE_METRES);
    rows.push(row);
  }
  return rows;
}

function* truthRows(world: World, spacingDegrees: number): Generator<TruthRow> {
  const { sea, placement, field, reference } = world;
  const layout = gridLayout(placement.region, spacingDegrees);
  const [geoid, gravity] = [reference.geoidOn(layout), reference.gravityOn(layout)];
  for (let node = 0; node < geoid.length; node++) {
    const longitudeDegrees = columnLongitude(layout, node % layout.columns);
    const latitudeDegrees = rowLatitude(layout, Math.floor(node / layout.columns));
    const home = placement.toHome(longitudeDegrees, latitudeDegrees);
    if (!isWater(sea, ...home)) continue;
    yield {
      longitudeDegrees,
      latitudeDegrees,
      geoidMetres: requireCovered(world, geoid[node]) + field.geoidMetres(...home),
      gravityMilligals: requireCovered(world, gravity[node]) + field.gravityMilligals(...home),
    };
  }
}

function requireCovered({ reference, placement }: World, value: number): number {
  if (!Number.isNaN(value)) return value;
  const region = formatRegion(placement.region);
  throw new DataError(
    `${reference.name}: the reference does not cover the simulated sea; use one that covers ${region}`,
  );
}
