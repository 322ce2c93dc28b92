import type { Pass } from "../model/pass.js";
import type { Region } from "../model/region.js";
import type { RunResult } from "../model/run-result.js";
import { Coverage } from "../stages/coverage.js";
import { NO_GEOID, requireSurface } from "../stages/prepare.js";
import { TrackCounter } from "../stages/track-count.js";
import { type RunOptions, spacingOf } from "./options.js";

/** One or two tracks say nothing of the slopes across them, and gravity is made of slopes. */
const LEAST_TRACKS = 3;

export type Extent = Pick<RunResult, "region" | "noGrid">;

/** Learns from the edited passes where the grid lies, and whether there is one. */
export class Survey {
  private readonly tracks = new TrackCounter(LEAST_TRACKS);
  private readonly coverage = new Coverage();
  private anomalies = false;

  constructor(private readonly options: RunOptions) {}

  add(pass: Pass): void {
    const { grid, spacing, cap } = this.options;
    if (grid ?? (spacing ?? cap) !== undefined) requireSurface(pass);
    this.anomalies = pass.anomaly;
    this.tracks.add(pass);
    this.coverage.add(pass);
  }

  finish(): Extent {
    const { options } = this;
    return {
      region: options.region ?? (this.coverage.region(spacingOf(options)) as Region),
      noGrid: whyNoGrid(options, this.anomalies, this.tracks.count),
    };
  }
}

function whyNoGrid({ grid }: RunOptions, anomalies: boolean, trackCount: number): string | undefined {
  if (grid !== undefined) return grid ? undefined : "none was asked for";
  if (anomalies) return `the input ${NO_GEOID}`;
  if (trackCount >= LEAST_TRACKS) return undefined;
  return `the passes follow only ${trackCount === 2 ? "two ground tracks" : "one ground track"}, too few to map a surface; --grid makes one all the same`;
}
