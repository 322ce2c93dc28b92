/** Fully normalised spherical-harmonic coefficients, stored order by order: see `coefficientIndex`. */
export interface Coefficients {
  maxDegree: number;
  cosine: Float64Array;
  sine: Float64Array;
}

/** A function along a parallel: Σ cosine[m] cos mλ + sine[m] sin mλ. */
export interface FourierSeries {
  cosine: Float64Array;
  sine: Float64Array;
}

/** Above this degree the scaled recursion overflows near the poles. */
export const HIGHEST_DEGREE = 2700;

export function coefficientCount(maxDegree: number): number {
  return ((maxDegree + 1) * (maxDegree + 2)) / 2;
}

export function coefficientIndex(maxDegree: number, degree: number, order: number): number {
  return order * maxDegree - (order * (order - 1)) / 2 + degree;
}

export function zeroCoefficients(maxDegree: number): Coefficients {
  const count = coefficientCount(maxDegree);
  return { maxDegree, cosine: new Float64Array(count), sine: new Float64Array(count) };
}

/** Evaluates the series at each longitude, by Horner's rule in exp(iλ). */
export function seriesAlong({ cosine, sine }: FourierSeries, longitudeRadians: Float64Array): Float64Array {
  const [turnReal, turnImaginary] = [longitudeRadians.map(Math.cos), longitudeRadians.map(Math.sin)];
  const [real, imaginary] = [new Float64Array(turnReal.length), new Float64Array(turnReal.length)];
  // Longitude is the inner loop, because its steps are independent and the processor can overlap them.
  for (let order = cosine.length - 1; order >= 0; order--) {
    const even = cosine[order];
    const odd = sine[order];
    for (let at = 0; at < real.length; at++) {
      const x = real[at];
      const y = imaginary[at];
      real[at] = x * turnReal[at] - y * turnImaginary[at] + even;
      imaginary[at] = x * turnImaginary[at] + y * turnReal[at] - odd;
    }
  }
  return real;
}

/** Holmes and Featherstone's scale factor, which `forEachOrder` explains. */
const SCALE = 1e-280;

/**
 * The fully normalised Legendre functions of each order m in turn, as Pnm = scaled[n] × factor for n from m up.
 *
 * Pmm holds cosᵐψ, which underflows at high order although the Pnm that grow from it are of size 1. So the recursion
 * Pnm = anm sinψ Pn−1,m − (anm / an−1,m) Pn−2,m, with anm² = (4n² − 1)/(n² − m²), runs on 1e-280 Pnm / cosᵐψ
 * (Holmes and Featherstone's scaling), which stays in range up to `HIGHEST_DEGREE`.
 */
export function forEachOrder(
  maxDegree: number,
  { sine, cosine }: { sine: number; cosine: number },
  visit: (order: number, scaled: Float64Array, factor: number) => void,
): void {
  const ratios = recursionRatios(maxDegree);
  const scaled = new Float64Array(maxDegree + 1);
  const [sectorals, factors] = [scaledSectorals(maxDegree), orderFactors(maxDegree, cosine)];
  for (let order = 0; order <= maxDegree; order++) {
    recurOverDegree(scaled, order, sectorals[order], sine, ratios);
    visit(order, scaled, factors[order]);
  }
}

/** The scaled sectoral function Pmm of each order, from which that order's recursion starts. */
export function scaledSectorals(maxDegree: number): Float64Array {
  const sectorals = new Float64Array(maxDegree + 1).fill(SCALE);
  for (let order = 1; order <= maxDegree; order++)
    sectorals[order] = sectorals[order - 1] * Math.sqrt(order === 1 ? 3 : 1 + 0.5 / order);
  return sectorals;
}

/** The factor that undoes the scaling of each order. */
export function orderFactors(maxDegree: number, latitudeCosine: number): Float64Array {
  const factors = new Float64Array(maxDegree + 1).fill(1 / SCALE);
  for (let order = 1; order <= maxDegree; order++) factors[order] = factors[order - 1] * latitudeCosine;
  return factors;
}

function recurOverDegree(scaled: Float64Array, order: number, sectoral: number, sine: number, ratios: Float64Array) {
  const start = coefficientIndex(scaled.length - 1, 0, order);
  let last = sectoral;
  let lagging = 0;
  scaled[order] = sectoral;
  for (let degree = order + 1; degree < scaled.length; degree++) {
    const ratio = ratios[start + degree];
    const next = ratio * sine * last - ratio * lagging;
    lagging = last * (1 / ratio);
    last = next;
    scaled[degree] = next;
  }
}

let latestRatios = new Float64Array(0);

/** The anm of the recursion. They depend only on the model's degree, so the latest table is kept. */
function recursionRatios(maxDegree: number): Float64Array {
  if (latestRatios.length === coefficientCount(maxDegree)) return latestRatios;
  latestRatios = new Float64Array(coefficientCount(maxDegree));
  for (let order = 0; order <= maxDegree; order++) {
    for (let degree = order + 1; degree <= maxDegree; degree++) {
      const squared = (4 * degree * degree - 1) / (degree * degree - order * order);
      latestRatios[coefficientIndex(maxDegree, degree, order)] = Math.sqrt(squared);
    }
  }
  return latestRatios;
}
