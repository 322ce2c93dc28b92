import type { Random } from "../../numerics/random.js";

const CORNERS = 64;
const BAY_HARMONICS = [2, 3, 4, 5, 7];
const MOST_ELONGATION = 4;
/** Small lakes are stretched less, so that they stay about this wide. */
const NARROWEST_METRES = 1500;

/** An ellipse with bays and headlands, in metres east and north of a centre from which all of its shore can be seen. */
export class LakeShape {
  readonly corners: [east: number, north: number][];
  /** The distances from the centre to the nearest corner and to the farthest. */
  readonly innerMetres: number;
  readonly outerMetres: number;
  private readonly elongation: number;
  private readonly cosine: number;
  private readonly sine: number;

  /** `lengthMetres` is the greatest distance between two points of the shore. */
  constructor(lengthMetres: number, random: Random) {
    this.elongation = Math.min(MOST_ELONGATION, lengthMetres / NARROWEST_METRES) ** random.uniform();
    const bearing = random.uniform(0, Math.PI);
    [this.cosine, this.sine] = [Math.cos(bearing), Math.sin(bearing)];
    const bays = BAY_HARMONICS.map((order) => ({
      order,
      size: random.uniform(0, 0.4) / order,
      phase: random.uniform(0, 2 * Math.PI),
    }));
    const unscaled = Array.from({ length: CORNERS }, (_, corner) => {
      const angle = (2 * Math.PI * corner) / CORNERS;
      const radius = bays.reduce((sum, { order, size, phase }) => sum + size * Math.cos(order * angle + phase), 1);
      const [along, across] = [this.elongation * radius * Math.cos(angle), radius * Math.sin(angle)];
      return [this.cosine * along - this.sine * across, this.sine * along + this.cosine * across];
    });
    let longestSquared = 0;
    for (const a of unscaled) {
      for (const b of unscaled) longestSquared = Math.max(longestSquared, (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);
    }
    const scale = lengthMetres / Math.sqrt(longestSquared);
    this.corners = unscaled.map(([east, north]) => [scale * east, scale * north]);
    const radii = this.corners.map((corner) => Math.hypot(...corner));
    [this.innerMetres, this.outerMetres] = [Math.min(...radii), Math.max(...radii)];
  }

  /** The distance to the side of the shore that lies in the point's direction. It is negative on the water. */
  inlandMetres(east: number, north: number): number {
    const along = (this.cosine * east + this.sine * north) / this.elongation;
    const turns = Math.atan2(this.cosine * north - this.sine * east, along) / (2 * Math.PI);
    const side = Math.floor((turns + 1) * CORNERS) % CORNERS;
    const from = this.corners[side];
    const to = this.corners[(side + 1) % CORNERS];
    const sideEast = to[0] - from[0];
    const sideNorth = to[1] - from[1];
    return (
      (sideNorth * (east - from[0]) - sideEast * (north - from[1])) /
      Math.sqrt(sideEast * sideEast + sideNorth * sideNorth)
    );
  }
}
