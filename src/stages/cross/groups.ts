import type { Tally } from "../../common/tally.js";

/** Counts the groups of passes that crossovers join, and the passes that they join to none. */
export function tallyGroups(groups: number[][], tally: Tally): void {
  const joined = groups.filter((passes) => passes.length > 1).length;
  tally.count("groups", joined);
  tally.count("lonePasses", groups.length - joined);
}
