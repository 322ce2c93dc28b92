import type { Evidence } from "../../numerics/least-squares.js";
import type { Network } from "./network.js";

/** Each crossover as an observation of bias a − bias b, with any tilts. It reads the network's own columns. */
export class CrossoverRows implements Evidence {
  /** One over each crossover's variance. They may be changed in place. */
  readonly weights: Float64Array;

  constructor(
    private readonly network: Network,
    private readonly tilted: boolean,
  ) {
    this.weights = new Float64Array(network.passA.length).fill(1);
  }

  /** Gives each crossover's observed difference less the one that the solution computes. */
  residuals(solution: Float64Array, into: Float64Array = new Float64Array(this.weights.length)): Float64Array {
    const { differenceMetres } = this.network;
    for (let row = 0; row < into.length; row++) into[row] = differenceMetres[row] - this.computed(row, solution);
    return into;
  }

  addProduct(vector: Float64Array, product: Float64Array): void {
    const { weights } = this;
    for (let row = 0; row < weights.length; row++)
      this.addRow(row, weights[row] * this.computed(row, vector), product, 0);
  }

  addRight(right: Float64Array): void {
    const { weights, network } = this;
    for (let row = 0; row < weights.length; row++)
      this.addRow(row, weights[row] * network.differenceMetres[row], right, 0);
  }

  addDiagonal(diagonal: Float64Array): void {
    const { passA, passB, offsetASeconds, offsetBSeconds, tracks } = this.network;
    const { weights } = this;
    for (let row = 0; row < weights.length; row++) {
      diagonal[passA[row]] += weights[row];
      diagonal[passB[row]] += weights[row];
      if (!this.tilted) continue;
      diagonal[tracks.length + passA[row]] += weights[row] * offsetASeconds[row] ** 2;
      diagonal[tracks.length + passB[row]] += weights[row] * offsetBSeconds[row] ** 2;
    }
  }

  addMatrix(matrix: Float64Array, size: number): void {
    const { passA, passB, offsetASeconds, offsetBSeconds, tracks } = this.network;
    for (const [row, weight] of this.weights.entries()) {
      this.addRow(row, weight, matrix, passA[row] * size);
      this.addRow(row, -weight, matrix, passB[row] * size);
      if (!this.tilted) continue;
      this.addRow(row, weight * offsetASeconds[row], matrix, (tracks.length + passA[row]) * size);
      this.addRow(row, -weight * offsetBSeconds[row], matrix, (tracks.length + passB[row]) * size);
    }
  }

  private computed(row: number, solution: Float64Array): number {
    const { passA, passB, offsetASeconds, offsetBSeconds, tracks } = this.network;
    const biases = solution[passA[row]] - solution[passB[row]];
    if (!this.tilted) return biases;
    return (
      biases +
      solution[tracks.length + passA[row]] * offsetASeconds[row] -
      solution[tracks.length + passB[row]] * offsetBSeconds[row]
    );
  }

  /** Adds `amount` times the row's coefficients to `target`, from `start` on. */
  private addRow(row: number, amount: number, target: Float64Array, start: number): void {
    const { passA, passB, offsetASeconds, offsetBSeconds, tracks } = this.network;
    target[start + passA[row]] += amount;
    target[start + passB[row]] -= amount;
    if (!this.tilted) return;
    target[start + tracks.length + passA[row]] += amount * offsetASeconds[row];
    target[start + tracks.length + passB[row]] -= amount * offsetBSeconds[row];
  }
}
