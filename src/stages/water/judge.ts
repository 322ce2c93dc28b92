/* Fits the level model (levels/model.ts) to the samples, before its surface is known. */
import { addToList } from "../../common/lists.js";
import { Pool } from "../../common/pool.js";
import type { Reference } from "../../geodesy/reference-field.js";
import { residualMetres } from "../../geodesy/residuals.js";
import { trackOf } from "../../model/crossover.js";
import { joinPieces, type Pass, selectSamples } from "../../model/pass.js";
import { median } from "../../numerics/statistics.js";
import { noiseOrDefault } from "../edit/sigmas.js";
import { byOverflight, trackOver } from "../levels/beams.js";
import { fitLevels } from "../levels/model.js";
import { learnNoise, type Noise, readingsOf, usualNoise } from "../levels/readings.js";
import { sitesOf } from "../passes/sites.js";
import type { PassSpill } from "../passes/spill.js";
import { doubtsOfLake, type Sounding } from "./doubts.js";
import { mayBeWater } from "./mark.js";

/** A pass's readings are found among this many of its samples at most, evenly drawn. */
const MOST_SAMPLES = 128;

/** A lost pass has no level. */
export interface Verdict {
  levelMetres?: number;
  noise: Noise;
}

/** The water's level in each pass that may have any, by the pass's index in the spill file. They are in time order. */
export function judgePasses(
  spilled: number[],
  spill: PassSpill,
  reference: Reference,
): { verdicts: Map<number, Verdict>; doubts(): string[] } {
  const pool = new Pool();
  const overflights = byOverflight(
    spilled.flatMap((index) => {
      const samples = drawnResiduals(spill.get(index), reference, pool);
      return samples ? { index, samples, track: trackOf(samples) } : [];
    }),
  );
  if (overflights.length === 0) return { verdicts: new Map(), doubts: () => [] };
  // The beams of an overflight are pooled, so that they have one vote and get one verdict.
  const pooled = overflights.map((beams) => joinPieces(beams.map(({ samples }) => samples)));
  const byMission = new Map<string, Float64Array[]>();
  for (const { mission, heightMetres } of pooled) addToList(byMission, mission, heightMetres);
  const learnt = new Map([...byMission].map(([mission, heights]) => [mission, learnNoise(heights)]));
  const sites = sitesOf(
    overflights.map(([{ samples }]) => samples),
    overflights.map((_, row) => [row]),
  );
  const soundings = pooled.map((samples, row): Sounding => {
    const noise = noiseOf(samples, learnt.get(samples.mission));
    const readings = readingsOf(samples.heightMetres, noise);
    return { track: trackOver(overflights[row]), site: sites[row], readings, samples, noise };
  });
  const water = fitLevels(soundings).fitted.map((level) => level.water);
  const verdicts = new Map(
    overflights.flatMap((beams, row) =>
      beams.map(({ index }) => [index, { levelMetres: water[row]?.metres, noise: soundings[row].noise }] as const),
    ),
  );
  return { verdicts, doubts: () => doubtsOfLake(soundings, water) };
}

/** The samples that may be water, thinned if they are many, with heights less the reference. */
function drawnResiduals(pass: Pass, reference: Reference, pool: Pool): Pass | undefined {
  const heightMetres = residualMetres(pass, reference);
  const all = [...heightMetres.keys()].filter(
    (row) => mayBeWater(pass.rejection[row]) && Number.isFinite(heightMetres[row]),
  );
  if (all.length === 0) return undefined;
  const count = Math.min(all.length, MOST_SAMPLES);
  const rows = Array.from({ length: count }, (_, nth) => all[Math.floor(((nth + 0.5) * all.length) / count)]);
  return selectSamples({ ...pass, heightMetres, geodyn: undefined }, rows, pool);
}

/** The mission's noise, unless its passes are too short to show one or the source states more for this one. */
function noiseOf({ sigmaMetres, sigmaEstimated }: Pass, learnt?: Noise): Noise {
  const ownMetres = noiseOrDefault(Number.NaN, median(sigmaMetres.filter((sigma) => sigma > 0)));
  return learnt && (sigmaEstimated || ownMetres < learnt.spreadMetres) ? learnt : usualNoise(ownMetres);
}
