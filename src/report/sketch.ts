import type { RunWatcher } from "../chain/run.js";
import type { Reference } from "../geodesy/reference-field.js";
import type { PassCrossings } from "../model/crossover.js";
import type { Pass } from "../model/pass.js";
import { ResidualSketch } from "../plot/covariance.js";
import { CrossoverSketch } from "../plot/crossovers.js";
import { TrackSketch } from "../plot/tracks.js";

const MOST_TRACKS = 1200;

/** What the report needs of the passes and crossovers, which are gone when a run ends. Its size is bounded. */
export class ReportSketch implements RunWatcher {
  readonly tracks = new TrackSketch(MOST_TRACKS);
  readonly residuals = new ResidualSketch();
  readonly crossovers = new CrossoverSketch();
  /** What the levels are heights above. */
  datum = "the reference";

  seePass(pass: Pass, reference: Reference): void {
    if (pass.anomaly) this.datum = "the mean sea surface";
    this.tracks.add(pass);
    this.residuals.add(pass, reference);
  }

  seeCrossings(crossings: PassCrossings): void {
    this.crossovers.add(crossings);
  }
}
