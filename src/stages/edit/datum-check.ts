import type { Tally } from "../../common/tally.js";
import { NO_REFERENCE } from "../../geodesy/reference.js";
import type { Reference } from "../../geodesy/reference-field.js";
import { referenceFor } from "../../geodesy/residuals.js";
import type { Pass, TideSystem } from "../../model/pass.js";
import { median } from "../../numerics/statistics.js";

/** Each end of a pass is judged by the median of this many samples, spread over its outer third. */
const END_SAMPLES = 7;

/**
 * A pass is a witness if the reference rises by this much between its ends, which is more than a global model's usual
 * error. It is flat if its heights follow less than this share of the rise. These numbers and the next are judgements.
 */
const LEAST_RISE_METRES = 0.5;
const FLAT_SHARE = 0.3;

/** The warning needs this many flat passes, which must be this share of the witnesses. */
const FEWEST_FLAT_PASSES = 3;
const FLAT_MAJORITY = 2 / 3;

/**
 * Watches the passes for heights that are not what they were taken for. Water follows the geoid, so heights that stay
 * flat where the reference slopes have had a geoid removed already.
 */
export class DatumCheck {
  private witnesses = 0;
  private flatPasses = 0;
  private readonly tideSystems = new Set<TideSystem | undefined>();

  constructor(private readonly reference: Reference) {}

  add(pass: Pass): void {
    if (!pass.anomaly) this.tideSystems.add(pass.tideSystem);
    if (referenceFor(pass, this.reference) === NO_REFERENCE) return;
    const { rejection, heightMetres, longitudeDegrees, latitudeDegrees } = pass;
    const third = rejection.length / 3;
    const [start, end] = [0, 2 * third].map((first) => {
      const rows: number[] = [];
      for (let nth = 0; nth < END_SAMPLES; nth++) {
        const row = Math.floor(first + ((nth + 0.5) * third) / END_SAMPLES);
        if (rejection[row] === 0) rows.push(row);
      }
      return rows;
    });
    if (Math.min(start.length, end.length) < END_SAMPLES / 2) return;
    const rise = (metresAt: (row: number) => number): number =>
      Math.abs(median(end.map(metresAt)) - median(start.map(metresAt)));
    const referenceRise = rise((row) => this.reference.geoidAt(longitudeDegrees[row], latitudeDegrees[row]));
    if (!(referenceRise >= LEAST_RISE_METRES)) return;
    this.witnesses++;
    if (rise((row) => heightMetres[row]) < FLAT_SHARE * referenceRise) this.flatPasses++;
  }

  end(tally: Tally): void {
    const { flatPasses, witnesses, tideSystems, reference } = this;
    if (flatPasses >= FEWEST_FLAT_PASSES && flatPasses >= FLAT_MAJORITY * witnesses) {
      tally.warn(
        `the heights stay flat where ${reference.name} slopes, as if they were above a geoid; if so, give --height-datum geoid`,
      );
    }
    if (tideSystems.size < 2) return;
    if (tideSystems.has(undefined))
      tally.warn("only some of the heights state their tide system; give that of the others with --tide-system");
    else if (!reference.tideSystem)
      tally.warn(
        `the heights are in several tide systems, and stay so, since the reference ${reference.name} states none`,
      );
  }
}
