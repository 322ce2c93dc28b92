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
  /** Why these heights give no surface, if they do not. */
  private noSurface?: string;

  constructor(private readonly options: RunOptions) {}

  add(pass: Pass): void {
    const { grid, spacing, cap } = this.options;
    if (grid ?? (spacing ?? cap) !== undefined) requireSurface(pass);
    if (pass.anomaly) this.noSurface = `the input ${NO_GEOID}`;
    if (pass.unlocated) this.noSurface = "the input has no positions";
    this.tracks.add(pass);
    this.coverage.add(pass);
  }

  finish(): Extent {
    const region = this.options.region ?? (this.coverage.region(spacingOf(this.options)) as Region);
    return { region, noGrid: this.whyNoGrid(region) };
  }

  private whyNoGrid({ west, east, south, north }: Region): string | undefined {
    const { options, tracks } = this;
    if (options.grid !== undefined) return options.grid ? undefined : "none was asked for";
    if (this.noSurface) return this.noSurface;
    if (tracks.count < LEAST_TRACKS)
      return `the passes follow only ${tracks.count === 2 ? "two ground tracks" : "one ground track"}, too few to map a surface; --grid makes one all the same`;
    if (Math.min(east - west, north - south) < spacingOf(options) && options.spacing === undefined)
      return "the region is narrower than the default spacing; give a finer --spacing";
    return undefined;
  }
}
