import type { FieldGrids } from "../model/grid.js";
import { type LevelSeries, USED } from "../model/levels.js";
import type { Tallies } from "../model/run-result.js";
import { median } from "../numerics/statistics.js";
import { decimal } from "../plot/svg.js";

/* The figures that both the report and the summary on the terminal give. */

/** The passes and samples that are left after the last stage that rejects any. */
export function dataUsed({ edit, water, apply }: Tallies): { passes: number; samples: number } {
  const { passesOut, samplesOut } = ([apply, water].find(({ counts }) => "samplesOut" in counts) ?? edit).counts;
  return { passes: passesOut, samples: samplesOut };
}

/** Over the nodes that have a value and, where `sea` tells, are at sea. */
export function medianErrors(
  { geoid, gravity }: FieldGrids,
  sea?: Uint8Array,
): { geoidMetres: number; gravityMilligals: number; nodes: number } {
  const [geoidErrors, gravityErrors] = [geoid, gravity].map(
    ({ errors }) => errors?.filter((error, node) => Number.isFinite(error) && sea?.[node] !== 0) ?? [],
  );
  return { geoidMetres: median(geoidErrors), gravityMilligals: median(gravityErrors), nodes: geoidErrors.length };
}

/** Such as `140 of 142 edited passes and 2050 of 2126 crossovers`. Undefined if no input was a store. */
export function cacheUse({ edit: { counts: edit }, cross: { counts: cross } }: Tallies): string | undefined {
  if (edit.passesFromCache === undefined) return undefined;
  return `${edit.passesFromCache} of ${edit.passesIn} edited passes and ${cross.crossoversFromCache} of ${cross.crossoversOut} crossovers`;
}

export function warningsOf(tallies: Tallies): string[] {
  return Object.values(tallies).flatMap((tally) => tally.warnings);
}

export function centimetres(metres: number): string {
  return `${decimal(100 * metres, 1)} cm`;
}

/** How many passes have each flag. */
export function flagCounts({ levels }: LevelSeries): Record<string, number> {
  const counts: Record<string, number> = { [USED]: 0 };
  for (const { flag } of levels) counts[flag] = (counts[flag] ?? 0) + 1;
  return counts;
}
