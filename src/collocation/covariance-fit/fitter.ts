import { compareText } from "../../common/text-order.js";
import { averageAlongTrack } from "../../geodesy/along-track-means.js";
import { alongTrackMetres, METRES_PER_DEGREE } from "../../geodesy/sphere.js";
import type { JordanModel, MissionNoise } from "../../model/covariance.js";
import { filterSamples, type Pass } from "../../model/pass.js";
import { minimize } from "../../numerics/minimize.js";
import { median } from "../../numerics/statistics.js";
import { consistentJordan } from "../covariance-model/jordan.js";
import { fitDepth } from "./depth.js";
import { type Arc, arcCost } from "./likelihood.js";
import { drawRank } from "./pass-draw.js";

/** The fit uses this many samples of each kind of noise, which fixes each parameter to a few percent. */
const MOST_SAMPLES = 12_000;
const MOST_ARC_SAMPLES = 1024;

/** The search starts from these values, which are typical of a residual over a degree-360 model. */
const USUAL = { sigmaMetres: 0.3, distanceMetres: 20_000 };

/** At distances under an altimeter's footprint, signal cannot be told from noise. */
const LEAST_DISTANCE_METRES = 2_000;

/**
 * High-rate samples share much of a footprint, so their noise is not independent. They are averaged over this length
 * first, and the noise that is fitted is the white noise that would give those means their scatter.
 */
const FOOTPRINT_METRES = 2_000;

const LEAST_NOISE_METRES = 0.002;

/**
 * A weak normal prior on the logarithm of each unknown settles what a few short passes cannot. Its width, a factor of
 * e² either way, is a judgement.
 */
const PRIOR_LOG_SIGMA = 2;

/** Samples that share one noise factor: those of one mission whose sigmas were stated, or those whose were not. */
interface NoiseKind {
  mission: string;
  stated: boolean;
  arcs: (Arc & { rank: number; usualSigma: number })[];
  sampleCount: number;
}

/**
 * Fits Jordan's model and the noise to residuals along track. It keeps a random subset of the passes' arcs, which
 * bounds its memory and is the same in whatever order the passes come.
 */
export class CovarianceFitter {
  private readonly kinds = new Map<string, NoiseKind>();

  /** Takes a pass of good samples whose heights are residuals. */
  add(residuals: Pass): void {
    const known = filterSamples(residuals, (row) => !Number.isNaN(residuals.heightMetres[row]));
    const { mission, sigmaEstimated } = known;
    const key = `${mission} ${sigmaEstimated}`;
    const kind = this.kinds.get(key) ?? { mission, stated: !sigmaEstimated, arcs: [], sampleCount: 0 };
    const base = kind.stated ? known : { ...known, sigmaMetres: known.sigmaMetres.map(() => 1) };
    const pass = averageAlongTrack(base, FOOTPRINT_METRES);
    const distances = alongTrackMetres(pass.longitudeDegrees, pass.latitudeDegrees);
    for (let start = 0; start + 2 < distances.length; start += MOST_ARC_SAMPLES) {
      const end = start + MOST_ARC_SAMPLES;
      const [heights, sigmas] = [pass.heightMetres.subarray(start, end), pass.sigmaMetres.slice(start, end)];
      const middle = median(heights);
      kind.arcs.push({
        rank: drawRank(pass, start),
        usualSigma: median(known.sigmaMetres),
        stepMetres: evenedSteps(distances.subarray(start, end)),
        residualMetres: heights.map((height) => height - middle),
        noiseBase: sigmas,
      });
      kind.sampleCount += heights.length;
      this.kinds.set(key, kind);
    }
    if (kind.sampleCount > 2 * MOST_SAMPLES) trim(kind);
  }

  /** With `withDepth` the search is finer, and the depth of the field's sources is fitted too. */
  fit(withDepth: boolean): { model: JordanModel; noise: MissionNoise[]; sampleCount: number } {
    const kinds = [...this.kinds].sort(([first], [second]) => compareText(first, second)).map(([, kind]) => trim(kind));
    const usualSigmas = kinds.map(({ arcs }) => median(arcs.map(({ usualSigma }) => usualSigma)));
    // The unknowns are logarithms of ratios to the starting values.
    const valuesOf = ([sigma, distance, ...noises]: number[]) => ({
      sigmaMetres: USUAL.sigmaMetres * Math.exp(sigma),
      distanceMetres: LEAST_DISTANCE_METRES + USUAL.distanceMetres * Math.exp(distance),
      factors: noises.map((noise, index) => {
        const metres = Math.hypot(LEAST_NOISE_METRES, usualSigmas[index] * Math.exp(noise));
        return kinds[index].stated ? metres / usualSigmas[index] : metres;
      }),
    });
    const cost = (unknowns: number[]): number => {
      const { sigmaMetres, distanceMetres, factors } = valuesOf(unknowns);
      let total = unknowns.reduce((squares, unknown) => squares + (unknown / PRIOR_LOG_SIGMA) ** 2, 0);
      for (const [index, { arcs }] of kinds.entries()) {
        for (const arc of arcs) total += arcCost(arc, sigmaMetres, distanceMetres, factors[index]);
      }
      return total;
    };
    // The cost is −2 log likelihood, so a change of 1 is one standard error. The tolerances are on that scale.
    const rough = minimize(cost, new Array(2 + kinds.length).fill(0), 0.4, 2);
    const { sigmaMetres, distanceMetres, factors } = valuesOf(minimize(cost, rough, 0.03, withDepth ? 0.02 : 0.5));
    const plain = consistentJordan(rounded(sigmaMetres), rounded(distanceMetres / METRES_PER_DEGREE));
    const { model, noiseFactors } = withDepth
      ? fitDepth(
          plain,
          kinds.map(({ arcs }) => arcs),
          factors,
        )
      : { model: plain, noiseFactors: factors };

    const noise = new Map<string, MissionNoise>();
    for (const [index, { mission, stated }] of kinds.entries()) {
      noise.set(mission, {
        mission,
        ...noise.get(mission),
        [stated ? "scale" : "sigmaMetres"]: rounded(noiseFactors[index]),
      });
    }
    return {
      model,
      noise: [...noise.values()],
      sampleCount: kinds.reduce((total, kind) => total + kind.sampleCount, 0),
    };
  }
}

/** A step within 0.3% of the one before is taken as the same, which lets the filter reuse its work. */
function evenedSteps(distances: Float64Array): Float64Array {
  const steps = new Float64Array(distances.length);
  for (let row = 1; row < steps.length; row++) {
    const step = distances[row] - distances[row - 1];
    steps[row] = Math.abs(step - steps[row - 1]) < 0.003 * step ? steps[row - 1] : step;
  }
  return steps;
}

/** Keeps the arcs of lowest rank. The rank is a hash of an arc's time, so the choice is fair. */
function trim(kind: NoiseKind): NoiseKind {
  kind.sampleCount = 0;
  kind.arcs = kind.arcs
    .sort((first, second) => first.rank - second.rank)
    .filter(({ stepMetres }) => {
      if (kind.sampleCount >= MOST_SAMPLES) return false;
      kind.sampleCount += stepMetres.length;
      return true;
    });
  return kind;
}

/** Rounds to four digits, since the data support no more. */
function rounded(value: number): number {
  return Number(value.toPrecision(4));
}
