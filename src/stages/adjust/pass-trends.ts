/** The weighted straight line through one pass's values against time. */
export interface PassTrend {
  /** The sum of the weights, which is one over the variance of `meanMetres`. */
  weight: number;
  meanSeconds: number;
  meanMetres: number;
  slopeMetresPerSecond: number;
  /** One over the variance of the slope. */
  slopeWeight: number;
}

/** Fits a straight line against time to the values of each pass, from running sums. */
export class PassTrends {
  private readonly weights: Float64Array;
  private readonly times: Float64Array;
  private readonly squares: Float64Array;
  private readonly values: Float64Array;
  private readonly products: Float64Array;

  constructor(passCount: number) {
    const zeros = (): Float64Array => new Float64Array(passCount);
    [this.weights, this.times, this.squares] = [zeros(), zeros(), zeros()];
    [this.values, this.products] = [zeros(), zeros()];
  }

  add(pass: number, offsetSeconds: number, metres: number, weight: number): void {
    this.weights[pass] += weight;
    this.times[pass] += weight * offsetSeconds;
    this.squares[pass] += weight * offsetSeconds * offsetSeconds;
    this.values[pass] += weight * metres;
    this.products[pass] += weight * offsetSeconds * metres;
  }

  fit(): PassTrend[] {
    return Array.from(this.weights, (weight, pass) => {
      const [meanSeconds, meanMetres] = [this.times[pass] / weight, this.values[pass] / weight];
      const slopeWeight = this.squares[pass] - meanSeconds * this.times[pass];
      const slopeMetresPerSecond = (this.products[pass] - meanSeconds * this.values[pass]) / slopeWeight;
      return { weight, meanSeconds, meanMetres, slopeMetresPerSecond, slopeWeight };
    });
  }
}
