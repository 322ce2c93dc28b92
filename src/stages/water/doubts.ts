/* Tests for input in which one lake's water cannot be found. Their limits are judgements, and lead only to warnings. */
import { arcDegrees, METRES_PER_DEGREE } from "../../geodesy/sphere.js";
import type { Pass } from "../../model/pass.js";
import { longitudeNear } from "../../model/region.js";
import { median, robustSigma, sum } from "../../numerics/statistics.js";
import { fitLevels } from "../levels/model.js";
import type { Overflight } from "../levels/parameters.js";
import { isOnWater, type Noise, type Reading } from "../levels/readings.js";
import { STEEPEST_GEOID_ERROR } from "./mark.js";

/** An overflight, with the residuals in which its readings were found. */
export interface Sounding extends Overflight {
  samples: Pass;
  noise: Noise;
}

/** A surface, and the middle of the samples that lie on it. */
export interface LocatedLevel {
  levelMetres: number;
  longitudeDegrees: number;
  latitudeDegrees: number;
}

/** Levels with a gap of this much between them are not one water's. */
export const LEVEL_GAP_METRES = 5;

/** Another water must be seen this many times, and this share as often as the most seen. */
export const LEAST_LEVELS = 5;
const LEAST_LEVEL_SHARE = 0.05;

/** Waters are apart if their middles are further apart than this, about 10 km, and than their radii together. */
const LEAST_APART_DEGREES = 0.1;

/** The water is in doubt if it has under this share of the passes, or if another history has this share of its samples. */
const LEAST_FOUND_SHARE = 0.5;
const RIVAL_SHARE = 0.75;

/** Readings within this many spreads of the water are its own tails, and no rivals. */
const OWN_SPREADS = 6;

/** The warnings about a lake. `water` has the reading that was taken for the water in each overflight. */
export function doubtsOfLake(soundings: Sounding[], water: (Reading | undefined)[]): string[] {
  if (soundings.length < LEAST_LEVELS) return [];
  const lost = severalWaters(soundings.flatMap(locatedLevelsOf)) ?? landInDoubt(soundings, water);
  return [lost ?? [], slopingWater(soundings, water) ?? []].flat();
}

/** A warning, if the levels fall into groups at different heights and in different places. */
function severalWaters(levels: LocatedLevel[]): string | undefined {
  const groups: LocatedLevel[][] = [];
  const sorted = levels.toSorted((first, second) => first.levelMetres - second.levelMetres);
  for (const [index, level] of sorted.entries()) {
    if (index === 0 || level.levelMetres - sorted[index - 1].levelMetres > LEVEL_GAP_METRES) groups.push([]);
    groups[groups.length - 1].push(level);
  }
  groups.sort((first, second) => second.length - first.length);
  const least = Math.max(LEAST_LEVELS, LEAST_LEVEL_SHARE * (groups[0]?.length ?? 0));
  const waters: ReturnType<typeof middleOf>[] = [];
  for (const water of groups.filter((group) => group.length >= least).map(middleOf)) {
    const isApart = (other: typeof water): boolean =>
      degreesBetween(water, other) > Math.max(LEAST_APART_DEGREES, water.radiusDegrees + other.radiusDegrees);
    if (waters.every(isApart)) waters.push(water);
  }
  if (waters.length < 2) return undefined;
  return (
    `the samples lie on ${waters.length} waters at different heights (${describeWaters(waters, (metres) => `${metres.toFixed(0)} m`)}), ` +
    "and one result can hold only one; give their outlines to altistream run with --waters FILE, name their column with --waters-by, or choose one with --polygon"
  );
}

/** The heights and places of the first few waters. */
export function describeWaters(waters: LocatedLevel[], describeHeight: (metres: number) => string): string {
  const named = waters.map(
    (water) =>
      `${describeHeight(water.levelMetres)} near ${water.longitudeDegrees.toFixed(2)}, ${water.latitudeDegrees.toFixed(2)}`,
  );
  return (named.length > 3 ? [...named.slice(0, 3), "…"] : named).join("; ");
}

/** A warning, if most passes are lost or another history is about as well supported as the chosen one. */
function landInDoubt(soundings: Sounding[], water: (Reading | undefined)[]): string | undefined {
  const advice = "so the levels may be the land's; give a close outline of the water with --polygon";
  const found = water.filter(Boolean).length;
  if (found < LEAST_FOUND_SHARE * water.length)
    return `the water cannot be told from the land: only ${found} of ${water.length} passes agree on a level, ${advice}`;
  const others = soundings.map((sounding, row) => {
    const isOther = ({ metres }: Reading): boolean =>
      Math.abs(metres - (water[row]?.metres ?? Number.NaN)) > OWN_SPREADS * sounding.noise.spreadMetres;
    return { ...sounding, readings: sounding.readings.filter(isOther) };
  });
  const supportOf = (readings: typeof water): number => sum(readings.map((reading) => reading?.support ?? 0));
  const isRival = (readings: typeof water): boolean => supportOf(readings) >= RIVAL_SHARE * supportOf(water);
  // The second fit is made only if it could find a rival.
  const rival =
    isRival(others.map(({ readings }) => readings[0])) && fitLevels(others).fitted.map((level) => level.water);
  if (!rival || !isRival(rival)) return undefined;
  const [chosen, other] = [water, rival].map((readings) =>
    median(readings.flatMap((reading) => reading?.metres ?? [])).toFixed(1),
  );
  return `the water cannot be told from the land: flat surfaces near ${chosen} m and ${other} m are about as likely, ${advice}`;
}

/** A warning, if the water of most passes rises one way, and more steeply than an error of the geoid would. */
function slopingWater(soundings: Sounding[], water: (Reading | undefined)[]): string | undefined {
  const slopes = soundings.flatMap((sounding, row) => {
    const rows = water[row] ? rowsOn(sounding, water[row]) : [];
    const { longitudeDegrees: east, latitudeDegrees: north, heightMetres } = sounding.samples;
    // Each sample is paired with the one half the water further on. Northward is positive.
    const pairs = rows.slice(rows.length >> 1).map((far, nth) => {
      const near = rows[nth];
      const metres = METRES_PER_DEGREE * arcDegrees(east[near], north[near], east[far], north[far]);
      return ((heightMetres[far] - heightMetres[near]) * Math.sign(north[far] - north[near])) / metres;
    });
    return median(pairs.filter(Number.isFinite)) || [];
  });
  const slope = median(slopes);
  const error = robustSigma(slopes, slope) / Math.sqrt(slopes.length);
  if (slopes.length < LEAST_LEVELS || Math.abs(slope) - 2 * error < STEEPEST_GEOID_ERROR) return undefined;
  return (
    `the water slopes by ${Math.abs(1e5 * slope).toFixed(0)} cm a kilometre along the passes, as a river does, ` +
    "so its level depends on where it is measured; give an outline of a short reach with --polygon"
  );
}

/** Each well supported reading, placed at the middle one of its samples. */
function locatedLevelsOf(sounding: Sounding): LocatedLevel[] {
  const { readings, samples } = sounding;
  const least = Math.min(samples.heightMetres.length - 0.5, Math.max(3, readings[0].support / 2));
  return readings.flatMap((reading) => {
    const rows = reading.support >= least ? rowsOn(sounding, reading) : [];
    return rows.length > 0 ? locateLevel(samples, rows[rows.length >> 1], reading.metres) : [];
  });
}

export function locateLevel(
  { longitudeDegrees, latitudeDegrees }: Pass,
  row: number,
  levelMetres: number,
): LocatedLevel {
  return { levelMetres, longitudeDegrees: longitudeDegrees[row], latitudeDegrees: latitudeDegrees[row] };
}

function rowsOn({ samples: { heightMetres }, noise }: Sounding, { metres }: Reading): number[] {
  return [...heightMetres.keys()].filter((row) => isOnWater(heightMetres[row] - metres, noise));
}

/** The median of each field, and the median distance of the levels from that place. */
export function middleOf(levels: LocatedLevel[]): LocatedLevel & { radiusDegrees: number } {
  const middle = {
    levelMetres: median(levels.map(({ levelMetres }) => levelMetres)),
    longitudeDegrees: median(
      levels.map(({ longitudeDegrees }) => longitudeNear(longitudeDegrees, levels[0].longitudeDegrees)),
    ),
    latitudeDegrees: median(levels.map(({ latitudeDegrees }) => latitudeDegrees)),
  };
  return { ...middle, radiusDegrees: median(levels.map((level) => degreesBetween(level, middle))) };
}

export function degreesBetween(one: LocatedLevel, other: LocatedLevel): number {
  return arcDegrees(one.longitudeDegrees, one.latitudeDegrees, other.longitudeDegrees, other.latitudeDegrees);
}
