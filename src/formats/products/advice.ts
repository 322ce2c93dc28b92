/* Advice about options is found by trying them on the file, so that it names only those that work. */

import { DataError } from "../../common/errors.js";
import type { DecodeLog } from "../decoding/source.js";
import type { NetcdfFile } from "../netcdf/read.js";
import { partialSum } from "./built-heights.js";
import type { ProductOptions } from "./options.js";
import { type Placement, type Plan, placeProducts } from "./plan.js";
import { emptyTerm, faultOf, flagTest, rejecter } from "./rejection.js";
import { readSlices, type Slice } from "./slices.js";

/** One open file, and how the user asked to read it. */
export interface Reading {
  source: string;
  file: NetcdfFile;
  options: ProductOptions;
  log: DecodeLog;
}

/** Says why the user's selection leaves out a sample, if it does. */
export function whyUnselected(
  { selection }: DecodeLog,
  { fields }: Plan,
  slice: Slice,
  row: number,
): string | undefined {
  const pass = { mission: fields.mission, cycle: slice.cycles[row], number: slice.passes[row] };
  return selection?.whyOutside(slice.longitudes[row], slice.latitudes[row], slice.times[row], pass);
}

/**
 * Makes a test for the selected samples that may be on a lake. Masks miss small lakes, so within an area that the user
 * chose every sample counts. Otherwise the mask decides.
 */
export function lakeTest(log: DecodeLog, plan: Plan, slice: Slice): (row: number) => boolean {
  const lake = flagTest(slice, "lake");
  return (row) =>
    (log.selection?.hasArea || lake(row) !== undefined) &&
    !Number.isNaN(slice.longitudes[row] + slice.latitudes[row]) &&
    !whyUnselected(log, plan, slice, row);
}

export function canBuildInland(reading: Reading): boolean {
  return (
    unlessRefused(() => placementsWith(reading, { heights: "inland" }).every(({ plan }) => !emptyTerm(plan()))) ?? false
  );
}

/** A sentence on the options that keep more of a lake's samples than the `kept` that this file gave, if any do. */
export function remedyFor(reading: Reading, { product }: Placement, kept: number): string | undefined {
  const { source, file, options } = reading;
  const partial = options.columns === undefined ? partialSum(file, product) : undefined;
  const trials: [string, ProductOptions][] = [
    ["--heights inland", { heights: "inland" }],
    ["--heights inland --high-rate", { heights: "inland", highRate: true }],
    ["--retracker ocog", { retracker: "ocog" }],
  ];
  if (partial)
    trials.push([`--columns height=${partial.sum} (with no ${partial.lacking})`, { columns: `height=${partial.sum}` }]);
  // Setting the flags aside lets in land too, so it is the last resort.
  const unflagged = trials.map(([text, change]): (typeof trials)[number] => [
    `--ignore-flags ${text}`,
    { ...change, ignoreFlags: true },
  ]);
  for (const group of [trials, [["--ignore-flags", { ignoreFlags: true }] as (typeof trials)[number], ...unflagged]]) {
    const gains: string[] = [];
    let most = kept;
    for (const [text, change] of group) {
      const count = unlessRefused(() => countKept(reading, placementsWith(reading, change))) ?? 0;
      if (count > most) gains.push(`${count} with ${text}`);
      most = Math.max(most, count);
    }
    if (gains.length > 0) return `${source} gave ${kept}, and would give ${gains.join(", or ")}`;
  }
  return undefined;
}

function placementsWith({ source, file, options }: Reading, change: ProductOptions): Placement[] {
  return placeProducts(source, file, { ...options, ...change }, () => {});
}

function countKept({ source, options, log }: Reading, placements: Placement[]): number {
  const narrowing = log.selection && { selection: log.selection, leaveOut(): void {} };
  let count = 0;
  for (const placement of placements) {
    const plan = placement.plan();
    for (const slice of readSlices(source, placement, options.fill, narrowing)) {
      const [reasonToReject, onLake] = [rejecter(slice, plan, () => false), lakeTest(log, plan, slice)];
      for (let row = 0; row < slice.times.length; row++)
        if (!reasonToReject(row) && !faultOf(slice, row) && onLake(row)) count++;
    }
  }
  return count;
}

function unlessRefused<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof DataError) return undefined;
    throw error;
  }
}
