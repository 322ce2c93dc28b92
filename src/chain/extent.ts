import type { Covariance } from "../model/covariance.js";
import { columnLongitude, gridLayout, rowLatitude } from "../model/grid.js";
import type { Pass } from "../model/pass.js";
import type { Region } from "../model/region.js";
import type { RunResult } from "../model/run-result.js";
import { chosenSpacing } from "../stages/caps/spacing.js";
import { DEFAULT_SPACING_DEGREES } from "../stages/options/shared.js";
import { Coverage, roundedOut } from "../stages/passes/coverage.js";
import { TrackCounter } from "../stages/passes/track-count.js";
import { NO_GEOID, requireSurface } from "../stages/passes/usable.js";
import type { AreaTest } from "../stages/read/select.js";
import type { RunOptions } from "./options.js";
import type { Setup } from "./setup.js";

/** One or two tracks say nothing of the slopes across them, and gravity is made of slopes. */
const LEAST_TRACKS = 3;

export interface Extent extends Pick<RunResult, "noGrid"> {
  /** Of the good samples. */
  bounds: Region;
}

/** Learns from the edited passes where the grid lies, and whether there is one. */
export class ExtentFinder {
  private readonly tracks = new TrackCounter(LEAST_TRACKS);
  private readonly coverage = new Coverage();
  /** Why these heights give no surface, if they do not. */
  private noSurface?: string;

  constructor(private readonly options: RunOptions) {}

  add(pass: Pass): void {
    if (this.options.grid) requireSurface(pass);
    if (pass.anomaly) this.noSurface = `the input ${NO_GEOID}`;
    if (pass.unlocated) this.noSurface = "the input has no positions";
    this.tracks.add(pass);
    this.coverage.add(pass);
  }

  finish(): Extent {
    return { bounds: this.coverage.bounds() as Region, noGrid: this.whyNoGrid() };
  }

  private whyNoGrid(): string | undefined {
    const { options, tracks } = this;
    if (options.grid !== undefined) return options.grid ? undefined : "none was asked for";
    if (this.noSurface) return this.noSurface;
    if (tracks.count < LEAST_TRACKS)
      return `the passes follow only ${tracks.count === 2 ? "two ground tracks" : "one ground track"}, too few to map a surface; --grid makes one all the same`;
    return undefined;
  }
}

/** The region and the spacing of the grid. The default spacing gives way to the automatic one if it has no node on the water. */
export function gridExtent(
  { options, area }: Setup,
  bounds: Region,
  covariance?: Covariance,
): { region: Region; spacingDegrees: number } {
  const extentAt = (spacingDegrees: number) => ({
    region: options.region ?? roundedOut(bounds, spacingDegrees),
    spacingDegrees,
  });
  if (typeof options.spacing === "number") return extentAt(options.spacing);
  const usual = extentAt(DEFAULT_SPACING_DEGREES);
  if (!covariance || (options.spacing === undefined && hasNodes(usual.region, area))) return usual;
  return extentAt(chosenSpacing("auto", covariance));
}

function hasNodes(region: Region, area?: AreaTest): boolean {
  if (Math.min(region.east - region.west, region.north - region.south) < DEFAULT_SPACING_DEGREES) return false;
  const layout = gridLayout(region, DEFAULT_SPACING_DEGREES);
  for (let row = 0; row < layout.rows; row++)
    for (let column = 0; column < layout.columns; column++)
      if (!area?.(columnLongitude(layout, column), rowLatitude(layout, row))) return true;
  return false;
}
