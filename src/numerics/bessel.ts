/**
 * e⁻ˣ I₀(x), e⁻ˣ I₁(x), eˣ K₀(x) and eˣ K₁(x) for x > 0, to rounding error.
 *
 * Each is an integral of a smooth function, periodic or fast-falling, on which the trapezoid rule converges
 * exponentially. The `bessel` package is good to 3e-7 only, and Jordan's Cng is a difference of their products.
 */
export function scaledBessel(x: number): { i0: number; i1: number; k0: number; k1: number } {
  let [i0, i1, k0, k1] = [0, 0, 0, 0];
  const angles = 16 + Math.ceil(6 * Math.sqrt(x));
  for (let index = 0; index < angles; index++) {
    const angle = (Math.PI * (index + 0.5)) / angles;
    const term = Math.exp(-2 * x * Math.sin(angle / 2) ** 2) / angles;
    i0 += term;
    i1 += term * Math.cos(angle);
  }
  const step = 0.2 / Math.sqrt(1 + x / 4);
  for (let index = 0; ; index++) {
    const argument = (index + 0.5) * step;
    const exponent = 2 * x * Math.sinh(argument / 2) ** 2;
    if (exponent > 45) return { i0, i1, k0, k1 };
    const term = step * Math.exp(-exponent);
    k0 += term;
    k1 += term * Math.cosh(argument);
  }
}
