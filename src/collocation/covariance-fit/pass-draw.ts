import { Pool } from "../../common/pool.js";
import { type MissionNoise, noiseOf } from "../../model/covariance.js";
import { type Pass, selectSamples } from "../../model/pass.js";
import { GrowingColumn } from "../../numerics/growing.js";
import { mixBits } from "../../numerics/random.js";
import type { GatheredResiduals } from "../observations.js";

/** This many samples take 6 MB, and give each cell of a sea's tiles a few dozen. */
const MOST_SAMPLES = 150_000;

/** A hash of a pass's time, by which passes are drawn fairly, and alike in whatever order they come. */
export function drawRank(pass: Pass, row = 0): number {
  return mixBits(Math.round(pass.timeSeconds[row])) + mixBits(pass.number) / 2 ** 32;
}

/** Keeps a bounded draw of whole passes whose heights are residuals. */
export class PassDraw {
  private passes: Pass[] = [];
  private sampleCount = 0;
  private lastRank = Number.POSITIVE_INFINITY;
  private readonly pool = new Pool();

  add(pass: Pass): void {
    if (drawRank(pass) > this.lastRank) return;
    this.passes.push(selectSamples({ ...pass, geodyn: undefined }, [...pass.rejection.keys()], this.pool));
    this.sampleCount += pass.rejection.length;
    if (this.sampleCount > 2 * MOST_SAMPLES) this.trim();
  }

  residuals(noise: MissionNoise[]): GatheredResiduals {
    this.trim();
    const columns = Array.from({ length: 6 }, () => new GrowingColumn());
    const [longitudes, latitudes, residuals, variances, passes, offsets] = columns;
    for (const [index, pass] of this.passes.entries()) {
      const noiseMetres = noiseOf(noise, pass);
      for (let row = 0; row < pass.rejection.length; row++) {
        longitudes.push(pass.longitudeDegrees[row]);
        latitudes.push(pass.latitudeDegrees[row]);
        residuals.push(pass.heightMetres[row]);
        variances.push(noiseMetres(pass.sigmaMetres[row]) ** 2);
        passes.push(index);
        offsets.push(pass.timeSeconds[row] - pass.timeSeconds[0]);
      }
    }
    const [longitudeDegrees, latitudeDegrees, residualMetres, varianceSquareMetres, pass, offsetSeconds] = columns.map(
      ({ values }) => values,
    );
    return { longitudeDegrees, latitudeDegrees, residualMetres, varianceSquareMetres, pass, offsetSeconds };
  }

  private trim(): void {
    const ranked = this.passes.sort(
      (one, other) => drawRank(one) - drawRank(other) || one.longitudeDegrees[0] - other.longitudeDegrees[0],
    );
    let count = 0;
    for (this.sampleCount = 0; count < ranked.length && this.sampleCount < MOST_SAMPLES; count++)
      this.sampleCount += ranked[count].rejection.length;
    if (count < ranked.length) this.lastRank = drawRank(ranked[count - 1]);
    this.passes = ranked.slice(0, count);
  }
}
