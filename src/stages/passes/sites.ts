import { EARTH_RADIUS_METRES, METRES_PER_DEGREE, RADIANS_PER_DEGREE, unitVectors } from "../../geodesy/sphere.js";
import type { Pass, PassName } from "../../model/pass.js";
import { longitudeNear } from "../../model/region.js";
import { SAME_TRACK_METRES } from "../../model/track.js";
import { Groups } from "../../numerics/groups.js";

/** The passes' good samples, or a few of each. */
type Profiles = { length: number; at(pass: number): Pass | undefined };

/** The water that a pass sees moves along the track as the shore does. This much is allowed for, as a judgement. */
const ALONG_METRES = 5_000;

/**
 * Numbers each pass's site, from 1. The passes of a site see the same error of the reference, because crossovers tie
 * them or because they repeat one ground track. `groups` are those that crossovers join, largest first.
 */
export function sitesOf(profiles: Profiles, groups: number[][]): number[] {
  const sites = new Groups(profiles.length);
  const founders: number[] = [];
  const strips = Array.from({ length: groups.length > 1 ? profiles.length : 0 }, (_, pass) =>
    stripOf(profiles.at(pass) as Pass, pass),
  );
  for (const [rank, passes] of groups.entries()) {
    for (const pass of passes) {
      sites.join(passes[0], pass);
      // The passes of the largest group are tied already, so they need not be compared with each other.
      const founder =
        rank === 0 ? undefined : founders.find((other) => repeatsTrack(strips[pass], strips[other], profiles));
      if (founder === undefined) founders.push(pass);
      else sites.join(founder, pass);
    }
  }
  const numbers = new Array<number>(profiles.length);
  for (const [index, passes] of sites.list().entries()) for (const pass of passes) numbers[pass] = index + 1;
  return numbers;
}

/** A strip that holds a profile, about the great circle through its ends. Most pairs are told apart by this alone. */
interface Strip extends PassName {
  pass: number;
  sampleCount: number;
  /** The unit vectors of the first and the last sample. */
  start: number[];
  end: number[];
  normal: number[];
  halfWidth: number;
}

function stripOf(profile: Pass, pass: number): Strip {
  const { mission, cycle, number } = profile;
  const vectors = unitVectors(profile.longitudeDegrees, profile.latitudeDegrees);
  const [start, end] = [0, vectors.length - 3].map((at) => [vectors[at], vectors[at + 1], vectors[at + 2]]);
  const across = [1, 2, 3].map((axis) => start[axis % 3] * end[(axis + 1) % 3] - start[(axis + 1) % 3] * end[axis % 3]);
  const normal = across.map((part) => part / (Math.hypot(...across) || 1));
  let strayed = 0;
  for (let at = 0; at < vectors.length; at += 3)
    strayed = Math.max(
      strayed,
      Math.abs(normal[0] * vectors[at] + normal[1] * vectors[at + 1] + normal[2] * vectors[at + 2]),
    );
  // The margin allows for the plane geometry of `liesOn`.
  const halfWidth = strayed + (1.1 * ALONG_METRES) / EARTH_RADIUS_METRES;
  return { mission, cycle, number, pass, sampleCount: vectors.length / 3, start, end, normal, halfWidth };
}

function repeatsTrack(pass: Strip, other: Strip, profiles: Profiles): boolean {
  if (pass.number === other.number && pass.mission === other.mission && pass.cycle !== other.cycle) return true;
  const shorter = pass.sampleCount < other.sampleCount ? pass : other;
  const longer = shorter === pass ? other : pass;
  if (!holds(longer, shorter.start) || !holds(longer, shorter.end)) return false;
  const [{ longitudeDegrees, latitudeDegrees, unlocated }, line] = [shorter, longer].map(
    ({ pass }) => profiles.at(pass) as Pass,
  );
  return (
    !unlocated && [0, shorter.sampleCount - 1].every((row) => liesOn(line, longitudeDegrees[row], latitudeDegrees[row]))
  );
}

function holds({ normal, halfWidth }: Strip, point: number[]): boolean {
  return Math.abs(normal[0] * point[0] + normal[1] * point[1] + normal[2] * point[2]) <= halfWidth;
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
  if (latitudeDegrees.length === 1) return Math.hypot(x, y) < SAME_TRACK_METRES;
  const [nextX, nextY] = offsetOf(nearest === 0 ? 1 : nearest - 1);
  const sideways = Math.abs(x * nextY - y * nextX) / Math.hypot(nextX - x, nextY - y);
  return sideways < SAME_TRACK_METRES && Math.hypot(x, y) < ALONG_METRES;
}
