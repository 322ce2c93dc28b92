import type { Track } from "../../model/crossover.js";
import type { Pass } from "../../model/pass.js";
import type { Shard } from "../../model/shard.js";
import { type Path, RUN_FIELDS, Run } from "./path.js";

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
  /** How far the runs that hold the band's samples reach to either side of it. */
  private southDegrees = Number.POSITIVE_INFINITY;
  private northDegrees = Number.NEGATIVE_INFINITY;
  private readonly tracks = new Set<Track>();

  constructor(
    private readonly firstStep: number,
    private readonly endStep: number,
  ) {}

  /** Call for every path before the search. */
  add(path: Path): void {
    if (!path.pass.latitudeDegrees.some(this.holds)) return;
    this.tracks.add(path.track);
    const { runs } = this.searched(path);
    for (let run = 0; run < runs.length; run += RUN_FIELDS) {
      this.southDegrees = Math.min(this.southDegrees, runs[run + Run.south]);
      this.northDegrees = Math.max(this.northDegrees, runs[run + Run.north]);
    }
  }

  hasSampleOf(track: Track): boolean {
    return this.tracks.has(track);
  }

  /** The path as a later pass, with only those runs that hold a sample of the band. */
  searched(path: Path): Path {
    const owned = Uint8Array.from(path.pass.latitudeDegrees, (latitude) => Number(this.holds(latitude)));
    const { runs } = path;
    const holdsOne = (run: number): boolean =>
      owned.subarray(runs[run + Run.first], runs[run + Run.last] + 1).includes(1);
    return { ...path, runs: runsWhere(runs, holdsOne), owned };
  }

  /** The path as an earlier pass, with only those runs that can meet the band's. */
  indexed(path: Path): Path {
    const { runs } = path;
    const near = (run: number): boolean =>
      runs[run + Run.south] <= this.northDegrees && runs[run + Run.north] >= this.southDegrees;
    return { ...path, runs: runsWhere(runs, near) };
  }

  private readonly holds = (latitudeDegrees: number): boolean => {
    const step = stepOf(latitudeDegrees);
    return step >= this.firstStep && step < this.endStep;
  };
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
