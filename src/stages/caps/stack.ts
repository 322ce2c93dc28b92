/*
 * Stacks the swaths, so that collocation's work follows the area and not the number of cycles. Each track's pixels lie at
 * the same places in every cycle, so a height that differs from all the others there is rain that no other test could
 * tell from the geoid. The pixels of all tracks are then averaged over squares.
 */
import type { Tally } from "../../common/tally.js";
import { squareOf } from "../../geodesy/squares.js";
import { allocateSamples, type Pass, passOf, Rejection, rejectionName, type Swath } from "../../model/pass.js";
import { longitudeNear } from "../../model/region.js";
import { KARIN, STACK_BEAM } from "../../model/swath.js";
import { GrowingColumn } from "../../numerics/growing.js";

/** A square of this side holds one pixel of a track at most. */
const PLACE_METRES = KARIN.pixelMetres / 2;

/** The highest or the lowest at a place is rejected if it is this many times the scatter of two or more others from them. */
const OUTLIER_SIGMAS = 5;

/** The sums are of whole units, so that they are exact, and the same in whatever order the passes come. */
const UNITS_A_METRE = 10_000;
const UNITS_A_DEGREE = 1e7;

/** A place's sums, in this order. */
const Sum = { count: 0, east: 1, north: 2, height: 3, squares: 4, variance: 5, lowest: 6, highest: 7 } as const;
const EMPTY = [0, 0, 0, 0, 0, 0, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];

/** The stack goes on in passes of this many squares at most. */
const MOST_SAMPLES = 20_000;

/** Takes swaths of good pixels that are of one mission, and whose heights are of one kind. */
export class Stack {
  /** Where the sums of each place begin. */
  private readonly places = new Map<number, number>();
  private readonly sums = new GrowingColumn();
  /** Heights count from the first at each place, which keeps their squares exact. */
  private readonly origins = new GrowingColumn();

  constructor(private readonly first: Swath) {}

  add({ number, longitudeDegrees, latitudeDegrees, heightMetres, sigmaMetres }: Swath): this {
    const heights = heightMetres.map((metres) => Math.round(UNITS_A_METRE * metres));
    const starts = heights.map((height, row) => {
      const key = 1024 * squareOf(longitudeDegrees[row], latitudeDegrees[row], PLACE_METRES) + (number & 1023);
      let start = this.places.get(key);
      if (start === undefined) {
        start = this.sums.length;
        this.places.set(key, start);
        this.sums.append(EMPTY);
        this.origins.push(height);
      }
      return start;
    });
    const [sums, origins] = [this.sums.values, this.origins.values];
    for (let row = 0; row < starts.length; row++) {
      const at = starts[row];
      const height = heights[row] - origins[at / EMPTY.length];
      sums[at + Sum.count]++;
      sums[at + Sum.east] += Math.round(UNITS_A_DEGREE * longitudeNear(longitudeDegrees[row], 180));
      sums[at + Sum.north] += Math.round(UNITS_A_DEGREE * latitudeDegrees[row]);
      sums[at + Sum.height] += height;
      sums[at + Sum.squares] += height * height;
      sums[at + Sum.variance] += Math.ceil(UNITS_A_METRE * sigmaMetres[row]) ** 2;
      sums[at + Sum.lowest] = Math.min(sums[at + Sum.lowest], height);
      sums[at + Sum.highest] = Math.max(sums[at + Sum.highest], height);
    }
    return this;
  }

  /** The squares' means, as passes. Their times only number them. */
  *passes(tally: Tally): Generator<Pass> {
    const squares = new Map<number, number>();
    const totals = new GrowingColumn();
    for (const key of Float64Array.from(this.places.keys()).sort()) {
      const { longitude, latitude, heightMetres, weight } = this.meanAt(this.places.get(key) as number, tally);
      const square = squareOf(longitude, latitude, KARIN.pixelMetres);
      if (!squares.has(square)) {
        squares.set(square, totals.length);
        totals.append([0, 0, 0, 0]);
      }
      const [own, at] = [totals.values, squares.get(square) as number];
      for (const [nth, value] of [1, longitude, latitude, heightMetres].entries()) own[at + nth] += weight * value;
    }
    const fields = { ...this.first, cycle: 0, number: 0, beam: STACK_BEAM, sigmaEstimated: false };
    const all = totals.values;
    for (let first = 0; first < squares.size; first += MOST_SAMPLES) {
      const samples = allocateSamples(Math.min(MOST_SAMPLES, squares.size - first));
      for (let row = 0, at = 4 * first; row < samples.rejection.length; row++, at += 4) {
        samples.timeSeconds[row] = first + row;
        samples.sigmaMetres[row] = all[at] ** -0.5;
        samples.longitudeDegrees[row] = all[at + 1] / all[at];
        samples.latitudeDegrees[row] = all[at + 2] / all[at];
        samples.heightMetres[row] = all[at + 3] / all[at];
      }
      yield passOf(fields, samples);
    }
  }

  private meanAt(
    at: number,
    tally: Tally,
  ): { longitude: number; latitude: number; heightMetres: number; weight: number } {
    const own = this.sums.values.subarray(at, at + EMPTY.length);
    let [count, total, squares] = [own[Sum.count], own[Sum.height], own[Sum.squares]];
    const variance = own[Sum.variance] / count;
    const middle = total / count;
    for (const extreme of [own[Sum.lowest], own[Sum.highest]].sort(
      (one, other) => Math.abs(other - middle) - Math.abs(one - middle),
    )) {
      const others = (total - extreme) / (count - 1);
      // One imagined pixel with twice the stated noise steadies the scatter of a few.
      const scatter = (squares - extreme ** 2 - (count - 1) * others ** 2 + 4 * variance) / (count - 1);
      if (
        count < 3 ||
        (extreme - others) ** 2 <= OUTLIER_SIGMAS ** 2 * Math.max(scatter, variance) * (count / (count - 1))
      )
        break;
      [count, total, squares] = [count - 1, total - extreme, squares - extreme ** 2];
      tally.reject(rejectionName(Rejection.disagrees));
    }
    return {
      longitude: own[Sum.east] / own[Sum.count] / UNITS_A_DEGREE,
      latitude: own[Sum.north] / own[Sum.count] / UNITS_A_DEGREE,
      heightMetres: (count * this.origins.values[at / EMPTY.length] + total) / count / UNITS_A_METRE,
      weight: (count * UNITS_A_METRE ** 2) / variance,
    };
  }
}
