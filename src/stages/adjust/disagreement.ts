import { type Cells, findCells, type Places, type Residuals } from "../../collocation/observations.js";
import { robustSigmaInPlace } from "../../numerics/statistics.js";
import type { Misses } from "./surface-tile.js";

const OUTLIER_SIGMAS = 4;

/** The scale of the misses is taken over neighbourhoods of about this many samples, and needs a few to be taken at all. */
const NEIGHBOURHOOD_SAMPLES = 32;
const LEAST_NEIGHBOURS = 8;

/** A pass goes as a whole when more than this share of its samples do. */
const MOST_REJECTED_SHARE = 0.4;

/** Where the misses are this many times too large, one pass's blunders may be the cause of them all. */
const SUSPECT_SCALE = 1.5;

/** Decides which samples disagree with the rest. The samples are in order of pass, and `starts` says where each begins. */
export class DisagreementJudge {
  readonly rejected: Uint8Array;
  private readonly neighbourhoods: Int32Array[];
  private readonly passes: Float64Array;
  private readonly tried = new Set<number>();

  constructor(
    places: Places & Pick<Residuals, "pass">,
    sideDegrees: number,
    private readonly starts: number[],
  ) {
    const count = places.latitudeDegrees.length;
    this.passes = places.pass;
    this.rejected = new Uint8Array(count);
    let cells: Cells | undefined;
    for (let side = 2 * sideDegrees; !cells; side *= Math.SQRT2)
      cells = findCells(places, side, Math.ceil(count / NEIGHBOURHOOD_SAMPLES) + 8);
    const sizes = new Int32Array(cells.count);
    for (const cell of cells.cellOfSample) sizes[cell]++;
    this.neighbourhoods = Array.from(sizes, (size) => new Int32Array(size));
    for (const [sample, cell] of cells.cellOfSample.entries()) this.neighbourhoods[cell][--sizes[cell]] = sample;
  }

  /**
   * Judges every sample again, the rejected too. Returns whether the verdicts have settled.
   * Unless the verdicts are `final`, suspects are left out too, to be judged next time by a scale that they did not raise.
   */
  update({ scores, firm }: Misses, final: boolean): boolean {
    const { rejected, starts } = this;
    const { sizes, suspects } = this.localSizes(scores);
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
    const trials = final ? [] : suspects.filter((suspect) => !rejected[suspect]);
    for (const suspect of trials) {
      this.tried.add(suspect);
      rejected[suspect] = 1;
    }
    const changes = rejected.reduce((count, verdict, sample) => count + Number(verdict !== before[sample]), 0);
    return trials.length === 0 && changes <= 1e-4 * rejected.length;
  }

  /** One covariance serves the whole sea, so on rough ground everything misses. Each miss is set against those around it. */
  private localSizes(scores: Float64Array): { sizes: Float64Array; suspects: number[] } {
    const sizes = new Float64Array(scores.length);
    const suspects: number[] = [];
    for (const members of this.neighbourhoods) {
      const near = new Float64Array(members.length).map((_, place) => scores[members[place]]);
      const scale = members.length < LEAST_NEIGHBOURS ? 1 : Math.max(1, robustSigmaInPlace(near, near.length));
      for (const sample of members) sizes[sample] = Math.abs(scores[sample]) / scale;
      if (scale < SUSPECT_SCALE) continue;
      let worst = -1;
      for (const sample of members) {
        if (!this.rejected[sample] && (worst < 0 || sizes[sample] > sizes[worst])) worst = sample;
      }
      if (worst < 0 || this.tried.has(worst)) continue;
      for (const sample of members) {
        if (this.passes[sample] === this.passes[worst] && Math.abs(scores[sample]) > OUTLIER_SIGMAS)
          suspects.push(sample);
      }
    }
    return { sizes, suspects };
  }
}
