import type { PassCrossings } from "../../model/crossover.js";
import type { Crosser, Entry } from "./crosser.js";
import type { FaultListener } from "./crossings.js";

/** The crossovers of those pairs of a team that have a fresh pass in them. */
export function* crossFresh(
  crosser: Crosser,
  team: Entry[],
  isFresh: (entry: Entry) => boolean,
  inTurn: (a: Entry, b: Entry) => boolean,
  reject?: FaultListener,
): Generator<PassCrossings> {
  const fresh = team.filter(isFresh);
  if (fresh.length === 0) return;
  yield* crosser.search(team, fresh, inTurn, reject);
  const oldLater = team.filter((entry) => entry.place > fresh[0].place && !isFresh(entry));
  if (oldLater.length > 0) yield* crosser.search(fresh, oldLater, inTurn, reject);
}
