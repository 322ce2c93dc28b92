import type { Tally } from "../../common/tally.js";
import { NO_REFERENCE } from "../../geodesy/reference.js";
import type { Reference } from "../../geodesy/reference-field.js";
import { referenceFor } from "../../geodesy/residuals.js";
import { goodSamples, type Pass, type TideSystem } from "../../model/pass.js";
import { extent, medianInPlace } from "../../numerics/statistics.js";
import { TrackCounter } from "../passes/track-count.js";

/** Each third of a pass is judged by the median of this many samples, spread over it. */
const THIRD_SAMPLES = 7;

/**
 * A pass is a witness if the reference rises by this much between its ends, which is more than a global model's usual
 * error. It is flat if its heights follow less than this share of the rise. These numbers and the next are judgements.
 */
const LEAST_RISE_METRES = 0.5;
const FLAT_SHARE = 0.3;

/** The mean error of a poor reference's rise along a track, as in a rift or among mountains. */
const POOR_REFERENCE_METRES = 1;

/** The warning needs this share of the witnesses to be flat, and a poor reference to be this unlikely as the cause. */
const FLAT_MAJORITY = 2 / 3;
const NEGLIGIBLE_CHANCE = 1e-4;

/**
 * Watches the passes for heights that are not what they were taken for. Water follows the geoid, so heights that stay
 * flat where the reference slopes have had a geoid removed already, or else the slope is the reference's own error.
 * That error is the same on every repeat of a track, so only another track is further evidence against it.
 */
export class DatumCheck {
  private witnesses = 0;
  private flatPasses = 0;
  private readonly flatTracks = new TrackCounter(Number.POSITIVE_INFINITY);
  /** The chance that a poor reference leaves all those tracks as flat as they are. */
  private chance = 1;
  private readonly tideSystems = new Set<TideSystem | undefined>();
  private readonly work = new Float64Array(THIRD_SAMPLES);

  constructor(private readonly reference: Reference) {}

  add(pass: Pass): void {
    if (!pass.anomaly) this.tideSystems.add(pass.tideSystem);
    if (referenceFor(pass, this.reference) === NO_REFERENCE) return;
    const { rejection, heightMetres, longitudeDegrees, latitudeDegrees } = pass;
    const third = rejection.length / 3;
    const thirds = [0, third, 2 * third].map((first) => {
      const rows: number[] = [];
      for (let nth = 0; nth < THIRD_SAMPLES; nth++) {
        const row = Math.floor(first + ((nth + 0.5) * third) / THIRD_SAMPLES);
        if (rejection[row] === 0) rows.push(row);
      }
      return rows;
    });
    if (thirds.some((rows) => rows.length < THIRD_SAMPLES / 2)) return;
    const [firstGeoid, lastGeoid] = [thirds[0], thirds[2]].map((rows) =>
      this.medianOf(rows, (row) => this.reference.geoidAt(longitudeDegrees[row], latitudeDegrees[row])),
    );
    const referenceRise = Math.abs(lastGeoid - firstGeoid);
    if (!(referenceRise >= LEAST_RISE_METRES)) return;
    this.witnesses++;
    const heights = thirds.map((rows) => this.medianOf(rows, (row) => heightMetres[row]));
    // The middle counts too, since a surface that sags between level ends is not flat.
    const [lowest, highest] = extent(heights);
    const relief = highest - lowest;
    if (!(Math.abs(heights[2] - heights[0]) < FLAT_SHARE * referenceRise && relief < referenceRise)) return;
    this.flatPasses++;
    if (this.chance < NEGLIGIBLE_CHANCE) return;
    const tracksBefore = this.flatTracks.count;
    this.flatTracks.add(goodSamples(pass));
    if (this.flatTracks.count > tracksBefore) this.chance *= chanceOfFlatness(relief, referenceRise);
  }

  end(tally: Tally): void {
    const { chance, flatPasses, witnesses, tideSystems, reference } = this;
    if (chance < NEGLIGIBLE_CHANCE && flatPasses >= FLAT_MAJORITY * witnesses) {
      tally.warn(
        `the heights stay flat where ${reference.name} slopes, as if they were above a geoid; if so, give --height-datum geoid`,
      );
    }
    if (tideSystems.size < 2) return;
    if (tideSystems.has(undefined))
      tally.warn("only some of the heights state their tide system; give that of the others with --tide-system");
    else if (!reference.tideSystem)
      tally.warn(
        `the heights are in several tide systems, and stay so, since the reference ${reference.name} states none; give a --reference that does`,
      );
  }

  /** Making an array for each median would take longer than finding it. */
  private medianOf(rows: number[], metresAt: (row: number) => number): number {
    for (let nth = 0; nth < rows.length; nth++) this.work[nth] = metresAt(rows[nth]);
    return medianInPlace(this.work, rows.length);
  }
}

/** The chance that an error with Laplace's distribution cancels the reference's rise, to within the heights' relief. */
function chanceOfFlatness(reliefMetres: number, referenceRiseMetres: number): number {
  return Math.sinh(reliefMetres / POOR_REFERENCE_METRES) * Math.exp(-referenceRiseMetres / POOR_REFERENCE_METRES);
}
