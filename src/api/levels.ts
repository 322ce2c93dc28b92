import type { LevelSeries, WaterLevel } from "../model/levels.js";
import type { Solution } from "../model/solution.js";
import { levelSeries as fitSeries, measuredLevels } from "../stages/levels/levels.js";
import { needed } from "./arguments.js";

/** The water level at each pass of a solution that measured one. */
export function levels(solution: Solution): WaterLevel[] {
  return measuredLevels(levelSeries(solution));
}

/** The level at every pass, used or not, with the offsets, the trend and the yearly amplitude. */
export function levelSeries(solution: Solution): LevelSeries {
  return fitSeries(needed(solution, "solution"));
}
