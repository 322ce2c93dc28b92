// Sums spherical harmonics over degree on four parallels at once. src/geodesy/synthesis.ts lays out the memory. The steps
// are those of `forEachOrder` in src/geodesy/harmonics.ts, in the same order, so that the two agree to the last bit.
// synthesis.ts also has the measurement that justifies this kernel.

/** Writes the anm of the recursion, in the same order as the coefficients. */
export function fillRatios(maxDegree: i32, ratios: usize): void {
  for (let order = 0; order <= maxDegree; order++) {
    for (let degree = order; degree <= maxDegree; degree++, ratios += 8)
      store<f64>(ratios, sqrt(f64(4 * degree * degree - 1) / f64(degree * degree - order * order)));
  }
}

/**
 * Writes one order's cosine sum and sine sum for each of four parallels, starting from its scaled sectoral function.
 * `ratios`, `cosines`, `sines` and `weights` point at the order's first degree. `weights` has four numbers for each
 * degree, and `latitudeSines` has four in all. Variables named low hold the first two parallels, and high the others.
 */
export function sumOrder(
  ratios: usize,
  cosines: usize,
  sines: usize,
  weights: usize,
  degrees: usize,
  latitudeSines: usize,
  sectoral: f64,
  sums: usize,
): void {
  const lowSine = v128.load(latitudeSines);
  const highSine = v128.load(latitudeSines, 16);
  let lowLast = f64x2.splat(sectoral);
  let highLast = lowLast;
  let lowLagging = f64x2.splat(0);
  let highLagging = lowLagging;
  let lowCosineSum = lowLagging;
  let highCosineSum = lowLagging;
  let lowSineSum = lowLagging;
  let highSineSum = lowLagging;
  for (let at: usize = 0; at < 8 * degrees; at += 8, weights += 32) {
    if (at > 0) {
      const ratio = v128.load64_splat(ratios + at);
      const inverse = f64x2.div(f64x2.splat(1), ratio);
      const lowNext = f64x2.sub(f64x2.mul(f64x2.mul(ratio, lowSine), lowLast), f64x2.mul(ratio, lowLagging));
      const highNext = f64x2.sub(f64x2.mul(f64x2.mul(ratio, highSine), highLast), f64x2.mul(ratio, highLagging));
      lowLagging = f64x2.mul(lowLast, inverse);
      highLagging = f64x2.mul(highLast, inverse);
      lowLast = lowNext;
      highLast = highNext;
    }
    const low = f64x2.mul(lowLast, v128.load(weights));
    const high = f64x2.mul(highLast, v128.load(weights, 16));
    const cosine = v128.load64_splat(cosines + at);
    lowCosineSum = f64x2.add(lowCosineSum, f64x2.mul(low, cosine));
    highCosineSum = f64x2.add(highCosineSum, f64x2.mul(high, cosine));
    const sine = v128.load64_splat(sines + at);
    lowSineSum = f64x2.add(lowSineSum, f64x2.mul(low, sine));
    highSineSum = f64x2.add(highSineSum, f64x2.mul(high, sine));
  }
  v128.store(sums, lowCosineSum);
  v128.store(sums, highCosineSum, 16);
  v128.store(sums, lowSineSum, 32);
  v128.store(sums, highSineSum, 48);
}
