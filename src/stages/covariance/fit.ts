import { DataError } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import { compareText } from "../../common/text-order.js";
import { modelTable } from "../../geodesy/deep-jordan.js";
import { consistentJordan } from "../../geodesy/jordan.js";
import type { Reference } from "../../geodesy/reference-field.js";
import { residualMetres } from "../../geodesy/residuals.js";
import { alongTrackMetres, METRES_PER_DEGREE } from "../../geodesy/sphere.js";
import type { Covariance, JordanModel, MissionNoise } from "../../model/covariance.js";
import { filterSamples, type Pass, Rejection, rejectionName } from "../../model/pass.js";
import { minimize } from "../../numerics/minimize.js";
import { mixBits } from "../../numerics/random.js";
import { median } from "../../numerics/statistics.js";
import { noGoodSamples, requireSurface, usableSamples } from "../prepare.js";
import { fitDepth } from "./depth.js";
import { type Stretch, stretchCost } from "./likelihood.js";

/** Enough to fix each parameter to a few percent, for each mission. More would only cost time. */
const MOST_SAMPLES = 12_000;
const MOST_STRETCH_SAMPLES = 1024;
const FEW_SAMPLES = 200;

/** Where the search starts: a typical residual over a degree-360 model. */
const USUAL = { sigmaMetres: 0.3, distanceMetres: 20_000 };

/** Below an altimeter's footprint, signal cannot be told from noise. */
const LEAST_DISTANCE_METRES = 2_000;
const LEAST_NOISE_METRES = 0.002;

/** The samples of one mission whose sigmas were stated, or were not. */
interface NoiseKind {
  mission: string;
  stated: boolean;
  stretches: (Stretch & { rank: number; usualSigma: number })[];
  sampleCount: number;
}

/** Jordan's model and each mission's noise, by maximum likelihood from the residuals along track. */
export async function fitCovariance(
  passes: AsyncIterable<Pass>,
  reference: Reference,
  tally: Tally,
): Promise<Covariance> {
  const fitter = new CovarianceFitter();
  for await (const given of passes) {
    const pass = usableSamples(given, tally);
    if (!pass) continue;
    requireSurface(pass);
    const heightMetres = residualMetres(pass, reference);
    tally.reject(rejectionName(Rejection.noReference), heightMetres.filter(Number.isNaN).length);
    fitter.add({ ...pass, heightMetres });
  }
  if (!tally.counts.samplesIn) throw noGoodSamples();
  const { model, noise, sampleCount } = fitter.fit(true);
  if (sampleCount === 0) {
    throw new DataError(
      `no pass has 3 good samples inside the reference ${reference.name}, so no covariance can be fitted; ` +
        "check the reference and the pass column",
    );
  }
  tally.count("samplesFitted", sampleCount);
  if (sampleCount < FEW_SAMPLES)
    tally.warn(`the covariance rests on ${sampleCount} samples only, so the errors are rough`);
  return { table: modelTable(model), model, noise, reference: reference.name };
}

/** Keeps a bounded draw of the passes, the same in whatever order they come, and fits the model to it. */
export class CovarianceFitter {
  private readonly kinds = new Map<string, NoiseKind>();

  /** Takes a pass of good samples whose heights are residuals. */
  add(residuals: Pass): void {
    const pass = filterSamples(residuals, (row) => !Number.isNaN(residuals.heightMetres[row]));
    const { mission, sigmaEstimated } = pass;
    const key = `${mission} ${sigmaEstimated}`;
    const kind = this.kinds.get(key) ?? { mission, stated: !sigmaEstimated, stretches: [], sampleCount: 0 };
    const distances = alongTrackMetres(pass.longitudeDegrees, pass.latitudeDegrees);
    for (let start = 0; start + 2 < distances.length; start += MOST_STRETCH_SAMPLES) {
      const end = start + MOST_STRETCH_SAMPLES;
      const [heights, sigmas] = [pass.heightMetres.subarray(start, end), pass.sigmaMetres.slice(start, end)];
      const middle = median(heights);
      kind.stretches.push({
        rank: mixBits(Math.round(pass.timeSeconds[start])) + mixBits(pass.number) / 2 ** 32,
        usualSigma: median(sigmas),
        stepMetres: evenedSteps(distances.subarray(start, end)),
        residualMetres: heights.map((height) => height - middle),
        noiseBase: kind.stated ? sigmas : sigmas.fill(1),
      });
      kind.sampleCount += heights.length;
      this.kinds.set(key, kind);
    }
    if (kind.sampleCount > 2 * MOST_SAMPLES) trim(kind);
  }

  fit(withDepth: boolean): { model: JordanModel; noise: MissionNoise[]; sampleCount: number } {
    const kinds = [...this.kinds].sort(([first], [second]) => compareText(first, second)).map(([, kind]) => trim(kind));
    const usualSigmas = kinds.map(({ stretches }) => median(stretches.map(({ usualSigma }) => usualSigma)));
    // The unknowns are logarithms of ratios to the starting values.
    const valuesOf = ([sigma, distance, ...noises]: number[]) => ({
      sigmaMetres: USUAL.sigmaMetres * Math.exp(sigma),
      distanceMetres: LEAST_DISTANCE_METRES + USUAL.distanceMetres * Math.exp(distance),
      factors: noises.map((noise, place) => {
        const metres = Math.hypot(LEAST_NOISE_METRES, usualSigmas[place] * Math.exp(noise));
        return kinds[place].stated ? metres / usualSigmas[place] : metres;
      }),
    });
    const cost = (unknowns: number[]): number => {
      const { sigmaMetres, distanceMetres, factors } = valuesOf(unknowns);
      // A weak prior, a factor of e² either way, settles what a few short passes cannot.
      let total = unknowns.reduce((squares, unknown) => squares + (unknown / 2) ** 2, 0);
      for (const [place, { stretches }] of kinds.entries()) {
        for (const stretch of stretches) total += stretchCost(stretch, sigmaMetres, distanceMetres, factors[place]);
      }
      return total;
    };
    // The cost is a sum of thousands, and a change of 1 in it is one standard error.
    const rough = minimize(cost, new Array(2 + kinds.length).fill(0), 0.4, 2);
    const { sigmaMetres, distanceMetres, factors } = valuesOf(minimize(cost, rough, 0.03, withDepth ? 0.02 : 0.5));
    const plain = consistentJordan(rounded(sigmaMetres), rounded(distanceMetres / METRES_PER_DEGREE));
    const { model, noiseFactors } = withDepth
      ? fitDepth(
          plain,
          kinds.map(({ stretches }) => stretches),
          factors,
        )
      : { model: plain, noiseFactors: factors };

    const noise = new Map<string, MissionNoise>();
    for (const [place, { mission, stated }] of kinds.entries()) {
      noise.set(mission, {
        mission,
        ...noise.get(mission),
        [stated ? "scale" : "sigmaMetres"]: rounded(noiseFactors[place]),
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

/** Keeps the stretches of lowest rank, which is a hash of their time. */
function trim(kind: NoiseKind): NoiseKind {
  kind.sampleCount = 0;
  kind.stretches = kind.stretches
    .sort((first, second) => first.rank - second.rank)
    .filter(({ stepMetres }) => {
      if (kind.sampleCount >= MOST_SAMPLES) return false;
      kind.sampleCount += stepMetres.length;
      return true;
    });
  return kind;
}

/** More digits than the data support would only be noise in the files. */
function rounded(value: number): number {
  return Number(value.toPrecision(4));
}
