import { DataError } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import type { Reference } from "../../geodesy/reference-field.js";
import { referenceFor } from "../../geodesy/residuals.js";
import { countGood, type Pass, passLabel, Rejection } from "../../model/pass.js";
import { median } from "../../numerics/statistics.js";

const UNITS = [
  { name: "centimetres", symbol: "cm", perMetre: 100 },
  { name: "millimetres", symbol: "mm", perMetre: 1000 },
];

/** A pass is judged by this many samples, evenly spread. */
const JUDGED_SAMPLES = 15;

/** The sea lies within this of a global geoid, with the orbit errors of the oldest missions. */
const SEA_METRES = 3;

/** The reference must rise by this much along a pass to show whether the heights follow it. */
const LEAST_RISE_METRES = 0.5;

/** What counts as nearly all, of the samples or of the passes, and how many passes are proof. Both are judgements. */
const NEARLY_ALL = 0.8;
const PROVING_PASSES = 3;

/** What the passes of one mission say for one unit. */
interface Evidence {
  firstLabel: string;
  /** Passes that lie on the reference in this unit. */
  fitting: number;
  /** Those of them along which the reference rises, and those of these that rise with it. */
  sloping: number;
  following: number;
}

/**
 * Watches for heights in centimetres or millimetres that were taken for metres. A plateau may happen to be a hundred
 * times as high as the geoid, but it does not also rise and fall a hundred times as much.
 */
export class UnitCheck {
  private readonly missions = new Map<string, { passes: number; all: number; good: number; units: Evidence[] }>();

  constructor(private readonly reference: Reference) {}

  add(pass: Pass): void {
    if (pass.aboveGeoid || pass.unlocated) return;
    const { heightMetres: heights, rejection } = pass;
    const count = Math.min(JUDGED_SAMPLES, heights.length);
    const rows: number[] = [];
    for (let nth = 0; nth < count; nth++) {
      const row = Math.floor(((nth + 0.5) * heights.length) / count);
      if (rejection[row] !== Rejection.source && Number.isFinite(heights[row])) rows.push(row);
    }
    if (rows.length === 0) return;
    const mission = this.missions.get(pass.mission) ?? { passes: 0, all: 0, good: 0, units: [] };
    this.missions.set(pass.mission, mission);
    mission.passes++;
    mission.all += (heights.length * rows.length) / count;
    mission.good += countGood(pass);

    const reference = referenceFor(pass, this.reference);
    const geoidAt = (row: number): number => reference.geoidAt(pass.longitudeDegrees[row], pass.latitudeDegrees[row]);
    const middle = rows[rows.length >> 1];
    if (!(Math.abs(heights[middle] - geoidAt(middle)) > SEA_METRES)) return;
    const third = Math.ceil(rows.length / 3);
    const rise = (metresAt: (row: number) => number): number =>
      median(rows.slice(-third).map(metresAt)) - median(rows.slice(0, third).map(metresAt));
    for (const [index, { perMetre }] of UNITS.entries()) {
      const residualAt = (row: number): number => heights[row] / perMetre - geoidAt(row);
      if (!(median(rows.map((row) => Math.abs(residualAt(row)))) < SEA_METRES)) continue;
      mission.units[index] ??= { firstLabel: passLabel(pass), fitting: 0, sloping: 0, following: 0 };
      const evidence = mission.units[index];
      evidence.fitting++;
      const referenceRise = Math.abs(rise(geoidAt));
      if (!(referenceRise >= LEAST_RISE_METRES)) continue;
      evidence.sloping++;
      if (Math.abs(rise(residualAt)) < referenceRise / 2) evidence.following++;
    }
  }

  /** Throws if the heights follow the reference in another unit. Where it is too flat to tell, this only warns. */
  end(tally: Tally): void {
    for (const { passes, all, good, units } of this.missions.values()) {
      const index = units.findIndex((evidence) => evidence?.fitting >= NEARLY_ALL * passes);
      if (index < 0) continue;
      const [{ name, symbol, perMetre }, { firstLabel, sloping, following }] = [UNITS[index], units[index]];
      const mostlyRejected = good <= (1 - NEARLY_ALL) * all;
      const advice = `if they are in ${name}, read them with --columns 'height[${symbol}]=NAME'`;
      if (following >= (mostlyRejected ? 1 : PROVING_PASSES) && following >= NEARLY_ALL * sloping) {
        throw new DataError(
          `pass ${firstLabel} and the rest of its mission: the heights are ${perMetre} times ${this.reference.name}; ${advice}`,
        );
      }
      if (mostlyRejected && sloping === 0)
        tally.warn(`nearly all heights are rejected, first in pass ${firstLabel}; ${advice}`);
    }
  }
}
