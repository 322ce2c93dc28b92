/*
 * Round steps for contour levels and graticules. d3-scale's ticks do not serve here, because they cannot be given a
 * step, and these steps may be a user's `--interval` or 15°, 30° and 60°. d3 also rounds to the nearest step, which can
 * give 1.6 times the contours that were asked for.
 */

/** The least of 1, 2 and 5 times a power of ten that is `least` or more. */
export function roundStep(least: number): number {
  const power = Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${power}`)).find((step) => step >= least * (1 - 1e-9)) ?? least;
}

export function multiples(low: number, high: number, step: number): number[] {
  const [first, last] = [Math.ceil(low / step - 1e-9), Math.floor(high / step + 1e-9)];
  return Array.from({ length: last - first + 1 }, (_, index) => tidy((first + index) * step));
}

/** Rounds off the error of binary arithmetic, as in 0.30000000000000004, and turns −0 into 0. */
export function tidy(value: number): number {
  return Number(value.toFixed(10)) + 0;
}

/** How many decimal places show the value in full. */
export function decimalsOf(value: number): number {
  return value.toFixed(10).replace(/0+$/, "").split(".")[1]?.length ?? 0;
}
