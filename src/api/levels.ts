import type { WaterLevel } from "../model/levels.js";
import type { Solution } from "../model/solution.js";
import { waterLevels } from "../stages/levels.js";
import { needed } from "./arguments.js";

/** The water level at each pass of a solution. */
export function levels(solution: Solution): WaterLevel[] {
  return waterLevels(needed(solution, "solution"));
}
