/*
 * Finds the parts of a sea that are frozen. Ice is rough along the track, where the other passes find the water
 * smooth, and it keeps to certain places and months. So the chance of ice is learned for each square and month, and a
 * hidden Markov chain along the pass joins it with the roughness. A rough geoid is rough on every pass, and rain is seldom
 * in the same place twice, so neither is taken for ice. Ice stands above the water, so it is rejected and not just weighted.
 */
import { addToList } from "../../common/lists.js";
import { squareOf } from "../../geodesy/squares.js";
import { DAYS_PER_YEAR, SECONDS_PER_DAY } from "../../model/time.js";
import { mean, sum } from "../../numerics/statistics.js";
import type { Traverse } from "./runs.js";

/** No sea freezes nearer to the equator than this. */
const LEAST_LATITUDE_DEGREES = 30;

/** The usual roughness is mapped in squares of the first side. The chance of ice changes over the second. */
const ROUGHNESS_METRES = 25_000;
const CHANCE_METRES = 60_000;

/** Ice has this many times the variance of open water. A sample's evidence is limited, so that one spike says little. */
const ICE_VARIANCE_RATIO = 12;
const MOST_EVIDENCE = 3;

/** The chance of ice before a square is seen, which counts as one pass. */
const FIRST_CHANCE = 0.001;
const ROUNDS = 3;

/** A sample is rejected at this chance, since ice that is kept does more harm than water that is lost. */
const REJECTED_CHANCE = 0.1;

/** A pass, and its rows that are on the sea. */
export interface Crossing {
  traverse: Traverse;
  rows: number[];
}

export class Ice {
  /** In units of each mission's noise variance. */
  private readonly usualRoughness = new Map<number, number>();
  /** By square and month: each pass's chance of ice there. */
  private seen = new Map<number, number[]>();

  constructor(drawn: Crossing[]) {
    const crossings = drawn.filter(mayFreeze);
    const squares = crossings.map((crossing) => squaresOf(crossing, ROUGHNESS_METRES));
    const roughnesses = crossings.map(roughnessOf);
    for (const [square, values] of passMeans(squares, roughnesses)) {
      // The smoother passes are those over open water, unless the square is frozen for most of the year.
      const lowerThird = values.sort((one, other) => one - other)[Math.floor(values.length / 3)];
      this.usualRoughness.set(square, Math.max(1, 1.5 * lowerThird));
    }
    const [ratios, seasons] = [
      roughnesses.map((own, nth) => this.ratiosOf(own, squares[nth])),
      crossings.map(seasonsOf),
    ];
    for (let round = 0; round < ROUNDS; round++)
      this.seen = passMeans(
        seasons,
        crossings.map((crossing, nth) => this.chances(crossing, ratios[nth], seasons[nth])),
      );
  }

  /** The rows that are on ice. */
  frozenRows(crossing: Crossing): number[] {
    if (!mayFreeze(crossing)) return [];
    const ratios = this.ratiosOf(roughnessOf(crossing), squaresOf(crossing, ROUGHNESS_METRES));
    const chances = this.chances(crossing, ratios, seasonsOf(crossing));
    return crossing.rows.filter((_, at) => chances[at] > REJECTED_CHANCE);
  }

  /** How much likelier ice makes each sample's roughness than water does. Neighbours share samples, so each counts half. */
  private ratiosOf(roughnesses: number[], squares: number[]): number[] {
    return roughnesses.map((roughness, at) => {
      const squared = roughness / (this.usualRoughness.get(squares[at]) ?? Number.NaN);
      const evidence = (squared * (1 - 1 / ICE_VARIANCE_RATIO) - Math.log(ICE_VARIANCE_RATIO)) / 2;
      return Math.exp(Math.min(MOST_EVIDENCE, evidence) / 2) || 1;
    });
  }

  /** The forward and backward sweeps. Now and then along the pass, the state is drawn anew from the square's chance. */
  private chances({ traverse: { distanceMetres }, rows }: Crossing, ratios: number[], seasons: number[]): number[] {
    const usual: number[] = [];
    for (const [at, season] of seasons.entries())
      usual.push(season === seasons[at - 1] ? usual[at - 1] : usualChance(this.seen.get(season) ?? []));
    const stays = rows.map(
      (row, at) => Math.exp((distanceMetres[rows[at - 1]] - distanceMetres[row]) / CHANCE_METRES) || 0,
    );
    const weighed = (chance: number, ratio: number): number => (chance * ratio) / (chance * ratio + 1 - chance);
    const chances: number[] = [];
    for (const [at, stay] of stays.entries())
      chances.push(weighed(stay * (chances[at - 1] ?? 0) + (1 - stay) * usual[at], ratios[at]));
    for (let at = rows.length - 1, later = 1; at > 0; at--) {
      const onIce = later * ratios[at];
      const anew = (1 - stays[at]) * (usual[at] * onIce + 1 - usual[at]);
      later = (stays[at] * onIce + anew) / (stays[at] + anew);
      chances[at - 1] = weighed(chances[at - 1], later);
    }
    return chances;
  }
}

/** One pass's worth is taken off, so that no part vouches for itself. */
function usualChance(chances: number[]): number {
  return (Math.max(0, sum(chances) - 1) + FIRST_CHANCE) / (Math.max(0, chances.length - 1) + 1);
}

function mayFreeze({ traverse: { pass }, rows }: Crossing): boolean {
  return rows.some((row) => Math.abs(pass.latitudeDegrees[row]) > LEAST_LATITUDE_DEGREES);
}

/** Each sample's squared fourth difference, over what the noise would give. It is NaN near an end or a gap. */
function roughnessOf({
  traverse: { heightMetres, distanceMetres, reachMetres, noiseMetres },
  rows,
}: Crossing): number[] {
  return rows.map((_, at) => {
    if (!(distanceMetres[rows[at + 2]] - distanceMetres[rows[at - 2]] < 4 * reachMetres)) return Number.NaN;
    const around = (reach: number): number => heightMetres[rows[at - reach]] + heightMetres[rows[at + reach]];
    return (3 * around(0) - 4 * around(1) + around(2)) ** 2 / (70 * noiseMetres ** 2);
  });
}

function squaresOf({ traverse: { pass }, rows }: Crossing, sideMetres: number): number[] {
  return rows.map((row) => squareOf(pass.longitudeDegrees[row], pass.latitudeDegrees[row], sideMetres));
}

function seasonsOf(crossing: Crossing): number[] {
  const years = crossing.traverse.pass.timeSeconds[0] / SECONDS_PER_DAY / DAYS_PER_YEAR;
  const month = Math.floor(12 * (years - Math.floor(years)));
  return squaresOf(crossing, CHANCE_METRES).map((square) => 12 * square + month);
}

/** For each key, the mean of the values of each pass that has any there. A pass's samples with one key come together. */
function passMeans(keys: number[][], values: number[][]): Map<number, number[]> {
  const means = new Map<number, number[]>();
  for (const [pass, own] of keys.entries()) {
    for (let first = 0, end = 0; first < own.length; first = end) {
      while (own[end] === own[first]) end++;
      const known = values[pass].slice(first, end).filter(Number.isFinite);
      if (known.length > 0) addToList(means, own[first], mean(known));
    }
  }
  return means;
}
