import { METRES_PER_DEGREE, RADIANS_PER_DEGREE } from "../../geodesy/sphere.js";
import type { Pass } from "../../model/pass.js";
import { longitudeNear } from "../../model/region.js";
import { Groups } from "../../numerics/groups.js";

/** Repeat orbits are held to ±1 km, so two passes of one track lie within this of each other. */
const SIDEWAYS_METRES = 2_500;

/** The water that a pass sees moves along the track as the shore does. This much is allowed for, as a judgement. */
const ALONG_METRES = 5_000;

/**
 * Numbers each pass's site, from 1. The passes of a site see the same error of the reference, because crossovers tie
 * them or because they repeat one ground track. `groups` are those that crossovers join, largest first.
 */
export function sitesOf(profiles: Pass[], groups: number[][]): number[] {
  const sites = new Groups(profiles.length);
  const founders: number[] = [];
  for (const [rank, passes] of groups.entries()) {
    for (const pass of passes) {
      sites.join(passes[0], pass);
      // The passes of the largest group are tied already, so they need not be compared with each other.
      const founder = rank === 0 ? undefined : founders.find((other) => repeatsTrack(profiles[pass], profiles[other]));
      if (founder === undefined) founders.push(pass);
      else sites.join(founder, pass);
    }
  }
  const numbers = new Array<number>(profiles.length);
  for (const [index, passes] of sites.list().entries()) for (const pass of passes) numbers[pass] = index + 1;
  return numbers;
}

function repeatsTrack(pass: Pass, other: Pass): boolean {
  if (pass.mission === other.mission && pass.number === other.number && pass.cycle !== other.cycle) return true;
  if (pass.unlocated) return false;
  const [shorter, longer] = pass.timeSeconds.length < other.timeSeconds.length ? [pass, other] : [other, pass];
  return [0, shorter.timeSeconds.length - 1].every((row) =>
    liesOn(longer, shorter.longitudeDegrees[row], shorter.latitudeDegrees[row]),
  );
}

/** Whether a point lies on a profile's line, by plane geometry about the point. */
function liesOn({ longitudeDegrees, latitudeDegrees }: Pass, longitude: number, latitude: number): boolean {
  const eastMetres = METRES_PER_DEGREE * Math.cos(latitude * RADIANS_PER_DEGREE);
  const offsetOf = (row: number): [number, number] => [
    eastMetres * longitudeNear(longitudeDegrees[row] - longitude, 0),
    METRES_PER_DEGREE * (latitudeDegrees[row] - latitude),
  ];
  let nearest = 0;
  for (let row = 1; row < latitudeDegrees.length; row++)
    if (Math.abs(latitudeDegrees[row] - latitude) < Math.abs(latitudeDegrees[nearest] - latitude)) nearest = row;
  const [x, y] = offsetOf(nearest);
  if (latitudeDegrees.length === 1) return Math.hypot(x, y) < SIDEWAYS_METRES;
  const [nextX, nextY] = offsetOf(nearest === 0 ? 1 : nearest - 1);
  const sideways = Math.abs(x * nextY - y * nextX) / Math.hypot(nextX - x, nextY - y);
  return sideways < SIDEWAYS_METRES && Math.hypot(x, y) < ALONG_METRES;
}
