import type { Pass } from "../model/pass.js";
import { longitudeNear, type Region } from "../model/region.js";

/** Finds the smallest region that holds all the good samples, wherever on the globe they are. */
export class Coverage {
  /** The least and greatest longitude seen in each whole degree east. */
  private readonly least = new Float64Array(361).fill(Number.POSITIVE_INFINITY);
  private readonly greatest = new Float64Array(361).fill(Number.NEGATIVE_INFINITY);
  private south = 90;
  private north = -90;

  add(pass: Pass): void {
    for (let row = 0; row < pass.rejection.length; row++) {
      if (pass.rejection[row] !== 0) continue;
      const east = longitudeNear(pass.longitudeDegrees[row], 180);
      const degree = Math.floor(east);
      this.least[degree] = Math.min(this.least[degree], east);
      this.greatest[degree] = Math.max(this.greatest[degree], east);
      this.south = Math.min(this.south, pass.latitudeDegrees[row]);
      this.north = Math.max(this.north, pass.latitudeDegrees[row]);
    }
  }

  /** The region, with its edges moved out to multiples of `stepDegrees`. Undefined if there was no good sample. */
  region(stepDegrees: number): Region | undefined {
    const degrees = [...this.least.keys()].filter((degree) => Number.isFinite(this.least[degree]));
    if (degrees.length === 0) return undefined;
    // The region is the globe less the widest gap.
    const gaps = degrees.map((degree, index) => (degrees[index + 1] ?? degrees[0] + 360) - degree);
    const last = gaps.lastIndexOf(Math.max(...gaps));
    const start = this.least[degrees[(last + 1) % degrees.length]];
    const width = (this.greatest[degrees[last]] - start + 360) % 360;
    const roundDown = (value: number, extraSteps: number): number =>
      Number(((Math.floor(value / stepDegrees) + extraSteps) * stepDegrees).toFixed(9));
    const west = roundDown(longitudeNear(start, 0), 0);
    const east = Math.min(west + 360, roundDown(longitudeNear(start, 0) + width, 1));
    return {
      west,
      east,
      south: Math.max(-90, roundDown(this.south, 0)),
      north: Math.min(90, roundDown(this.north, 1)),
    };
  }
}
