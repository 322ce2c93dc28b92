/* What lies under a sample of a simulated sea: its open water or, if they are asked for, ice, a bay or land. */

import { METRES_PER_DEGREE } from "../../geodesy/sphere.js";
import type { Random } from "../../numerics/random.js";
import { clamp } from "../../numerics/statistics.js";
import type { Settings } from "./options.js";
import { eastMetresPerDegree } from "./orbits.js";
import type { Position } from "./placement.js";
import { isInside, type Sea } from "./seas.js";
import { randomStream } from "./streams.js";

export type SurfaceType = "sea" | "ice" | "bay" | "land";

const ICE_FREEBOARD_METRES = 0.35;
const ICE_NOISE_METRES = 0.2;
/** December to March, counted from 0. South of the equator, winter comes six months later. */
const NORTHERN_WINTER_MONTHS = [11, 0, 1, 2];

const BANK_METRES = 0.5;
const LAND_NOISE_METRES = 1;
/** A coast is a marsh in one place and a hillside in another, so its slope swings between these. */
const [GENTLEST_SLOPE, STEEPEST_SLOPE] = [0.0003, 0.01];
const SLOPE_WAVELENGTH_DEGREES = 3;

/** Positions are those at the sea's home. */
export class Surroundings {
  private readonly shores: number[][];
  private readonly slopePhases: number[];

  constructor(
    private readonly sea: Sea,
    private readonly settings: Settings,
  ) {
    this.shores = settings.bay === undefined ? [sea.coast] : [sea.coast, sea.bay];
    const random = randomStream(settings.seed, "land");
    this.slopePhases = [random.uniform(), random.uniform()];
  }

  /** The surface in summer, or undefined where no sample is taken. */
  surfaceAt(longitudeDegrees: number, latitudeDegrees: number): SurfaceType | undefined {
    const { bay, land } = this.settings;
    if (isInside(this.sea.coast, longitudeDegrees, latitudeDegrees)) return "sea";
    if (bay !== undefined && isInside(this.sea.bay, longitudeDegrees, latitudeDegrees)) return "bay";
    return land && this.inlandMetres(longitudeDegrees, latitudeDegrees) <= 1000 * land ? "land" : undefined;
  }

  /** The same surface at a time in seconds since 1970, when the sea may be frozen. */
  inSeason(surface: SurfaceType, latitudeDegrees: number, seconds: number): SurfaceType {
    const { ice, centre } = this.settings;
    if (!ice || surface !== "sea" || latitudeDegrees < this.sea.iceEdgeDegrees) return surface;
    const month = new Date(1000 * seconds).getUTCMonth() + (centre && centre[1] < 0 ? 6 : 0);
    return NORTHERN_WINTER_MONTHS.includes(month % 12) ? "ice" : surface;
  }

  /** How far above the sea's water the altimeter finds this surface. */
  riseMetres(surface: SurfaceType, home: Position, random: Random): number {
    const { bay = 0 } = this.settings;
    if (surface === "sea") return 0;
    if (surface === "bay") return bay;
    if (surface === "ice") return ICE_FREEBOARD_METRES + ICE_NOISE_METRES * random.normal();
    const hillMetres = this.slopeAt(home) * this.inlandMetres(...home) * random.uniform(0.5, 1.5);
    // The spit has to stand above the bay as well.
    return Math.max(0, bay) + BANK_METRES + hillMetres + LAND_NOISE_METRES * Math.abs(random.normal());
  }

  private slopeAt(home: Position): number {
    const [east, north] = home.map((degrees, axis) =>
      Math.sin(2 * Math.PI * (degrees / SLOPE_WAVELENGTH_DEGREES + this.slopePhases[axis])),
    );
    return GENTLEST_SLOPE * (STEEPEST_SLOPE / GENTLEST_SLOPE) ** ((2 + east + north) / 4);
  }

  /** The distance to the nearest shore, on the plane that touches the Earth at the point. */
  private inlandMetres(longitudeDegrees: number, latitudeDegrees: number): number {
    const eastScale = eastMetresPerDegree(latitudeDegrees);
    let nearest = Number.POSITIVE_INFINITY;
    for (const shore of this.shores) {
      for (let to = 0, from = shore.length - 2; to < shore.length; from = to, to += 2) {
        const east = (longitudeDegrees - shore[from]) * eastScale;
        const north = (latitudeDegrees - shore[from + 1]) * METRES_PER_DEGREE;
        const sideEast = (shore[to] - shore[from]) * eastScale;
        const sideNorth = (shore[to + 1] - shore[from + 1]) * METRES_PER_DEGREE;
        const share = clamp((east * sideEast + north * sideNorth) / (sideEast ** 2 + sideNorth ** 2), 0, 1);
        nearest = Math.min(nearest, (east - share * sideEast) ** 2 + (north - share * sideNorth) ** 2);
      }
    }
    return Math.sqrt(nearest);
  }
}

/** Whether the sample is one that the sea has without a bay or land. */
export function isOnSea(surface: SurfaceType | undefined): boolean {
  return surface === "sea" || surface === "ice";
}
