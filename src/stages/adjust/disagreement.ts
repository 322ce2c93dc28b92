import { robustSigmaInPlace } from "../../numerics/statistics.js";
import { type Cells, findCells, type Places } from "../collocate/observations.js";
import type { Misses } from "./surface-tile.js";

const OUTLIER_SIGMAS = 4;

/** The scale of the misses is taken over neighbourhoods of about this many samples, and needs a few to be taken at all. */
const NEIGHBOURHOOD_SAMPLES = 32;
const LEAST_NEIGHBOURS = 8;

/** A pass goes as a whole when more than this share of its samples do. */
const MOST_REJECTED_SHARE = 0.4;

/** Decides which samples disagree with the rest. The samples are in order of pass, and `starts` says where each begins. */
export class DisagreementJudge {
  readonly rejected: Uint8Array;
  private readonly neighbourhoods: Int32Array[];

  constructor(
    places: Places,
    sideDegrees: number,
    private readonly starts: number[],
  ) {
    const count = places.latitudeDegrees.length;
    this.rejected = new Uint8Array(count);
    let cells: Cells | undefined;
    for (let side = 2 * sideDegrees; !cells; side *= Math.SQRT2)
      cells = findCells(places, side, Math.ceil(count / NEIGHBOURHOOD_SAMPLES) + 8);
    const sizes = new Int32Array(cells.count);
    for (const cell of cells.cellOfSample) sizes[cell]++;
    this.neighbourhoods = Array.from(sizes, (size) => new Int32Array(size));
    for (const [sample, cell] of cells.cellOfSample.entries()) this.neighbourhoods[cell][--sizes[cell]] = sample;
  }

  /** Judges every sample again, the rejected too. Returns how many verdicts changed. */
  update({ scores, firm }: Misses): number {
    const { rejected, starts } = this;
    const sizes = this.localSizes(scores);
    const before = rejected.slice();
    for (let pass = 0; pass + 1 < starts.length; pass++) {
      const [first, end] = [starts[pass], starts[pass + 1]];
      let stray = 0;
      for (let sample = first; sample < end; sample++) {
        let worst = sizes[sample] > OUTLIER_SIGMAS;
        // Where few passes overlap, a bad sample makes its neighbours miss too. They wait until it has gone.
        for (let other = Math.max(first, sample - 2); worst && other < Math.min(end, sample + 3); other++) {
          if (!firm[sample] && !before[sample] && !before[other] && sizes[other] > sizes[sample]) worst = false;
        }
        rejected[sample] = Number(worst);
        if (sizes[sample] > OUTLIER_SIGMAS) stray++;
      }
      if (stray >= 3 && stray > MOST_REJECTED_SHARE * (end - first)) rejected.fill(1, first, end);
    }
    return rejected.reduce((changes, verdict, sample) => changes + Number(verdict !== before[sample]), 0);
  }

  /** One covariance serves the whole sea, so on rough ground everything misses. Each miss is set against those around it. */
  private localSizes(scores: Float64Array): Float64Array {
    const sizes = new Float64Array(scores.length);
    for (const members of this.neighbourhoods) {
      const near = new Float64Array(members.length).map((_, place) => scores[members[place]]);
      const scale = members.length < LEAST_NEIGHBOURS ? 1 : Math.max(1, robustSigmaInPlace(near, near.length));
      for (const sample of members) sizes[sample] = Math.abs(scores[sample]) / scale;
    }
    return sizes;
  }
}
