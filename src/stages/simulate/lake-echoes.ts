import { EARTH_RADIUS_METRES } from "../../geodesy/sphere.js";
import type { Random } from "../../numerics/random.js";
import type { Mission } from "./orbits.js";

const LOST_SHARE = 1 / 12;
/** The share of passes that go on ranging to the water while they are over the land. */
const HOOKED_SHARE = 0.5;
/** The share of passes whose heights climb towards the shore, and the distance over which the climb dies away. */
const CLIMBING_SHARE = 1 / 3;
const CLIMB_REACH_METRES = 300;
/** The noise doubles at the shore, and the excess dies away over this distance. */
const NOISY_REACH_METRES = 500;
/** The share of samples on the water that range to a bright patch to one side. */
const BRIGHT_SHARE = 0.04;
const BANK_METRES = 2;
const LAND_NOISE_METRES = 1.5;

/** What the altimeter makes of a lake on one pass. */
export interface Echoes {
  /** True when the altimeter is locked on higher ground throughout. */
  lost: boolean;
  /** A sample's height above the water, at a distance inland that is negative on the water. */
  heightAt(inlandMetres: number): number;
}

/** The noise of a 20 Hz sample. It is less than √20 times that at 1 Hz, since lakes are calmer than the sea. */
export function highRateNoiseMetres(mission: Mission): number {
  return 3 * mission.noiseMetres;
}

export function drawEchoes(mission: Mission, landSlope: number, random: Random): Echoes {
  const noiseMetres = highRateNoiseMetres(mission);
  if (random.uniform() < LOST_SHARE) {
    const groundMetres = random.uniform(5, 40);
    return { lost: true, heightAt: () => groundMetres + 3 * noiseMetres * random.normal() };
  }
  const hooked = random.uniform() < HOOKED_SHARE;
  const climbMetres = random.uniform() < CLIMBING_SHARE ? random.uniform(1, 3) : 0;
  // An echo from a distance d to the side has d²/2 × (1/altitude + 1/R) farther to go, so its height is too low.
  const dropPerSquareMetre = (1 / mission.altitudeMetres + 1 / EARTH_RADIUS_METRES) / 2;
  return {
    lost: false,
    heightAt(inland) {
      const error = random.normal();
      if (inland > 0) {
        if (hooked) return 2 * noiseMetres * error - dropPerSquareMetre * inland * inland;
        return BANK_METRES + landSlope * inland + LAND_NOISE_METRES * error;
      }
      const noise = noiseMetres * (1 + Math.exp(inland / NOISY_REACH_METRES)) * error;
      if (random.uniform() < BRIGHT_SHARE) return noise - dropPerSquareMetre * random.uniform(500, 3000) ** 2;
      return noise + climbMetres * Math.exp(inland / CLIMB_REACH_METRES);
    },
  };
}
