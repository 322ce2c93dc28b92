/*
 * The `water` stage decides which samples are water, and which passes are lost whole. A pass that stays smooth for long
 * is on open water, and the rest of it is judged from there (open-water.ts). Any other pass may be mostly land, so only
 * the other passes in time can tell: the level model is fitted to them (judge.ts), and marks their samples (mark.ts).
 * Near the shore of a lake the samples are then weighted (shore.ts).
 *
 * TM-100730 has no such program: its editing took one pass at a time, and its tapes held no land.
 */
import { addToList } from "../../common/lists.js";
import type { Tally } from "../../common/tally.js";
import { columnsOf } from "../../geodesy/pixels.js";
import type { Reference } from "../../geodesy/reference-field.js";
import { residualMetres } from "../../geodesy/residuals.js";
import { compareTracks, type Track, trackOf } from "../../model/crossover.js";
import { countGood, goodSamples, isSwath, type Pass, Rejection, rejectionName, type Swath } from "../../model/pass.js";
import { evenDraw } from "../../numerics/random.js";
import { median, sum } from "../../numerics/statistics.js";
import { noiseOrDefault } from "../edit/sigmas.js";
import type { PassSpill } from "../passes/spill.js";
import { judgePasses, type Verdict } from "./judge.js";
import { markWater } from "./mark.js";
import { OpenWater } from "./open-water.js";
import type { WaterOptions } from "./options.js";
import { openRuns, type Traverse, traverseOf } from "./runs.js";
import { ShoreModel, type Transect } from "./shore.js";
import { shoreZones } from "./shore-distance.js";

/** Open water is learned from about this many samples. This many of its passes give the level for the shorter ones. */
const MOST_OPEN_SAMPLES = 150_000;
const MOST_OPEN_LEVELS = 200;

/** This many swaths take part, each as this many tracks that are open water throughout. */
const MOST_SWATHS = 60;
const SWATH_COLUMNS = 6;

/** The shore is learned from between these numbers of passes. A pass takes part if it has this many samples, this close. */
const LEAST_SHORE_PASSES = 5;
const MOST_SHORE_PASSES = 400;
const LEAST_SHORE_SAMPLES = 16;
const HIGH_RATE_SECONDS = 0.2;

/** A pass in the spill file. */
interface Spilled {
  index: number;
  track: Track;
  sigmaMetres: number;
  isSwath: boolean;
}

type Marker = (pass: Pass, index: number) => Pass;

/** Gives every pass again, in the same order. `onChange` is shown each pass that it alters, as that pass came in. */
export async function* findWater(
  passes: AsyncIterable<Pass>,
  options: WaterOptions,
  reference: Reference,
  spill: PassSpill,
  tally: Tally,
  onChange?: (pass: Pass) => void,
): AsyncGenerator<Pass> {
  const spilled: Spilled[] = [];
  for await (const pass of passes) {
    const sigmaMetres = pass.sigmaMetres[pass.rejection.indexOf(0)];
    spilled.push({ index: spill.put(pass), track: trackOf(pass), sigmaMetres, isSwath: isSwath(pass) });
  }
  const mark = options.findWater === false ? undefined : learnWater(spilled, spill, reference, options, tally);
  for (const { index } of spilled) {
    const given = spill.get(index);
    const pass = withoutMargin(mark?.(given, index) ?? given, options);
    if (pass !== given) onChange?.(given);
    tallyChanges(given, pass, tally);
    yield pass;
  }
}

function learnWater(
  given: Spilled[],
  spill: PassSpill,
  reference: Reference,
  options: WaterOptions,
  tally: Tally,
): Marker {
  const inTime = given.toSorted((one, other) => compareTracks(one.track, other.track));
  const spilled = inTime.filter((pass) => !pass.isSwath);
  const sigmas = new Map<string, number[]>();
  for (const { track, sigmaMetres } of spilled) if (sigmaMetres > 0) addToList(sigmas, track.mission, sigmaMetres);
  const noise = new Map([...sigmas].map(([mission, own]) => [mission, median(own)]));
  const traverse = (pass: Pass): Traverse =>
    traverseOf(pass, reference, noiseOrDefault(Number.NaN, noise.get(pass.mission)));
  const open = new Set(spilled.filter(({ index }) => openRuns(traverse(spill.get(index))).length > 0));
  const short = spilled.filter((pass) => !open.has(pass));
  const samplesOf = (passes: Spilled[]): number => sum(passes.map(({ track }) => track.sampleCount));

  const judged = short.length > 0 ? [...short, ...evenDraw([...open], MOST_OPEN_LEVELS)] : [];
  const { verdicts, doubts } = judgePasses(
    judged.map(({ index }) => index),
    spill,
    reference,
  );
  for (const { index } of open) verdicts.delete(index);
  // The shore's model and the doubts take the water to be nearly flat.
  const isMostlyFlat = samplesOf(short) > samplesOf([...open]);
  const markShort = levelMarker(verdicts, spill, reference, options, isMostlyFlat);
  if (isMostlyFlat) for (const warning of doubts()) tally.warn(warning);

  const drawn = [[...open], short].flatMap((passes) =>
    evenDraw(passes, (passes.length * MOST_OPEN_SAMPLES) / samplesOf(spilled)),
  );
  const tracks = open.size > 0 ? drawn.map(({ index }) => traverse(spill.get(index))) : [];
  const columns = evenDraw(
    inTime.filter((pass) => pass.isSwath),
    MOST_SWATHS,
  )
    .flatMap(({ index }) => columnsOf(goodSamples(spill.get(index)) as Swath, SWATH_COLUMNS))
    .map((column) => traverseOf(column, reference, noiseOrDefault(median(column.sigmaMetres)), 0));
  const openWater = new OpenWater(tracks, columns);
  const warning = openWater.warning();
  if (warning) tally.warn(warning);
  return (pass, index) => {
    if (isSwath(pass)) return openWater.markSwath(pass);
    return open.size > 0 ? openWater.mark(traverse(markShort(pass, index))) : markShort(pass, index);
  };
}

/** Learns the shore from a draw of the passes, and gives what marks any pass by its verdict and by the shore. */
function levelMarker(
  verdicts: Map<number, Verdict>,
  spill: PassSpill,
  reference: Reference,
  { minSamples = 1 }: WaterOptions,
  weighsShore: boolean,
): Marker {
  function transectOf(given: Pass, { levelMetres, noise }: Verdict): Transect {
    const residuals = residualMetres(given, reference);
    const pass = markWater(given, residuals, levelMetres, noise, minSamples);
    // Samples above the water's band show where a climb goes on, though they are rejected already.
    const isSeen = (row: number): boolean =>
      pass.rejection[row] === 0 || (given.rejection[row] === 0 && residuals[row] > (levelMetres ?? Number.NaN));
    return {
      pass,
      heightMetres: residuals.map((height, row) => (isSeen(row) ? height - (levelMetres as number) : Number.NaN)),
    };
  }
  const learnt = weighsShore ? evenDraw([...verdicts], MOST_SHORE_PASSES) : [];
  const drawn = learnt
    .map(([index, verdict]) => transectOf(spill.get(index), verdict))
    .filter(({ pass }) => hasShore(pass));
  const spreadMetres = median(learnt.map(([, verdict]) => verdict.noise.spreadMetres));
  const shore = drawn.length >= LEAST_SHORE_PASSES ? new ShoreModel(drawn, spreadMetres) : undefined;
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
