import { UsageError } from "../../common/errors.js";
import type { Reference } from "../../geodesy/reference-field.js";
import { passOf } from "../../model/pass.js";
import type { Region } from "../../model/region.js";
import type { Random } from "../../numerics/random.js";
import { flights, type Route } from "./flights.js";
import type { MassField } from "./masses.js";
import { movingWater } from "./moving-water.js";
import { type Settings, SHORTEST_SLOT_SECONDS, slotSeconds } from "./options.js";
import { type Mission, OrbitTrack } from "./orbits.js";
import type { Placement } from "./placement.js";
import { addLevelAndErrors, addSpikes, requireCovered, SampleList, type SimulatedPass } from "./samples.js";
import type { Sea } from "./seas.js";
import { randomStream } from "./streams.js";
import { isOnSea, type SurfaceType, type Surroundings } from "./surroundings.js";
import { SwathFlyer } from "./swath-passes.js";
import { drawOverflight } from "./tracks.js";
import type { Water } from "./waters.js";

export interface SeaWorld {
  sea: Sea;
  surroundings: Surroundings;
  water: Water;
  placement: Placement;
  region: Region;
  field: MassField;
  reference: Reference;
}

/** GEOS-3 and Seasat, each pass on a random track and at a random time within its slot. */
export function* earlyPasses(world: SeaWorld, settings: Settings): Generator<SimulatedPass> {
  const names = ["tracks", "times", "orbit", "noise", "spikes"] as const;
  const [tracks, times, orbit, noise, spikes] = names.map((name) => randomStream(settings.seed, name));
  const slotLength = slotSeconds(settings.passes);
  let revolution = 0;
  for (let slot = 0; slot < settings.passes; slot++) {
    const overflight = drawOverflight(world.sea, world.surroundings, tracks);
    const { mission, periodSeconds, noiseMetres } = overflight.satellite;
    const elapsedSeconds = Math.floor(slot * slotLength + times.uniform(0, slotLength - SHORTEST_SLOT_SECONDS));
    const startSeconds = settings.startSeconds + elapsedSeconds;
    revolution = Math.max(revolution + 1, Math.ceil(elapsedSeconds / periodSeconds));
    const [list, surfaces]: [SampleList, SurfaceType[]] = [new SampleList(), []];
    const added = randomStream(settings.seed, "surface", slot);
    for (const [row, seconds] of overflight.seconds.entries()) {
      const [homeLongitude, homeLatitude] = [overflight.longitudeDegrees[row], overflight.latitudeDegrees[row]];
      const [longitude, latitude] = world.placement.fromHome(homeLongitude, homeLatitude);
      const referenceMetres = requireCovered(world, world.reference.geoidAt(longitude, latitude));
      const surface = world.surroundings.inSeason(overflight.surfaces[row], homeLatitude, startSeconds + seconds);
      const riseMetres = world.surroundings.riseMetres(surface, [homeLongitude, homeLatitude], added);
      surfaces.push(surface);
      list.add(
        startSeconds + seconds,
        longitude,
        latitude,
        referenceMetres + world.field.geoidMetres(homeLongitude, homeLatitude) + riseMetres,
      );
    }
    const pass = {
      mission,
      cycle: 0,
      number: revolution,
      sigmaEstimated: false,
      anomaly: false,
      ...list.toSamples(noiseMetres),
    };
    const answers = {
      biasMetres: settings.biasSigma * orbit.normal(),
      tiltMetresPer1000Km: settings.tiltSigma * orbit.normal(),
      levelMetres: world.water.levelAt(startSeconds),
    };
    yield measured({ pass, surfaces, ...answers }, settings, { noise, spikes, added });
  }
}

interface SeaRoute extends Route {
  /** The track has no samples before and after these times. */
  fromSeconds: number;
  untilSeconds: number;
}

/** Today's missions at 1 Hz. The orbits stay as they are when the sea is moved. */
export function* missionPasses(world: SeaWorld, settings: Settings): Generator<SimulatedPass> {
  const { sea, surroundings, placement, reference } = world;
  const massGeoidAt = world.field.geoidSurface(sea.region);
  const motionAt = movingWater(sea.region, settings.movingWater ?? 0, settings.seed);
  const middleDegrees = (world.region.west + world.region.east) / 2;
  const swaths = new SwathFlyer(world, massGeoidAt, settings.seed);
  const routesOf = (mission: Mission): SeaRoute[] =>
    mission.swath ? swaths.routes(mission) : routesOver(world, mission);
  for (const flight of flights(settings, routesOf)) {
    if (flight.mission.swath) {
      yield swaths.fly(flight, motionAt(flight.equatorSeconds));
      continue;
    }
    const { equatorSeconds, biasMetres, tiltMetresPer1000Km } = flight;
    const { track, fromSeconds, untilSeconds } = flight.route;
    const motion = motionAt(equatorSeconds);
    const [list, surfaces]: [SampleList, SurfaceType[]] = [new SampleList(), []];
    const [noise, spikes, added] = (["noise", "spikes", "surface"] as const).map((name) =>
      randomStream(settings.seed, name, ...flight.keys),
    );
    for (let time = Math.ceil(equatorSeconds + fromSeconds); time <= equatorSeconds + untilSeconds; time++) {
      const longitude = track.longitudeAt(time - equatorSeconds, middleDegrees) + flight.wanderDegrees;
      const latitude = track.latitudeAt(time - equatorSeconds);
      const [homeLongitude, homeLatitude] = placement.toHome(longitude, latitude);
      const inSummer = surroundings.surfaceAt(homeLongitude, homeLatitude);
      if (!inSummer) continue;
      const surface = surroundings.inSeason(inSummer, homeLatitude, time);
      const geoidMetres =
        requireCovered(world, reference.geoidAt(longitude, latitude)) + massGeoidAt(homeLongitude, homeLatitude);
      const motionMetres = isOnSea(surface) ? motion(homeLongitude, homeLatitude) : 0;
      const riseMetres = surroundings.riseMetres(surface, [homeLongitude, homeLatitude], added);
      surfaces.push(surface);
      list.add(time, longitude, latitude, geoidMetres + motionMetres + riseMetres);
    }
    if (list.count === 0) continue;
    const pass = passOf(flight.fields, list.toSamples(flight.mission.noiseMetres));
    const answers = { biasMetres, tiltMetresPer1000Km, levelMetres: world.water.levelAt(pass.timeSeconds[0]) };
    yield measured({ pass, surfaces, ...answers }, settings, { noise, spikes, added });
  }
}

/** Adds the level and the errors. Samples off the sea draw from `added`, so that those on it keep their noise and spikes. */
function measured(
  made: Omit<SimulatedPass, "spikeRows"> & { surfaces: SurfaceType[] },
  { spikeShare }: Settings,
  { noise, spikes, added }: Record<"noise" | "spikes" | "added", Random>,
): SimulatedPass {
  const onSea = (random: Random) => (row: number) => (isOnSea(made.surfaces[row]) ? random : added);
  addLevelAndErrors(made.pass, made, onSea(noise));
  return { ...made, spikeRows: addSpikes(made.pass.heightMetres, spikeShare, onSea(spikes)) };
}

function routesOver({ surroundings, placement, region }: SeaWorld, mission: Mission): SeaRoute[] {
  const middleDegrees = (region.west + region.east) / 2;
  const routes: SeaRoute[] = [];
  for (let number = 1; number <= 2 * mission.revolutions; number++) {
    const track = new OrbitTrack(mission, number);
    const [from, until] = track.secondsBetween(region.south, region.north);
    const sampled: number[] = [];
    for (let seconds = from + 1; seconds < until - 1; seconds++) {
      const longitude = track.longitudeAt(seconds, middleDegrees);
      if (longitude < region.west || longitude > region.east) continue;
      if (surroundings.surfaceAt(...placement.toHome(longitude, track.latitudeAt(seconds)))) sampled.push(seconds);
    }
    if (sampled.length > 0)
      routes.push({ track, fromSeconds: sampled[0] - 1, untilSeconds: sampled[sampled.length - 1] + 1 });
  }
  if (routes.length > 0) return routes;
  throw new UsageError(`${mission.name} does not fly as far from the equator as this sea; move it with --centre`);
}
