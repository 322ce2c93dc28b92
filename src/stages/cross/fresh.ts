import type { PassCrossings } from "../../model/crossover.js";
import type { Crosser, Entry } from "./crosser.js";
import type { FaultListener } from "./crossings.js";

/**
 * The crossovers of those pairs of the rule that have a fresh pass in them. An old pass is not even loaded unless it is
 * `near` a fresh team mate.
 */
export function* crossFresh(
  crosser: Crosser,
  isFresh: (entry: Entry) => boolean,
  near: (one: Entry, other: Entry) => boolean = () => true,
  reject?: FaultListener,
): Generator<PassCrossings> {
  for (const [team, inTurn] of crosser.teams()) {
    const fresh = team.filter(isFresh);
    if (fresh.length === 0) continue;
    const met = team.filter((entry) => isFresh(entry) || fresh.some((other) => near(entry, other)));
    yield* crosser.search(met, fresh, inTurn, reject);
    const oldLater = met.filter((entry) => entry.place > fresh[0].place && !isFresh(entry));
    if (oldLater.length > 0) yield* crosser.search(fresh, oldLater, inTurn, reject);
  }
}
