import type { Pass } from "../../model/pass.js";
import { longitudeNear, type Region } from "../../model/region.js";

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

  /** Undefined if there was no good sample. A single sample has bounds of no size. */
  bounds(): Region | undefined {
    const degrees = [...this.least.keys()].filter((degree) => Number.isFinite(this.least[degree]));
    if (degrees.length === 0) return undefined;
    // The region is the globe less the widest gap.
    const gaps = degrees.map((degree, index) => (degrees[index + 1] ?? degrees[0] + 360) - degree);
    const last = gaps.lastIndexOf(Math.max(...gaps));
    const start = this.least[degrees[(last + 1) % degrees.length]];
    const width = (this.greatest[degrees[last]] - start + 360) % 360;
    const west = longitudeNear(start, 0);
    return { west, east: west + width, south: this.south, north: this.north };
  }
}

/** Moves the edges out to multiples of `stepDegrees`. */
export function roundedOut({ west, east, south, north }: Region, stepDegrees: number): Region {
  const roundDown = (value: number, extraSteps: number): number =>
    Number(((Math.floor(value / stepDegrees) + extraSteps) * stepDegrees).toFixed(9));
  return {
    west: roundDown(west, 0),
    east: Math.min(roundDown(west, 0) + 360, roundDown(east, 1)),
    south: Math.max(-90, roundDown(south, 0)),
    north: Math.min(90, roundDown(north, 1)),
  };
}
