/** The median absolute deviation of a normal distribution is its standard deviation over this. */
export const SIGMAS_PER_MAD = 1.4826;

/** NaN for no values. */
export function median(values: ArrayLike<number>): number {
  return medianInPlace(Float64Array.from(values), values.length);
}

/** The median of the first `count` values, which are reordered with the lower half first. By selection, in linear time. */
export function medianInPlace(values: Float64Array, count: number): number {
  if (count === 0) return Number.NaN;
  const middle = count >> 1;
  for (let low = 0, high = count - 1; low < high; ) {
    const pivot = values[middle];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const held = values[left];
      values[left++] = values[right];
      values[right--] = held;
    }
    if (right < middle) low = left;
    if (middle < left) high = right;
  }
  if (count % 2 === 1) return values[middle];
  let below = values[0];
  for (let index = 1; index < middle; index++) if (values[index] > below) below = values[index];
  return (below + values[middle]) / 2;
}

/** A standard deviation about `centre` that outliers do not inflate. The first `count` values are overwritten. */
export function robustSigmaInPlace(values: Float64Array, count: number, centre = 0): number {
  for (let index = 0; index < count; index++) values[index] = Math.abs(values[index] - centre);
  return SIGMAS_PER_MAD * medianInPlace(values, count);
}

export function robustSigma(values: ArrayLike<number>, centre = 0): number {
  return robustSigmaInPlace(Float64Array.from(values), values.length, centre);
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let index = 0; index < values.length; index++) total += values[index];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

export function dot(first: ArrayLike<number>, second: ArrayLike<number>): number {
  let total = 0;
  for (let index = 0; index < first.length; index++) total += first[index] * second[index];
  return total;
}

export function rootMeanSquare(values: ArrayLike<number>): number {
  return Math.sqrt(dot(values, values) / values.length);
}

/** The least and greatest value, NaN aside. */
export function extent(values: ArrayLike<number>): [number, number] {
  let [least, greatest] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (let index = 0; index < values.length; index++) {
    if (values[index] < least) least = values[index];
    if (values[index] > greatest) greatest = values[index];
  }
  return [least, greatest];
}

export function clamp(value: number, least: number, greatest: number): number {
  return Math.min(Math.max(value, least), greatest);
}
