import { localFactors } from "../../collocation/covariance-model/local.js";
import type { Observations } from "../../collocation/observations.js";
import { positionAt } from "../../geodesy/sphere.js";
import type { LocalCovariance } from "../../model/covariance.js";
import type { Region } from "../../model/region.js";

/**
 * The short waves of Jordan's model have an amplitude of σ / D^2.5, and its gravity one of σ / D. Dense data depend on
 * the first and sparse data on the second, so a power between them converts a change of stretch to one of scale.
 */
const STRETCH_POWER = 1.75;

/**
 * The local covariance, as one block uses it. Gravity follows from the geoid exactly only under a covariance that is the
 * same everywhere, so the block keeps the scale and stretch of its middle. What matters to the estimate is the ratio of
 * signal to noise, so the variation within the block is put into the noise: where the ground is twice as rough, the
 * errors of the samples count half, and the errors of the nodes double. Neighbouring blocks then meet without a seam.
 */
export class BlockRoughness {
  readonly scale: number;
  readonly stretch: number;

  constructor(
    private readonly local: LocalCovariance | undefined,
    { west, east, south, north }: Region,
  ) {
    ({ scale: this.scale, stretch: this.stretch } = localFactors(local, (west + east) / 2, (south + north) / 2));
  }

  /** The scale that, with the block's stretch, matches the ground at one of these unit vectors. */
  scaleAt(vectors: Float64Array, point: number): number {
    if (!this.local) return 1;
    const { scale, stretch } = localFactors(this.local, ...positionAt(vectors, point));
    return scale * (this.stretch / stretch) ** STRETCH_POWER;
  }

  /** Divides the observations and their errors by the scales, in place, so that the table serves as it is. */
  inTableUnits(observations: Observations): Observations {
    const { count, vectors, residualMetres, varianceSquareMetres, termStarts, termShares, termSeconds } = observations;
    for (let row = 0; this.local && row < count; row++) {
      const scale = this.scaleAt(vectors, row);
      residualMetres[row] /= this.scale;
      varianceSquareMetres[row] /= scale ** 2;
      for (let term = termStarts[row]; term < termStarts[row + 1]; term++) {
        termShares[term] /= scale;
        termSeconds[term] /= scale;
      }
    }
    return observations;
  }
}
