/* Tests for input in which one lake's water cannot be found. Their limits are judgements, and lead only to warnings. */
import { arcDegrees } from "../../geodesy/sphere.js";
import { longitudeNear } from "../../model/region.js";
import { median, sum } from "../../numerics/statistics.js";
import { followWater, type History, type Overflight } from "./follow.js";

/** A surface, and the middle of the samples that lie on it. */
export interface Sighting {
  levelMetres: number;
  longitudeDegrees: number;
  latitudeDegrees: number;
}

/** Levels with a gap of this much between them are not one water's. */
const LEVEL_GAP_METRES = 5;

/** Another water must be seen this many times, and this share as often as the most seen. */
const LEAST_SIGHTINGS = 5;
const LEAST_SIGHTING_SHARE = 0.05;

/** Waters are apart if their middles are further apart than this, about 10 km, and than their radii together. */
const LEAST_APART_DEGREES = 0.1;

/** The water is in doubt if it has under this share of the passes, or if another history scores this share of its own. */
const LEAST_FOUND_SHARE = 0.5;
const RIVAL_SCORE_SHARE = 0.75;

/** Surfaces within this many spreads of the water are its own tails, and no rivals. */
const OWN_SPREADS = 6;

/** A warning, if the sightings fall into groups at different heights and in different places. */
export function severalWaters(sightings: Sighting[]): string | undefined {
  const groups: Sighting[][] = [];
  const sorted = sightings.toSorted((first, second) => first.levelMetres - second.levelMetres);
  for (const [index, sighting] of sorted.entries()) {
    if (index === 0 || sighting.levelMetres - sorted[index - 1].levelMetres > LEVEL_GAP_METRES) groups.push([]);
    groups[groups.length - 1].push(sighting);
  }
  groups.sort((first, second) => second.length - first.length);
  const least = Math.max(LEAST_SIGHTINGS, LEAST_SIGHTING_SHARE * (groups[0]?.length ?? 0));
  const waters: ReturnType<typeof middleOf>[] = [];
  for (const water of groups.filter((group) => group.length >= least).map(middleOf)) {
    const isApart = (other: typeof water): boolean =>
      degreesBetween(water, other) > Math.max(LEAST_APART_DEGREES, water.radiusDegrees + other.radiusDegrees);
    if (waters.every(isApart)) waters.push(water);
  }
  if (waters.length < 2) return undefined;
  const named = waters
    .slice(0, 3)
    .map(
      (water) =>
        `${water.levelMetres.toFixed(0)} m near ${water.longitudeDegrees.toFixed(2)}, ${water.latitudeDegrees.toFixed(2)}`,
    );
  return (
    `the samples lie on ${waters.length} waters at different heights (${named.join("; ")}${waters.length > 3 ? "; …" : ""}), ` +
    "and one result can hold only one; give their outlines to altistream run with --waters FILE, or choose one with --polygon"
  );
}

/** A warning, if most passes are lost or another history is nearly as likely as the chosen one. */
export function landInDoubt(passes: Overflight[], usualShare: number, { score, water }: History): string | undefined {
  const advice = "so the levels may be the land's; give a close outline of the water with --polygon";
  const found = sum(water.map((surface) => Number(surface !== undefined)));
  if (found < LEAST_FOUND_SHARE * passes.length)
    return `the water cannot be told from the land: only ${found} of ${passes.length} passes agree on a level, ${advice}`;
  const others = passes.map((pass, index) => {
    const isOther = (levelMetres: number): boolean =>
      !(Math.abs(levelMetres - (water[index]?.levelMetres ?? Number.NaN)) < OWN_SPREADS * pass.spreadMetres);
    return { ...pass, surfaces: pass.surfaces.filter(({ levelMetres }) => isOther(levelMetres)) };
  });
  const rival = followWater(others, usualShare);
  if (rival.score < RIVAL_SCORE_SHARE * score) return undefined;
  const [chosen, other] = [water, rival.water].map((surfaces) =>
    median(surfaces.flatMap((surface) => surface?.levelMetres ?? [])).toFixed(1),
  );
  return `the water cannot be told from the land: flat surfaces near ${chosen} m and ${other} m are about as likely, ${advice}`;
}

/** The median of each field, and the median distance of the sightings from that place. */
export function middleOf(sightings: Sighting[]): Sighting & { radiusDegrees: number } {
  const middle = {
    levelMetres: median(sightings.map(({ levelMetres }) => levelMetres)),
    longitudeDegrees: median(
      sightings.map(({ longitudeDegrees }) => longitudeNear(longitudeDegrees, sightings[0].longitudeDegrees)),
    ),
    latitudeDegrees: median(sightings.map(({ latitudeDegrees }) => latitudeDegrees)),
  };
  return { ...middle, radiusDegrees: median(sightings.map((sighting) => degreesBetween(sighting, middle))) };
}

function degreesBetween(one: Sighting, other: Sighting): number {
  return arcDegrees(one.longitudeDegrees, one.latitudeDegrees, other.longitudeDegrees, other.latitudeDegrees);
}
