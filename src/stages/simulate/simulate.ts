/*
 * The simulate stage makes altimetry over water whose level, geoid and gravity are known exactly, so that results can
 * be compared with the truth. A sea's field is the reference plus buried point masses (masses.ts). Each pass adds the
 * water level, an orbit error, noise and spikes. A sea may have land, a bay and ice (surroundings.ts).
 * Lakes (lakes.ts) add the echoes of the land (lake-echoes.ts).
 *
 * TM-100730 has no such program. The defaults resemble its Black Sea data: 142 passes, with noise of 0.25 m for GEOS-3
 * and 0.10 m for Seasat.
 */

import { UsageError } from "../../common/errors.js";
import type { Reference } from "../../geodesy/reference-field.js";
import { columnLongitude, gridLayout, rowLatitude } from "../../model/grid.js";
import type { Region } from "../../model/region.js";
import { lakePasses } from "./lake-passes.js";
import { regionOfLakes, scatterLakes } from "./lakes.js";
import { buryMasses } from "./masses.js";
import { type Settings, type SimulateOptions, settle } from "./options.js";
import { placeSea } from "./placement.js";
import { requireCovered, type SimulatedPass } from "./samples.js";
import { earlyPasses, missionPasses, type SeaWorld } from "./sea-passes.js";
import { isWater, SEAS } from "./seas.js";
import { randomStream } from "./streams.js";
import { Surroundings } from "./surroundings.js";
import { dailyLevels, type Outlines, outlinesOf, seaWater, type TrueLevel } from "./waters.js";

export interface TruthRow {
  longitudeDegrees: number;
  latitudeDegrees: number;
  /** The geoid of the reference and the masses together, without the water level. */
  geoidMetres: number;
  gravityMilligals: number;
}

export interface Simulation {
  region: Region;
  /** In the order of flight, made on demand. Every call gives the same passes. */
  passes(): Generator<SimulatedPass>;
  /** The nodes of the region's grid that are on water, from the south-west, row by row. Only a sea has them. */
  truth(spacingDegrees: number): Generator<TruthRow>;
}

/** The sea or the lakes, which need no reference until they are measured. */
export interface Scene {
  outlines(): Outlines;
  levels(): Generator<TrueLevel>;
  over(reference: Reference): Simulation;
}

/** The same options always give the same scene. */
export function setScene(options: SimulateOptions): Scene {
  const settings = settle(options);
  const lakes = settings.lakes === undefined ? undefined : scatterLakes(settings, settings.lakes);
  const waters = lakes ?? [seaWater(settings)];
  return {
    outlines: () => outlinesOf(waters),
    levels: () => dailyLevels(waters, settings),
    over(reference) {
      if (!lakes) return simulateSea(settings, reference);
      const region = regionOfLakes(lakes);
      return {
        region,
        passes: () => lakePasses({ lakes, region, reference }, settings),
        truth() {
          throw new UsageError("--truth gives a sea's geoid and gravity; with --lakes, use --levels and --outlines");
        },
      };
    },
  };
}

export function simulate(options: SimulateOptions, reference: Reference): Simulation {
  return setScene(options).over(reference);
}

function simulateSea(settings: Settings, reference: Reference): Simulation {
  const sea = SEAS[settings.sea];
  const placement = placeSea(sea, settings.centre, settings.bay !== undefined);
  const field = buryMasses(sea, randomStream(settings.seed, "masses"));
  const surroundings = new Surroundings(sea, settings);
  const world = { sea, surroundings, water: seaWater(settings), placement, region: placement.region, reference, field };
  return {
    region: world.region,
    passes: () => (settings.missions.length > 0 ? missionPasses : earlyPasses)(world, settings),
    truth: (spacingDegrees) => truthRows(world, spacingDegrees),
  };
}

function* truthRows(world: SeaWorld, spacingDegrees: number): Generator<TruthRow> {
  const { sea, placement, field, reference } = world;
  const layout = gridLayout(placement.region, spacingDegrees);
  const [geoid, gravity] = [reference.geoidOn(layout), reference.gravityOn(layout)];
  for (let node = 0; node < geoid.length; node++) {
    const longitudeDegrees = columnLongitude(layout, node % layout.columns);
    const latitudeDegrees = rowLatitude(layout, Math.floor(node / layout.columns));
    const home = placement.toHome(longitudeDegrees, latitudeDegrees);
    if (!isWater(sea, ...home)) continue;
    yield {
      longitudeDegrees,
      latitudeDegrees,
      geoidMetres: requireCovered(world, geoid[node]) + field.geoidMetres(...home),
      gravityMilligals: requireCovered(world, gravity[node]) + field.gravityMilligals(...home),
    };
  }
}
