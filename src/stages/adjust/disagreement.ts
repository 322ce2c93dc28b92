import { type Cells, findCells, type Positions } from "../../collocation/observations.js";
import { intervalOf } from "../../numerics/spline.js";
import { robustSigmaInPlace } from "../../numerics/statistics.js";

/** How each sample compares with the prediction of it from all the others. The difference is its miss. */
export interface Misses {
  /** Each miss divided by its standard deviation. */
  scores: Float32Array;
  /** 1 where the prediction is so precise that one bad neighbour cannot be the cause of the miss. */
  firm: Uint8Array;
}

/**
 * A sample is tested against the hypothesis that it differs from its prediction by normal noise alone, and is rejected
 * beyond this. The limit is a judgement: such noise goes so far once in 16,000 samples.
 */
const OUTLIER_SIGMAS = 4;

/** The local scale of the scores is taken over neighbourhoods of about this many samples. */
const NEIGHBOURHOOD_SAMPLES = 32;

/** A neighbourhood with fewer samples than this gives no scale, so its scores stand as they are. */
const LEAST_NEIGHBOURS = 8;

/**
 * A whole pass is rejected when more than this share of its samples are outliers, and at least so many. Both numbers
 * are judgements.
 */
const MOST_OUTLIER_SHARE = 0.4;
const LEAST_PASS_OUTLIERS = 3;

/**
 * Where the local scale is this large, one pass's blunders may have raised it and so hidden themselves. That pass's
 * outliers there are suspects. The limit is a judgement.
 */
const SUSPECT_SCALE = 1.5;

/** The verdicts have settled when no more than this share of them change in a round. */
const SETTLED_SHARE = 1e-4;

/** Decides which samples disagree with the rest. The samples are in order of pass, and `starts` says where each begins. */
export class DisagreementJudge {
  readonly rejected: Uint8Array;
  private readonly neighbourhoods: Int32Array[];
  private readonly tried = new Set<number>();

  constructor(
    samples: Positions,
    sideDegrees: number,
    private readonly starts: number[],
  ) {
    const count = samples.latitudeDegrees.length;
    this.rejected = new Uint8Array(count);
    let cells: Cells | undefined;
    for (let side = 2 * sideDegrees; !cells; side *= Math.SQRT2)
      cells = findCells(samples, side, Math.ceil(count / NEIGHBOURHOOD_SAMPLES) + 8);
    const sizes = new Int32Array(cells.count);
    for (const cell of cells.cellOfSample) sizes[cell]++;
    this.neighbourhoods = Array.from(sizes, (size) => new Int32Array(size));
    for (let sample = 0; sample < count; sample++) {
      const cell = cells.cellOfSample[sample];
      this.neighbourhoods[cell][--sizes[cell]] = sample;
    }
  }

  /**
   * Judges every sample again, the rejected ones too, and returns whether the verdicts have settled. Unless they are
   * `final`, suspects are left out as well, so that the next round judges them by a scale that they did not raise.
   */
  update({ scores, firm }: Misses, final: boolean): boolean {
    const { rejected, starts } = this;
    const { sizes, suspects } = this.localScores(scores);
    const before = rejected.slice();
    for (let pass = 0; pass + 1 < starts.length; pass++) {
      const [first, end] = [starts[pass], starts[pass + 1]];
      let outliers = 0;
      for (let sample = first; sample < end; sample++) {
        let worst = sizes[sample] > OUTLIER_SIGMAS;
        // Where few passes overlap, a blunder spoils the predictions of its neighbours, so only the worst is rejected.
        for (let other = Math.max(first, sample - 2); worst && other < Math.min(end, sample + 3); other++) {
          if (!firm[sample] && !before[sample] && !before[other] && sizes[other] > sizes[sample]) worst = false;
        }
        rejected[sample] = Number(worst);
        if (sizes[sample] > OUTLIER_SIGMAS) outliers++;
      }
      if (outliers >= LEAST_PASS_OUTLIERS && outliers > MOST_OUTLIER_SHARE * (end - first))
        rejected.fill(1, first, end);
    }
    const trials = final ? [] : suspects.filter((suspect) => !rejected[suspect]);
    for (const suspect of trials) {
      this.tried.add(suspect);
      rejected[suspect] = 1;
    }
    const changes = rejected.reduce((count, verdict, sample) => count + Number(verdict !== before[sample]), 0);
    return trials.length === 0 && changes <= SETTLED_SHARE * rejected.length;
  }

  /**
   * Divides the size of each score by the scale of those around it. One covariance serves the whole sea, so without
   * this the good samples over a rough part of the geoid would be rejected.
   */
  private localScores(scores: Float32Array): { sizes: Float32Array; suspects: number[] } {
    const sizes = new Float32Array(scores.length);
    const suspects: number[] = [];
    for (const members of this.neighbourhoods) {
      const near = new Float64Array(members.length).map((_, index) => scores[members[index]]);
      const scale = members.length < LEAST_NEIGHBOURS ? 1 : Math.max(1, robustSigmaInPlace(near, near.length));
      for (const sample of members) sizes[sample] = Math.abs(scores[sample]) / scale;
      if (scale < SUSPECT_SCALE) continue;
      let worst = -1;
      for (const sample of members) {
        if (!this.rejected[sample] && (worst < 0 || sizes[sample] > sizes[worst])) worst = sample;
      }
      if (worst < 0 || this.tried.has(worst)) continue;
      const pass = intervalOf(this.starts, worst);
      for (const sample of members) {
        if (sample >= this.starts[pass] && sample < this.starts[pass + 1] && Math.abs(scores[sample]) > OUTLIER_SIGMAS)
          suspects.push(sample);
      }
    }
    return { sizes, suspects };
  }
}
