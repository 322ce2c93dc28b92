import { addToList } from "../../common/lists.js";
import type { Track } from "../../model/crossover.js";
import type { MissionPrior } from "../../model/solution.js";
import { SparseRows } from "../../numerics/least-squares.js";
import { median, robustSigma } from "../../numerics/statistics.js";

/** No orbit is known better than this, so no bias is pinned harder. */
const LEAST_SIGMA_METRES = 0.005;

/** The prior is Student's t with these degrees of freedom: one wild pass is let go, and does not loosen the rest. */
const TAIL = 4;

/** The drift of 1980s orbits, 1.5 m once a revolution, is about this. The data then correct it. */
export const FIRST_TILT_METRES_PER_SECOND = 1e-3;
const LEAST_TILT_METRES_PER_SECOND = 1e-6;

interface Mission {
  name: string;
  passes: number[];
  biasSigma: number;
  tiltSigma: number;
}

/**
 * What is expected of each bias before its crossovers are seen: near its mission's mean, by a spread that is estimated
 * along with the biases. The unknowns are the biases, any tilts, and then the missions' means.
 */
export class BiasPriors {
  readonly unknownCount: number;
  /** Where the solution starts: each pass at its own offset from the reference. */
  readonly start: Float64Array;
  private readonly missions: Mission[];
  private readonly passCount: number;
  private readonly weights: Float64Array;

  constructor(
    tracks: readonly Track[],
    offsetMetres: Float64Array,
    private readonly tilted: boolean,
  ) {
    this.passCount = tracks.length;
    const members = new Map<string, number[]>();
    for (const [pass, { mission }] of tracks.entries()) addToList(members, mission, pass);
    this.unknownCount = this.parameterCount + members.size;
    this.start = new Float64Array(this.unknownCount);
    this.start.set(offsetMetres);
    this.weights = new Float64Array(this.parameterCount);
    this.missions = [...members].map(([name, passes], place) => {
      const offsets = passes.map((pass) => offsetMetres[pass]);
      this.start[this.parameterCount + place] = median(offsets);
      const biasSigma = Math.max(10 * LEAST_SIGMA_METRES, robustSigma(offsets, median(offsets)));
      return { name, passes, biasSigma, tiltSigma: FIRST_TILT_METRES_PER_SECOND };
    });
  }

  /** The biases and tilts, without the means. */
  get parameterCount(): number {
    return this.passCount * (this.tilted ? 2 : 1);
  }

  /** The priors as observations, weighted for the solution as it stands. */
  rows(solution: Float64Array): SparseRows {
    const rows = new SparseRows();
    for (const [place, { passes, biasSigma, tiltSigma }] of this.missions.entries()) {
      const mean = this.parameterCount + place;
      for (const pass of passes) {
        this.weights[pass] = studentWeight(solution[pass] - solution[mean], biasSigma);
        rows.add([pass, mean], [1, -1], 0, this.weights[pass]);
        if (!this.tilted) continue;
        // Normal tails here: two crossings close together must not be able to ask for a wild tilt.
        this.weights[this.passCount + pass] = tiltSigma ** -2;
        rows.add([this.passCount + pass], [1], 0, tiltSigma ** -2);
      }
    }
    return rows;
  }

  /**
   * Estimates the spreads again from a solution and the diagonal of its normal matrix: the sum of squares, over the
   * number of unknowns that the data rather than the prior settle (MacKay, 1992). Returns that number.
   */
  update(solution: Float64Array, diagonal: Float64Array): number {
    let settledInAll = 0;
    const spread = (unknowns: number[], centre: number, sigma: number, means: number): number => {
      let [squares, settled] = [0, 0];
      for (const unknown of unknowns) {
        squares += this.weights[unknown] * (solution[unknown] - centre) ** 2;
        settled += 1 - this.weights[unknown] / diagonal[unknown];
      }
      settledInAll += settled;
      // One imagined pass at the present spread steadies a mission that has few.
      return sigma * Math.sqrt((squares + 1) / (Math.max(0, settled - means) + 1));
    };
    for (const [place, mission] of this.missions.entries()) {
      const mean = solution[this.parameterCount + place];
      mission.biasSigma = Math.max(LEAST_SIGMA_METRES, spread(mission.passes, mean, mission.biasSigma, 1));
      if (!this.tilted) continue;
      const tilts = mission.passes.map((pass) => this.passCount + pass);
      mission.tiltSigma = Math.max(LEAST_TILT_METRES_PER_SECOND, spread(tilts, 0, mission.tiltSigma, 0));
    }
    return settledInAll;
  }

  describe(solution: Float64Array): MissionPrior[] {
    return this.missions.map(({ name, biasSigma }, place) => ({
      mission: name,
      meanMetres: solution[this.parameterCount + place],
      sigmaMetres: biasSigma,
    }));
  }
}

function studentWeight(offset: number, sigma: number): number {
  return (TAIL + 1) / (TAIL * sigma * sigma + offset * offset);
}
