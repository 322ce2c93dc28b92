import type { Pass } from "../../model/pass.js";
import type { Shard } from "../../model/shard.js";
import { type Path, RUN_FIELDS, withRuns } from "./path.js";

const STEPS_PER_DEGREE = 1000;

/** Counts samples by latitude, to cut them into bands of equal count. Bands have no seam at 0° or 180°. */
export class LatitudeCounts {
  private readonly counts = new Float64Array(180 * STEPS_PER_DEGREE + 1);

  add(pass: Pass): void {
    for (const latitude of pass.latitudeDegrees) this.counts[stepOf(latitude)]++;
  }

  band({ index, count }: Shard): Band {
    const total = this.counts.reduce((sum, samples) => sum + samples, 0);
    const edge = (bands: number): number => {
      let step = 0;
      for (let below = 0; below * count < total * bands; step++) below += this.counts[step];
      return step;
    };
    return new Band(edge(index - 1), edge(index));
  }
}

/**
 * A shard's share of the search. It owns a crossover if it holds the later pass's nearest sample. Passes stay whole, so
 * gap limits and splines are as on one machine; only the runs that are searched and indexed are fewer.
 */
export class Band {
  /** The band with its margins: how far the runs that hold its samples reach. */
  private southDegrees = Number.POSITIVE_INFINITY;
  private northDegrees = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly firstStep: number,
    private readonly endStep: number,
  ) {}

  readonly holds = (latitudeDegrees: number): boolean => {
    const step = stepOf(latitudeDegrees);
    return step >= this.firstStep && step < this.endStep;
  };

  /** Call for every path with a sample in the band, before `indexed`. */
  widenFor(path: Path): void {
    const { runs } = this.searched(path);
    for (let at = 0; at < runs.length; at += RUN_FIELDS) {
      this.southDegrees = Math.min(this.southDegrees, runs[at + 3]);
      this.northDegrees = Math.max(this.northDegrees, runs[at + 5]);
    }
  }

  /** The path as a later pass: its runs that hold a sample of the band. */
  searched(path: Path): Path {
    const owned = new Uint8Array(path.track.sampleCount).map((_, row) =>
      Number(this.holds(path.pass.latitudeDegrees[row])),
    );
    const { runs } = path;
    const holdsOne = (at: number): boolean => owned.subarray(runs[at], runs[at + 1] + 1).includes(1);
    return { ...withRuns(path, runsWhere(runs, holdsOne)), owned };
  }

  /** The path as an earlier pass: its runs within the margins. */
  indexed(path: Path): Path {
    const { runs } = path;
    const near = (at: number): boolean => runs[at + 3] <= this.northDegrees && runs[at + 5] >= this.southDegrees;
    return withRuns(path, runsWhere(runs, near));
  }
}

function stepOf(latitudeDegrees: number): number {
  return Math.floor((latitudeDegrees + 90) * STEPS_PER_DEGREE);
}

function runsWhere(runs: Float64Array, test: (at: number) => boolean): Float64Array {
  const kept = new Float64Array(runs.length);
  let end = 0;
  for (let at = 0; at < runs.length; at += RUN_FIELDS) {
    if (!test(at)) continue;
    kept.set(runs.subarray(at, at + RUN_FIELDS), end);
    end += RUN_FIELDS;
  }
  return kept.subarray(0, end);
}
