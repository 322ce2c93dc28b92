import { compareText } from "../common/text-order.js";
import { nameOf, type Pass, type PassName, passLabel } from "./pass.js";
import type { Part } from "./shard.js";
import { SECONDS_PER_DAY } from "./time.js";

/** What identifies a pass. The span and the count are of its good samples. */
export interface Track extends PassName {
  /** Seconds since 1970-01-01 UTC, as all times are. */
  startSeconds: number;
  endSeconds: number;
  sampleCount: number;
}

export const CROSSOVER_COLUMNS = [
  "longitudeDegrees",
  "latitudeDegrees",
  "timeASeconds",
  "timeBSeconds",
  "heightAMetres",
  "heightBMetres",
  "sigmaMetres",
  "angleDegrees",
] as const;

export type CrossoverColumn = (typeof CROSSOVER_COLUMNS)[number];

/**
 * Crossovers of one pass (b) with others (a), as columns. `sigmaMetres` is that of the difference, a − b.
 * A pass may come several times. The first time it has a profile, and it comes before any pass that it is a partner of.
 */
export interface PassCrossings extends Record<CrossoverColumn, Float64Array> {
  /** Pass b. */
  track: Track;
  /** The pass's good samples, thinned: what ties a pass to the reference where crossovers cannot. */
  profile?: Pass;
  /** Pass a of each crossover. */
  partners: Track[];
  /** On the first item of a shard. */
  part?: Part;
  /** On the first item: the passes that have no good sample, and so no items of their own. */
  unused?: UnusedPass[];
}

/** A pass with no good sample. Its track spans all its samples, and counts none. */
export interface UnusedPass {
  track: Track;
  /** The commonest `Rejection` among its samples. */
  rejection: number;
}

export function unusedPassOf(pass: Pass): UnusedPass {
  const counts = new Uint32Array(256);
  for (const reason of pass.rejection) counts[reason]++;
  return { track: { ...trackOf(pass), sampleCount: 0 }, rejection: counts.indexOf(Math.max(...counts)) };
}

/** The track of a pass that has good samples only. */
export function trackOf(pass: Pass): Track {
  const { timeSeconds } = pass;
  const sampleCount = timeSeconds.length;
  return {
    ...nameOf(pass),
    startSeconds: timeSeconds[0],
    endSeconds: timeSeconds[sampleCount - 1],
    sampleCount,
  };
}

/** Unique, where the label is not. */
export function trackKey(track: Track): string {
  return `${passLabel(track)}@${track.startSeconds}`;
}

/** Time order, with ties settled, so that results do not depend on the order of the input. */
export function compareTracks(first: Track, second: Track): number {
  return first.startSeconds - second.startSeconds || compareText(trackKey(first), trackKey(second));
}

export function middleSeconds(track: Track): number {
  return (track.startSeconds + track.endSeconds) / 2;
}

/** The same in days since 1970. */
export function middleDay(track: Track): number {
  return middleSeconds(track) / SECONDS_PER_DAY;
}

/** How crossovers connect the passes. Lists of passes are of their labels, in time order. */
export interface Overview {
  /** Crossovers by pair of missions, as in `geos-3 × seasat`. */
  byMissions: Record<string, number>;
  /** The pass with most crossovers. */
  referencePass: string;
  referenceCrossovers: number;
  /** The passes that cross the reference pass. */
  direct: string[];
  /** The passes that cross one of those. */
  throughAnother: string[];
  /** The passes that a longer chain joins to it. */
  further: string[];
  /** The passes that no chain joins to it. */
  unconnected: string[];
  /** The pairs of passes that cross more than once. */
  crossingTwice: [string, string][];
}
