/* SWOT's swaths over a sea. As in its products, every cycle has its pixels at the same places. */

import { UsageError } from "../../common/errors.js";
import type { Surface } from "../../geodesy/grid-surface.js";
import type { Reference } from "../../geodesy/reference-field.js";
import { EARTH_RADIUS_METRES, positionOf, unitVector, type Vector } from "../../geodesy/sphere.js";
import { allocateSwath, passOf } from "../../model/pass.js";
import { longitudeNear, type Region, regionContains, regionIsNear } from "../../model/region.js";
import { KARIN } from "../../model/swath.js";
import type { Flight, Route } from "./flights.js";
import { type Mission, OrbitTrack, passSeconds } from "./orbits.js";
import type { Placement, Position } from "./placement.js";
import { requireCovered, type SimulatedPass } from "./samples.js";
import { randomStream } from "./streams.js";
import { isOnSea, type SurfaceType, type Surroundings } from "./surroundings.js";
import { addRain, instrumentError, noiseFactor } from "./swath-errors.js";
import type { Water } from "./waters.js";

/** This many lines to a pass puts them about 2 km apart. */
const LINES_A_PASS = 9866;

/** A little more than the distance from the track to the far edge. */
const REACH_DEGREES = 0.6;

const ONE_SIDE_METRES = Array.from(
  { length: (KARIN.farMetres - KARIN.nearMetres) / KARIN.pixelMetres + 1 },
  (_, pixel) => KARIN.nearMetres + pixel * KARIN.pixelMetres,
);
const ACROSS_METRES = [...ONE_SIDE_METRES.map((metres) => -metres).reverse(), ...ONE_SIDE_METRES];

interface World {
  surroundings: Surroundings;
  water: Water;
  placement: Placement;
  region: Region;
  reference: Reference;
}

/** A track's pixels, with their surface in summer. Lines are counted from the equator, and `home` is where the sea really lies. */
type Pixels = Record<(typeof PIXEL_COLUMNS)[number], number[]> & { surfaces: SurfaceType[] };
const PIXEL_COLUMNS = [
  "line",
  "acrossMetres",
  "longitude",
  "latitude",
  "homeLongitude",
  "homeLatitude",
  "geoidMetres",
] as const;

/** Holds the pixels of one cycle, and makes each pass from them on demand. */
export class SwathFlyer {
  private readonly pixelsByTrack = new Map<OrbitTrack, Pixels>();

  constructor(
    private readonly world: World,
    private readonly massGeoidAt: Surface,
    private readonly seed: number,
  ) {}

  routes(mission: Mission): (Route & { fromSeconds: number; untilSeconds: number })[] {
    const lineSeconds = lineSecondsOf(mission);
    const routes = [];
    for (let number = 1; number <= 2 * mission.revolutions; number++) {
      const track = new OrbitTrack(mission, number);
      const pixels = this.pixelsOf(track, lineSeconds);
      const { line } = pixels;
      if (line.length === 0) continue;
      this.pixelsByTrack.set(track, pixels);
      routes.push({ track, fromSeconds: line[0] * lineSeconds, untilSeconds: line[line.length - 1] * lineSeconds });
    }
    if (routes.length > 0) return routes;
    throw new UsageError(`${mission.name} does not fly as far from the equator as this sea; move it with --centre`);
  }

  /** The pass's `spikeRows` are the pixels under rain. */
  fly(flight: Flight<Route>, motion: Surface): SimulatedPass {
    const { mission, equatorSeconds, biasMetres, tiltMetresPer1000Km, keys } = flight;
    const pixels = this.pixelsByTrack.get(flight.route.track) as Pixels;
    const { line, acrossMetres } = pixels;
    const [noise, rain, added] = (["noise", "spikes", "surface"] as const).map((name) =>
      randomStream(this.seed, name, ...keys),
    );
    const errorAt = instrumentError(randomStream(this.seed, "orbit", ...keys, 1));
    const secondsAt = (row: number): number =>
      Math.round(1000 * (equatorSeconds + line[row] * lineSecondsOf(mission))) / 1000;
    const { water, surroundings } = this.world;
    const levelMetres = water.levelAt(secondsAt(0));
    const surfaces = pixels.surfaces.map((surface, row) =>
      surroundings.inSeason(surface, pixels.homeLatitude[row], secondsAt(row)),
    );
    const alongMetres = line.map((own) => (own - (line[0] + line[line.length - 1]) / 2) * KARIN.pixelMetres);
    const samples = allocateSwath(line.length);
    samples.longitudeDegrees.set(pixels.longitude);
    samples.latitudeDegrees.set(pixels.latitude);
    samples.crossTrackMetres.set(acrossMetres);
    for (let row = 0; row < line.length; row++) {
      const sigmaMetres = mission.noiseMetres * noiseFactor(acrossMetres[row]);
      const home: Position = [pixels.homeLongitude[row], pixels.homeLatitude[row]];
      const onSea = isOnSea(surfaces[row]);
      const riseMetres = (onSea ? motion(...home) : 0) + surroundings.riseMetres(surfaces[row], home, added);
      const surfaceMetres = pixels.geoidMetres[row] + levelMetres + riseMetres;
      // Pixels off the sea draw from a stream of their own, so that those on it keep their noise.
      const noiseMetres = sigmaMetres * (onSea ? noise : added).normal();
      const orbitMetres = biasMetres + (tiltMetresPer1000Km * alongMetres[row]) / 1e6;
      samples.timeSeconds[row] = secondsAt(row);
      samples.sigmaMetres[row] = sigmaMetres;
      samples.heightMetres[row] =
        surfaceMetres + orbitMetres + errorAt(alongMetres[row], acrossMetres[row]) + noiseMetres;
    }
    const spikeRows = addRain(samples.heightMetres, alongMetres, acrossMetres, rain);
    return { pass: passOf(flight.fields, samples), biasMetres, tiltMetresPer1000Km, levelMetres, spikeRows, surfaces };
  }

  private pixelsOf(track: OrbitTrack, lineSeconds: number): Pixels {
    const { surroundings, placement, region, reference } = this.world;
    const pixels = { surfaces: [] as SurfaceType[] } as Pixels;
    for (const name of PIXEL_COLUMNS) pixels[name] = [];
    const middleDegrees = (region.west + region.east) / 2;
    const nadirAt = (line: number): [number, number] => [
      track.longitudeAt(line * lineSeconds, middleDegrees),
      track.latitudeAt(line * lineSeconds),
    ];
    const [from, until] = track.secondsBetween(
      region.south - REACH_DEGREES,
      Math.min(90, region.north + REACH_DEGREES),
    );
    for (let line = Math.ceil(from / lineSeconds) + 1; line < until / lineSeconds - 1; line++) {
      if (!regionIsNear(region, ...nadirAt(line), REACH_DEGREES)) continue;
      const placeAt = lineAcross(unitVector(...nadirAt(line)), unitVector(...nadirAt(line + 0.1)));
      for (const acrossMetres of ACROSS_METRES) {
        const [east, latitude] = placeAt(acrossMetres);
        const longitude = longitudeNear(east, middleDegrees);
        if (!regionContains(region, longitude, latitude)) continue;
        const [homeLongitude, homeLatitude] = placement.toHome(longitude, latitude);
        const surface = surroundings.surfaceAt(homeLongitude, homeLatitude);
        if (!surface) continue;
        pixels.surfaces.push(surface);
        const geoidMetres =
          requireCovered(this.world, reference.geoidAt(longitude, latitude)) +
          this.massGeoidAt(homeLongitude, homeLatitude);
        const pixel = {
          line,
          acrossMetres,
          longitude: longitudeNear(longitude, 180),
          latitude,
          homeLongitude,
          homeLatitude,
          geoidMetres,
        };
        for (const name of PIXEL_COLUMNS) pixels[name].push(pixel[name]);
      }
    }
    return pixels;
  }
}

function lineSecondsOf(mission: Mission): number {
  return passSeconds(mission) / LINES_A_PASS;
}

/** Positions on the great circle through `nadir` that is square to the way `ahead`. */
function lineAcross(nadir: Vector, ahead: Vector): (acrossMetres: number) => [number, number] {
  const right = [0, 1, 2].map((axis) => {
    const [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
    return ahead[next] * nadir[last] - ahead[last] * nadir[next];
  });
  const length = Math.hypot(...right);
  return (acrossMetres) => {
    const angle = acrossMetres / EARTH_RADIUS_METRES;
    const along = (axis: number): number => nadir[axis] * Math.cos(angle) + (right[axis] / length) * Math.sin(angle);
    return positionOf([along(0), along(1), along(2)]);
  };
}
