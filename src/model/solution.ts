import { addToList } from "../common/lists.js";
import { type AlongTrackError, usualAlongTrackError } from "./along-track.js";
import { middleSeconds, type Track, type UnusedPass } from "./crossover.js";
import type { Grid } from "./grid.js";
import { type PassName, passLabel, type TideSystem } from "./pass.js";
import type { StackError } from "./swath.js";

/** What `apply` subtracts from a pass: bias + tilt × (time − middle of the track's span). */
export interface PassBias {
  track: Track;
  biasMetres: number;
  biasErrorMetres: number;
  tiltMetresPerSecond: number;
  tiltErrorMetresPerSecond: number;
  /** How many crossovers of the pass were used. */
  crossovers: number;
  /** Passes joined by crossovers share a group. 1 is the largest. */
  group: number;
  /** When the pass disagrees with the others, as start, end, start, end, … `apply` rejects those samples. */
  rejectedSeconds: number[];
  /** Passes that crossovers or a shared ground track tie together share a site. Release 0.2.0 wrote none. */
  site?: number;
  /**
   * How far the prior drew the bias towards its mission's mean. The two together are the pass's height above the
   * surface, which is what measures the level. Releases before 0.4.0 wrote neither this nor that height's error.
   */
  shrinkageMetres?: number;
  heightErrorMetres?: number;
  /** Only of a swath: what `apply` takes off beside the bias, at the knots of model/swath.ts, row by row. */
  knotsMetres?: Float64Array;
}

/** Whether every sample of the pass disagrees with the other passes, so that its bias means nothing. */
export function whollyRejected({ track, rejectedSeconds: [start, end] }: PassBias): boolean {
  return start <= track.startSeconds && end >= track.endSeconds;
}

/** How one mission's biases are spread, as estimated from the data. */
export interface MissionPrior {
  mission: string;
  meanMetres: number;
  sigmaMetres: number;
}

export interface SolutionStatistics {
  /** The reference whose mean level the adjusted surface has. */
  reference: string;
  /** Whether each pass has a tilt as well as a bias. */
  tilted: boolean;
  crossovers: number;
  crossoversUsed: number;
  /** Of the differences at the crossovers used, before the biases are subtracted. NaN when there are none. */
  rmsBeforeMetres: number;
  /** The same after they are subtracted. */
  rmsAfterMetres: number;
  /** Error common to an arc of one pass, which its bias does not describe: eddies, wind set-up, wet air. */
  unmodelledMetres: number;
  /** The shape of that error. Release 0.2.0 wrote none. */
  alongTrack?: AlongTrackError;
  /** The factor on its sigma from place to place. Absent where one sigma serves the whole region. */
  alongTrackFactors?: Grid;
  /** The passes' `shoreErrorMetres`, as an rms over their samples. */
  shoreErrorMetres?: number;
  /** Only if there are swaths. */
  stackError?: StackError;
  /** How each mission's biases are spread. */
  priors: MissionPrior[];
  /** On the 1989 datum, the index in `biases` of the pass that was held. */
  referencePass?: number;
  /** Set when the heights were anomalies from a mean sea surface. */
  anomaly?: boolean;
  /** These three are as in a pass. */
  aboveGeoid?: boolean;
  lessTopography?: boolean;
  unlocated?: boolean;
  /** The tide system of the biases, if that of the heights was known. */
  tideSystem?: TideSystem;
}

export interface Solution {
  /** How well the biases fit the crossovers, and what errors remain. */
  statistics: SolutionStatistics;
  /** In time order. */
  biases: PassBias[];
  /** The passes that had no good sample, if any. */
  unused?: UnusedPass[];
  /** A full square: the biases in order, then any tilts. Absent for very many passes, whose errors then stand alone. */
  covariance?: Float64Array;
}

export function biasAt({ track, biasMetres, tiltMetresPerSecond }: PassBias, timeSeconds: number): number {
  return biasMetres + tiltMetresPerSecond * (timeSeconds - middleSeconds(track));
}

/** Text formats round times. */
const TIME_SLACK_SECONDS = 0.002;

/** Whether a time is in one of the `spans` (start, end, start, end, …) in which other passes disagree. */
export function isRejectedAt(spans: number[], seconds: number): boolean {
  return spans.some(
    (start, index) =>
      index % 2 === 0 && seconds >= start - TIME_SLACK_SECONDS && seconds <= spans[index + 1] + TIME_SLACK_SECONDS,
  );
}

export function parameterCount(solution: Solution): number {
  return solution.biases.length * (solution.statistics.tilted ? 2 : 1);
}

/** The labels of the passes of each group that crossovers join, largest first, and of the passes that they join to none. */
export function passGroups(solution: Solution): { joined: string[][]; lone: string[] } {
  const groups: string[][] = [];
  for (const { track, group } of solution.biases) {
    groups[group - 1] ??= [];
    groups[group - 1].push(passLabel(track));
  }
  return {
    joined: groups.filter(({ length }) => length > 1),
    lone: groups.filter(({ length }) => length === 1).flat(),
  };
}

/** Finds a pass in `solution.biases` by name and time, or gives -1. Edited or cut passes are still found. */
export function biasFinder(solution: Solution): (name: PassName, startSeconds: number, endSeconds: number) => number {
  const byLabel = new Map<string, number[]>();
  solution.biases.forEach(({ track }, index) => {
    const label = passLabel(track);
    addToList(byLabel, label, index);
  });
  return (name, startSeconds, endSeconds) =>
    byLabel.get(passLabel(name))?.find((index) => {
      const { track } = solution.biases[index];
      return (
        startSeconds <= track.endSeconds + TIME_SLACK_SECONDS && endSeconds >= track.startSeconds - TIME_SLACK_SECONDS
      );
    }) ?? -1;
}

/** What the biases, and so the water levels, are heights above. */
export function levelDatum({ anomaly, aboveGeoid, unlocated, lessTopography }: SolutionStatistics): string {
  if (anomaly) return "the mean sea surface";
  const topography = lessTopography ? " plus the topography" : "";
  if (aboveGeoid) return `the input's geoid${topography}`;
  return unlocated ? "the input's datum" : `the reference${topography}`;
}

export function alongTrackErrorOf({ alongTrack, unmodelledMetres }: SolutionStatistics): AlongTrackError {
  return alongTrack ?? usualAlongTrackError(unmodelledMetres);
}
