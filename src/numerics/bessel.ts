/** The integrals of K end where their integrand has fallen by this power of e, which is far below rounding error. */
const LAST_EXPONENT = 45;

/** From this argument on, twelve terms of Hankel's expansion give J₀ to 1e-11. */
const LEAST_HANKEL_ARGUMENT = 25;

/**
 * The modified Bessel functions e⁻ˣ I₀(x), e⁻ˣ I₁(x), eˣ K₀(x) and eˣ K₁(x) for x > 0, to rounding error.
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
    if (exponent > LAST_EXPONENT) return { i0, i1, k0, k1 };
    const term = step * Math.exp(-exponent);
    k0 += term;
    k1 += term * Math.cosh(argument);
  }
}

/** J₀(x) for x ≥ 0, to 1e-11. It uses the trapezoid rule for small x, and Hankel's expansion for large x. */
export function besselJ0(x: number): number {
  if (x < LEAST_HANKEL_ARGUMENT) {
    const angles = 5 + Math.ceil(x / 2.5);
    let total = 0;
    for (let index = 0; index < angles; index++)
      total += Math.cos(x * Math.sin((Math.PI * (index + 0.5)) / (2 * angles)));
    return total / angles;
  }
  let [inPhase, quadrature, term] = [1, 0, 1];
  for (let order = 1; order < 12; order += 2) {
    term *= (2 * order - 1) ** 2 / (8 * x * order);
    quadrature += term;
    term *= -((2 * order + 1) ** 2) / (8 * x * (order + 1));
    inPhase += term;
  }
  return Math.sqrt(2 / (Math.PI * x)) * (inPhase * Math.cos(x - Math.PI / 4) + quadrature * Math.sin(x - Math.PI / 4));
}
