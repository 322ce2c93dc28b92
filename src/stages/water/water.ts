/*
 * The `water` stage decides which samples of a lake are water, and which passes are lost whole. On a small lake most of
 * a pass can be land, so no rule within one pass can tell; the other passes in time can. It finds the flat surfaces in
 * each pass (surfaces.ts), follows the water among them (follow.ts), marks the samples (mark.ts) and weights them by
 * the shore (shore.ts).
 *
 * TM-100730 has no such program: its editing took one pass at a time, which is enough on a sea.
 */
import { addToList } from "../../common/lists.js";
import type { Tally } from "../../common/tally.js";
import { compareText } from "../../common/text-order.js";
import type { Reference } from "../../geodesy/reference-field.js";
import { residualMetres } from "../../geodesy/residuals.js";
import { arcDegrees, METRES_PER_DEGREE } from "../../geodesy/sphere.js";
import { countGood, goodSamples, type Pass, passLabel, Rejection, rejectionName } from "../../model/pass.js";
import { SECONDS_PER_DAY } from "../../model/time.js";
import { median } from "../../numerics/statistics.js";
import { noiseOrDefault } from "../edit/sigmas.js";
import type { PassSpill } from "../pass-spill.js";
import { landInDoubt, type Sighting, severalWaters } from "./doubts.js";
import { followWater, type History, type Overflight, usualBestShare } from "./follow.js";
import { markWater, mayBeWater } from "./mark.js";
import type { WaterOptions } from "./options.js";
import { ShoreModel, type Transect } from "./shore.js";
import { shoreZones } from "./shore-distance.js";
import { flatSurfaces, type Sounding, waterSpread } from "./surfaces.js";

/**
 * The input is a sea if most of its good samples are on passes longer than this, and is then left as it is. The limit
 * is a judgement: over such a length the geoid is not flat, and `edit` has enough of each pass to judge it alone.
 */
const SEA_PASS_METRES = 150_000;

/** With fewer passes than this, a lost pass cannot be told from a change of level. Each keeps its best surface. */
const LEAST_PASSES = 5;

/** A pass's surfaces are found among this many of its samples at most, evenly drawn. */
const MOST_SAMPLES = 128;

/** A surface counts as a sighting of some water if it has this share of the support of the pass's best. */
const SIGHTING_SHARE = 0.5;

/** The shore is learned from this many passes at most. A pass takes part if it has this many samples, this close. */
const MOST_SHORE_PASSES = 400;
const LEAST_SHORE_SAMPLES = 16;
const HIGH_RATE_SECONDS = 0.2;

/** A lost pass has no level. */
interface Verdict {
  levelMetres?: number;
  spreadMetres: number;
}

/** Gives every pass again, in the same order. `onChange` is shown each pass that it alters, as that pass came in. */
export async function* findWater(
  passes: AsyncIterable<Pass>,
  options: WaterOptions,
  reference: Reference,
  spill: PassSpill,
  tally: Tally,
  onChange?: (pass: Pass) => void,
): AsyncGenerator<Pass> {
  const spilled: number[] = [];
  const seaSightings: Sighting[] = [];
  let seaMajority = 0;
  for await (const pass of passes) {
    spilled.push(spill.put(pass));
    const good = goodSamples(pass);
    const isLong = spanMetres(good) > SEA_PASS_METRES;
    seaMajority += (isLong ? 1 : -1) * good.timeSeconds.length;
    if (isLong) seaSightings.push(middleSighting(good, reference));
  }
  const isSea = seaMajority > 0;
  const warning = isSea && severalWaters(seaSightings);
  if (warning) tally.warn(warning);
  const verdicts = isSea || options.findWater === false ? undefined : judgePasses(spilled, spill, reference, tally);
  const mark = verdicts && passMarker(verdicts, spill, reference, options);

  for (const index of spilled) {
    const given = spill.get(index);
    const pass = withoutMargin(mark?.(given, index) ?? given, options);
    if (pass !== given) onChange?.(given);
    tallyChanges(given, pass, tally);
    yield pass;
  }
}

/** Learns the shore from a draw of the passes, and gives what marks any pass by its verdict and by the shore. */
function passMarker(
  verdicts: Map<number, Verdict>,
  spill: PassSpill,
  reference: Reference,
  { minSamples = 1, area }: WaterOptions,
): (pass: Pass, index: number) => Pass {
  function transectOf(given: Pass, { levelMetres, spreadMetres }: Verdict): Transect {
    const residuals = residualMetres(given, reference);
    const pass = markWater(given, residuals, levelMetres, spreadMetres, minSamples);
    // Samples above the water's band show where a climb goes on, though they are rejected already.
    const isSeen = (row: number): boolean =>
      pass.rejection[row] === 0 || (given.rejection[row] === 0 && residuals[row] > (levelMetres ?? Number.NaN));
    return {
      pass,
      heightMetres: residuals.map((height, row) => (isSeen(row) ? height - (levelMetres as number) : Number.NaN)),
    };
  }
  const stride = Math.ceil(verdicts.size / MOST_SHORE_PASSES);
  const learnt = [...verdicts].filter((_, nth) => nth % stride === 0);
  const drawn = learnt
    .map(([index, verdict]) => transectOf(spill.get(index), verdict))
    .filter(({ pass }) => hasShore(pass));
  const spreadMetres = median(learnt.map(([, verdict]) => verdict.spreadMetres));
  const shore = drawn.length >= LEAST_PASSES ? new ShoreModel(drawn, spreadMetres, area) : undefined;
  return (given, index) => {
    const verdict = verdicts.get(index);
    if (!verdict) return given;
    const transect = transectOf(given, verdict);
    return shore && hasShore(transect.pass) ? shore.weigh(transect) : transect.pass;
  };
}

/**
 * Whether a pass has enough high-rate samples on the water to show its shores apart from its middle. Without positions,
 * the other passes cannot tell its climbs from the geoid.
 */
function hasShore(pass: Pass): boolean {
  const { timeSeconds: times } = pass;
  const steps = times.subarray(1).map((seconds, row) => seconds - times[row]);
  return !pass.unlocated && countGood(pass) >= LEAST_SHORE_SAMPLES && median(steps) < HIGH_RATE_SECONDS;
}

function withoutMargin(pass: Pass, { shoreMargin, area }: WaterOptions): Pass {
  if (shoreMargin === undefined) return pass;
  // Nearer rings find the islands that the outer one would step over.
  const limits = [0.25, 0.5, 0.75, 1].map((share) => 1000 * share * shoreMargin);
  const zones = shoreZones(pass, limits, area);
  return {
    ...pass,
    rejection: pass.rejection.map((reason, row) => reason || (zones[row] < limits.length ? Rejection.shore : 0)),
  };
}

/** The water's level in each pass that may have any, by the pass's index in the spill file. They are in time order. */
function judgePasses(spilled: number[], spill: PassSpill, reference: Reference, tally: Tally): Map<number, Verdict> {
  const soundings = spilled
    .flatMap((index) => {
      const pass = spill.get(index);
      const sounding = soundingOf(pass, reference);
      return sounding ? { ...sounding, index, label: passLabel(pass) } : [];
    })
    .sort((first, second) => first.day - second.day || compareText(first.label, second.label));
  const byMission = new Map<string, Sounding[]>();
  for (const sounding of soundings) addToList(byMission, sounding.mission, sounding);
  const spreads = new Map([...byMission].map(([mission, own]) => [mission, waterSpread(own)]));
  const overflights = soundings.map(({ mission, day, residualMetres }): Overflight => {
    const spreadMetres = spreads.get(mission) as number;
    return {
      day,
      spreadMetres,
      sampleCount: residualMetres.length,
      surfaces: flatSurfaces(residualMetres, spreadMetres),
    };
  });

  let water: History["water"] = overflights.map(({ surfaces }) => surfaces[0]);
  if (overflights.length >= LEAST_PASSES) {
    const usualShare = usualBestShare(overflights);
    const history = followWater(overflights, usualShare);
    water = history.water;
    const sightings = soundings.flatMap((sounding, pass) => sightingsOf(sounding, overflights[pass]));
    const warning = severalWaters(sightings) ?? landInDoubt(overflights, usualShare, history);
    if (warning) tally.warn(warning);
  }
  return new Map(
    soundings.map(({ index }, pass) => [
      index,
      { levelMetres: water[pass]?.levelMetres, spreadMetres: overflights[pass].spreadMetres },
    ]),
  );
}

function soundingOf(pass: Pass, reference: Reference): Sounding | undefined {
  const residuals = residualMetres(pass, reference);
  const all = [...residuals.keys()].filter((row) => mayBeWater(pass.rejection[row]) && Number.isFinite(residuals[row]));
  if (all.length === 0) return undefined;
  const count = Math.min(all.length, MOST_SAMPLES);
  const rows = Array.from({ length: count }, (_, nth) => all[Math.floor(((nth + 0.5) * all.length) / count)]);
  const drawn = (column: Float64Array): Float64Array => Float64Array.from(rows, (row) => column[row]);
  return {
    mission: pass.mission,
    day: pass.timeSeconds[rows[count >> 1]] / SECONDS_PER_DAY,
    residualMetres: drawn(residuals),
    longitudeDegrees: drawn(pass.longitudeDegrees),
    latitudeDegrees: drawn(pass.latitudeDegrees),
    sigmaMetres: noiseOrDefault(Number.NaN, pass.sigmaMetres[rows[0]]),
  };
}

/** Each well supported surface, placed at the middle one of its samples. */
function sightingsOf(sounding: Sounding, { surfaces, spreadMetres }: Overflight): Sighting[] {
  const { residualMetres: heights, longitudeDegrees, latitudeDegrees } = sounding;
  return surfaces
    .filter(
      ({ support }) => support >= Math.min(heights.length - 0.5, Math.max(3, SIGHTING_SHARE * surfaces[0].support)),
    )
    .flatMap(({ levelMetres }) => {
      const rows = [...heights.keys()].filter((row) => Math.abs(heights[row] - levelMetres) <= 2 * spreadMetres);
      const row = rows.at(rows.length >> 1);
      return row === undefined
        ? []
        : { levelMetres, longitudeDegrees: longitudeDegrees[row], latitudeDegrees: latitudeDegrees[row] };
    });
}

function middleSighting(good: Pass, reference: Reference): Sighting {
  const row = good.timeSeconds.length >> 1;
  const levelMetres = median(residualMetres(good, reference).filter(Number.isFinite));
  return { levelMetres, longitudeDegrees: good.longitudeDegrees[row], latitudeDegrees: good.latitudeDegrees[row] };
}

function spanMetres({ longitudeDegrees: east, latitudeDegrees: north }: Pass): number {
  const last = east.length - 1;
  return last < 1 ? 0 : METRES_PER_DEGREE * arcDegrees(east[0], north[0], east[last], north[last]);
}

/** The samples that come in good, plus those restored, less those rejected, are the samples that go out good. */
function tallyChanges(given: Pass, pass: Pass, tally: Tally): void {
  const [before, after] = [countGood(given), countGood(pass)];
  tally.count("passesIn", Number(before > 0));
  tally.count("samplesIn", before);
  for (let row = 0; pass !== given && row < pass.rejection.length; row++) {
    if (given.rejection[row] === 0 && pass.rejection[row] !== 0) tally.reject(rejectionName(pass.rejection[row]));
    if (given.rejection[row] !== 0 && pass.rejection[row] === 0) tally.count("samplesRestored");
  }
  tally.count("passesOut", Number(after > 0));
  tally.count("samplesOut", after);
}
