import { instantiateIfAllowed } from "../numerics/assembly.js";
import { LEGENDRE_BASE64 } from "../numerics/generated/legendre.js";
import {
  type Coefficients,
  coefficientIndex,
  type FourierSeries,
  forEachOrder,
  orderFactors,
  scaledSectorals,
} from "./harmonics.js";

/** So many parallels take no longer than one. */
export const PARALLELS_AT_ONCE = 4;

/** The sine and cosine of a geocentric latitude, and what each degree is multiplied by there. */
export interface WeightedParallel {
  sine: number;
  cosine: number;
  degreeWeights: Float64Array;
}

/** Sums over degree on each of up to `PARALLELS_AT_ONCE` parallels. */
export type Synthesis = (parallels: WeightedParallel[]) => FourierSeries[];

/** What assembly/legendre.ts exports. */
interface Kernel {
  fillRatios(maxDegree: number, ratios: number): void;
  sumOrder(...addressesAndCounts: number[]): void;
}

/** The coefficients must not change afterwards. */
export function synthesisOf(coefficients: Coefficients): Synthesis {
  let synthesis: Synthesis | undefined;
  return (parallels) => {
    synthesis ??= kernelSynthesis(coefficients) ?? ((given) => given.map((one) => synthesiseOne(coefficients, one)));
    return synthesis(parallels);
  };
}

export function synthesiseOne({ maxDegree, cosine, sine }: Coefficients, parallel: WeightedParallel): FourierSeries {
  const series = { cosine: new Float64Array(maxDegree + 1), sine: new Float64Array(maxDegree + 1) };
  forEachOrder(maxDegree, parallel, (order, scaled, factor) => {
    const start = coefficientIndex(maxDegree, 0, order);
    let cosineSum = 0;
    let sineSum = 0;
    for (let degree = order; degree <= maxDegree; degree++) {
      const weighted = scaled[degree] * parallel.degreeWeights[degree];
      cosineSum += weighted * cosine[start + degree];
      sineSum += weighted * sine[start + degree];
    }
    series.cosine[order] = cosineSum * factor;
    series.sine[order] = sineSum * factor;
  });
  return series;
}

function kernelSynthesis({ maxDegree, cosine, sine }: Coefficients): Synthesis | undefined {
  const [lanes, orders] = [PARALLELS_AT_ONCE, maxDegree + 1];
  // In doubles. The memory starts with the latitudes' sines.
  const weights = lanes;
  const sums = weights + lanes * orders;
  const [ratios, cosines, sines, end] = [0, 1, 2, 3].map((place) => sums + 2 * lanes * orders + place * cosine.length);
  const kernel = instantiateIfAllowed<Kernel>(LEGENDRE_BASE64, 8 * end);
  if (!kernel) return undefined;
  const memory = new Float64Array(kernel.memory.buffer);
  memory.set(cosine, cosines);
  memory.set(sine, sines);
  kernel.fillRatios(maxDegree, 8 * ratios);
  const sectorals = scaledSectorals(maxDegree);

  function load({ sine: latitudeSine, degreeWeights }: WeightedParallel, lane: number): void {
    memory[lane] = latitudeSine;
    for (let degree = 0; degree < orders; degree++) memory[weights + lanes * degree + lane] = degreeWeights[degree];
  }
  function unload(parallel: WeightedParallel, lane: number): FourierSeries {
    const factors = orderFactors(maxDegree, parallel.cosine);
    const series = { cosine: new Float64Array(orders), sine: new Float64Array(orders) };
    for (let order = 0, at = sums + lane; order < orders; order++, at += 2 * lanes) {
      series.cosine[order] = memory[at] * factors[order];
      series.sine[order] = memory[at + lanes] * factors[order];
    }
    return series;
  }
  return (parallels) => {
    parallels.forEach(load);
    for (let order = 0; order < orders; order++) {
      const start = coefficientIndex(maxDegree, order, order);
      kernel.sumOrder(
        8 * (ratios + start),
        8 * (cosines + start),
        8 * (sines + start),
        8 * (weights + lanes * order),
        orders - order,
        0,
        sectorals[order],
        8 * (sums + 2 * lanes * order),
      );
    }
    return parallels.map(unload);
  };
}
