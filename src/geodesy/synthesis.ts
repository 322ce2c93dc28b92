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

/*
 * Sums spherical harmonics over degree, which gives a Fourier series along each parallel.
 *
 * The sums run in WebAssembly for the sake of models as large as EGM2008. With a random field of degree 2190 and 142
 * Black Sea passes, `edit` takes 5.5 s of processor time instead of 11.7 s, and `run` 9.5 s instead of 13.5 s.
 * With EGM96, `edit` gains a tenth and `run` nothing.
 * `synthesiseOne` gives the same values in JavaScript, for when `ulimit -v` leaves WebAssembly no addresses.
 */

/** The kernel sums this many parallels together: two SIMD vectors of two doubles each. */
export const PARALLELS_AT_ONCE = 4;

/** The sine and cosine of a geocentric latitude, and the weight of each degree there. */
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

/** The coefficients are copied at the first use, so they must not change afterwards. */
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
  // These are offsets into the kernel's memory, counted in doubles. The sines of the latitudes come first.
  const weights = lanes;
  const sums = weights + lanes * orders;
  const [ratios, cosines, sines, end] = [0, 1, 2, 3].map((table) => sums + 2 * lanes * orders + table * cosine.length);
  const kernel = instantiateIfAllowed<Kernel>(LEGENDRE_BASE64, 8 * end);
  if (!kernel) return undefined;
  const memory = new Float64Array(kernel.memory.buffer);
  memory.set(cosine, cosines);
  memory.set(sine, sines);
  kernel.fillRatios(maxDegree, 8 * ratios);
  const sectorals = scaledSectorals(maxDegree);

  function writeParallel({ sine: latitudeSine, degreeWeights }: WeightedParallel, lane: number): void {
    memory[lane] = latitudeSine;
    for (let degree = 0; degree < orders; degree++) memory[weights + lanes * degree + lane] = degreeWeights[degree];
  }
  function readSeries(parallel: WeightedParallel, lane: number): FourierSeries {
    const factors = orderFactors(maxDegree, parallel.cosine);
    const series = { cosine: new Float64Array(orders), sine: new Float64Array(orders) };
    for (let order = 0, at = sums + lane; order < orders; order++, at += 2 * lanes) {
      series.cosine[order] = memory[at] * factors[order];
      series.sine[order] = memory[at + lanes] * factors[order];
    }
    return series;
  }
  return (parallels) => {
    parallels.forEach(writeParallel);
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
    return parallels.map(readSeries);
  };
}
