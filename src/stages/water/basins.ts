/*
 * Finds waters that lie beside a sea at another level, such as a dammed bay or a reservoir. Runs that meet are on one
 * water. Another water is a basin if, where it comes nearest to the sea, there is a step that the relief cannot explain.
 */
import Flatbush from "flatbush";
import { METRES_PER_DEGREE, RADIANS_PER_DEGREE } from "../../geodesy/sphere.js";
import { squareOf } from "../../geodesy/squares.js";
import type { Pass } from "../../model/pass.js";
import { longitudeNear } from "../../model/region.js";
import { Groups } from "../../numerics/groups.js";
import { median, robustSigma, sum } from "../../numerics/statistics.js";
import { degreesBetween, LEAST_LEVELS, LEVEL_GAP_METRES, type LocatedLevel, locateLevel, middleOf } from "./doubts.js";
import type { Relief } from "./relief.js";
import { lengthMetres, type Run, type Traverse } from "./runs.js";

/** Runs meet if they enter one square of this side, which is narrower than most spits. A basin is mapped in the second. */
const MEETING_METRES = 3_000;
const MAP_METRES = 10_000;

/** The step is measured at this many of a water's samples, which are those nearest to the sea. */
const NEAREST_SAMPLES = 50;

/** A basin's step must be this many sigmas. A small step needs this many ground tracks, since one alone may cross a seamount. */
const STEP_SIGMAS = 3;
const LEAST_TRACKS = 3;

interface PlacedRun {
  traverse: Traverse;
  run: Run;
}

type Sample = LocatedLevel & { traverse: Traverse };

export class Basins {
  /** The middle of each, and its height above the sea. */
  readonly found: LocatedLevel[] = [];
  /** For each square, the samples of the basins less those of the other waters. */
  private readonly votes = new Map<number, number>();

  constructor(traverses: Traverse[], relief: Relief) {
    const [sea = [], ...others] = watersOf(
      traverses.flatMap((traverse) =>
        traverse.runs.filter((run) => relief.isSmooth(traverse, run)).map((run) => ({ traverse, run })),
      ),
    );
    let nearestOfSea: ReturnType<typeof nearestFinder> | undefined;
    const basins = others.filter((water) => {
      if (water.length < LEAST_LEVELS) return false;
      nearestOfSea ??= nearestFinder(sea.flatMap(samplesOf));
      const { riseMetres, errorMetres, apartMetres } = stepTo(water.flatMap(samplesOf), nearestOfSea);
      const sigmaMetres = Math.hypot(relief.sigmaMetres(apartMetres), errorMetres);
      const tracks = new Set(water.map(({ traverse: { pass } }) => `${pass.mission}/${pass.number}`));
      const isWide = tracks.size >= LEAST_TRACKS && apartMetres < 3 * MAP_METRES;
      const isBasin = Math.abs(riseMetres) > STEP_SIGMAS * sigmaMetres + (isWide ? 0 : LEVEL_GAP_METRES);
      if (isBasin) this.found.push({ ...middleOf(water.map(locatedLevelOf)), levelMetres: riseMetres });
      return isBasin;
    });
    for (const water of basins.length > 0 ? [sea, ...others] : []) {
      const vote = basins.includes(water) ? 1 : -1;
      for (const square of water.flatMap(({ traverse, run }) => mapSquares(traverse.pass, run)))
        this.votes.set(square, (this.votes.get(square) ?? 0) + vote);
    }
  }

  /** Whether most of these samples lie in a basin. */
  holds(pass: Pass, rows: number[]): boolean {
    return this.votes.size > 0 && sum(mapSquares(pass, rows).map((square) => this.votes.get(square) ?? 0)) > 0;
  }
}

/** Gathers the runs that meet, directly or through others. The water with most length of them comes first. */
function watersOf(runs: PlacedRun[]): PlacedRun[][] {
  const [groups, firstInSquare] = [new Groups(runs.length), new Map<number, number>()];
  for (const [index, { traverse, run }] of runs.entries()) {
    const { longitudeDegrees: east, latitudeDegrees: north } = traverse.pass;
    for (let at = 1; at < run.length; at++) {
      const [from, to] = [run[at - 1], run[at]];
      const parts =
        Math.ceil((2 * (traverse.distanceMetres[to] - traverse.distanceMetres[from])) / MEETING_METRES) || 1;
      for (let share = 0; share < 1; share += 1 / parts) {
        const longitude = east[from] + share * longitudeNear(east[to] - east[from], 0);
        const square = squareOf(longitude, north[from] + share * (north[to] - north[from]), MEETING_METRES);
        if (!firstInSquare.has(square)) firstInSquare.set(square, index);
        groups.join(index, firstInSquare.get(square) as number);
      }
    }
  }
  return groups
    .list()
    .map((members) => members.map((index) => runs[index]))
    .map((water) => ({ water, metres: sum(water.map(({ traverse, run }) => lengthMetres(traverse, run))) }))
    .sort((first, second) => second.metres - first.metres)
    .map(({ water }) => water);
}

/** How far a water is above the sea and how far from it, where they are nearest. */
function stepTo(water: Sample[], nearestOfSea: (sample: Sample) => Sample) {
  const pairs = water
    .map((own) => ({ own, sea: nearestOfSea(own) }))
    .map(({ own, sea }) => ({ own, sea, degrees: degreesBetween(own, sea) }))
    .sort((first, second) => first.degrees - second.degrees)
    .slice(0, NEAREST_SAMPLES);
  const rises = pairs.map(({ own, sea }) => own.levelMetres - sea.levelMetres);
  // The pairs are of different passes, so they scatter with the level's changes and the orbits' errors.
  const passCount = Math.min(
    ...(["own", "sea"] as const).map((side) => new Set(pairs.map((pair) => pair[side].traverse)).size),
  );
  return {
    riseMetres: median(rises),
    errorMetres:
      passCount < LEAST_TRACKS
        ? LEVEL_GAP_METRES / STEP_SIGMAS
        : robustSigma(rises, median(rises)) * Math.sqrt(2 / passCount),
    apartMetres: METRES_PER_DEGREE * median(pairs.map(({ degrees }) => degrees)),
  };
}

function nearestFinder(samples: Sample[]): (sample: Sample) => Sample {
  const [{ longitudeDegrees: origin, latitudeDegrees: middle }] = samples;
  const eastOf = ({ longitudeDegrees }: Sample): number =>
    longitudeNear(longitudeDegrees - origin, 0) * Math.cos(middle * RADIANS_PER_DEGREE);
  const index = new Flatbush(samples.length);
  for (const sample of samples) index.add(eastOf(sample), sample.latitudeDegrees);
  index.finish();
  return (sample) => samples[index.neighbors(eastOf(sample), sample.latitudeDegrees, 1)[0]];
}

function samplesOf({ traverse, run }: PlacedRun): Sample[] {
  return run.map((row) => Object.assign(locateLevel(traverse.pass, row, traverse.heightMetres[row]), { traverse }));
}

function locatedLevelOf({ traverse: { pass, heightMetres }, run }: PlacedRun): LocatedLevel {
  return locateLevel(pass, run[run.length >> 1], heightMetres[run[run.length >> 1]]);
}

function mapSquares(pass: Pass, rows: number[]): number[] {
  return rows.map((row) => squareOf(pass.longitudeDegrees[row], pass.latitudeDegrees[row], MAP_METRES));
}
