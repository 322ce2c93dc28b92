/*
 * Cross-validation across gaps. A repeat pass predicts its twin and proves nothing about the water between the tracks,
 * so these checks leave out everything along a stretch of ground track, or everything in an area. They need no second
 * factorisation: with Q the part of C⁻¹ among the rows left out, their misses are Q⁻¹ (C⁻¹ h), with covariance Q⁻¹.
 */

import { inverse, Matrix } from "ml-matrix";
import type { Observations } from "../../collocation/observations.js";
import type { CheckSums } from "../../collocation/validation-sums.js";
import { chordOfArc, METRES_PER_DEGREE, positionAt } from "../../geodesy/sphere.js";
import { type BlockPosition, blockBounds, type CapLayout } from "../../model/caps.js";
import { type LeftOut, layoutRegion } from "../../model/grid.js";
import { regionContains } from "../../model/region.js";
import { SAME_TRACK_METRES } from "../../model/track.js";
import type { CholeskySystem } from "../../numerics/kernel.js";
import { mixBits } from "../../numerics/random.js";
import { clamp, dot } from "../../numerics/statistics.js";
import type { BlockRoughness } from "./block-roughness.js";

/** The observations of one gap, nearest to its middle first. */
export interface Gap {
  leftOut: LeftOut;
  rows: number[];
}

/** A grid gets about this many gaps of each kind, and a block one of each at least. Each row costs as much as half a node. */
const GRID_GAPS = 24;
const MOST_BLOCK_GAPS = 6;
const MOST_GAP_ROWS = 24;

/** A track is left out with a margin, so that none of its repeats stays to predict it. */
const STRIP_METRES = 1.2 * SAME_TRACK_METRES;

/** An area has a radius of this many correlation distances, unless it would hold too many observations. */
const AREA_DISTANCES = 1.5;

const PART_NAMES = [
  ["south-west", "south", "south-east"],
  ["west", "middle", "east"],
  ["north-west", "north", "north-east"],
];

/** Which ninth of the region a block's middle lies in. */
export function partOfRegion(layout: CapLayout, block: BlockPosition): string {
  const [whole, own] = [layoutRegion(layout.grid), blockBounds(layout, block)];
  const third = (middle: number, from: number, to: number): number =>
    clamp(Math.floor((3 * (middle - from)) / (to - from)), 0, 2);
  return PART_NAMES[third((own.south + own.north) / 2, whole.south, whole.north)][
    third((own.west + own.east) / 2, whole.west, whole.east)
  ];
}

/** Gaps about observations among the block's nodes. The choice depends on the block alone, so shards and threads agree. */
export function chooseGaps(
  layout: CapLayout,
  block: BlockPosition,
  observations: Observations,
  correlationDegrees: number,
  passCount = 0,
): Gap[] {
  const { grid, blockNodes } = layout;
  const { count, vectors, termStarts, termPasses } = observations;
  const vectorOf = (row: number): [number, number, number] => [
    vectors[3 * row],
    vectors[3 * row + 1],
    vectors[3 * row + 2],
  ];
  const chord = (one: number, other: number): number =>
    Math.hypot(...vectorOf(one).map((part, axis) => part - vectors[3 * other + axis]));
  const all = [...Array(count).keys()];
  const bounds = blockBounds(layout, block);
  const inside = all.filter((row) => regionContains(bounds, ...positionAt(vectors, row)));
  const blocks = Math.ceil(grid.columns / blockNodes) * Math.ceil(grid.rows / blockNodes);
  const gapCount = Math.min(inside.length, clamp(Math.round(GRID_GAPS / blocks), 1, MOST_BLOCK_GAPS));

  return Array.from({ length: gapCount }, (_, nth): Gap[] => {
    const middle =
      inside[mixBits(1 + nth + MOST_BLOCK_GAPS * (block.blockRow * grid.columns + block.blockColumn)) % inside.length];
    const chords = all.map((row) => chord(row, middle));
    const nearest = all.toSorted((one, other) => chords[one] - chords[other]);
    const area = nearest.filter((row) => chords[row] <= chordOfArc(AREA_DISTANCES * correlationDegrees));
    const gaps: Gap[] = [{ leftOut: "areas", rows: area }];
    // Only a solution tells the passes apart. The stack of the swaths is numbered after them, and is no track.
    if (termStarts[middle + 1] > termStarts[middle] && termPasses[termStarts[middle + 1] - 1] < passCount) {
      const pass = termPasses[termStarts[middle]];
      const own = nearest
        .filter((row) => termPasses.subarray(termStarts[row], termStarts[row + 1]).includes(pass))
        .slice(0, MOST_GAP_ROWS);
      const [a, b] = [vectorOf(middle), vectorOf(own[own.length - 1])];
      const pole = [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
      const width = chordOfArc(STRIP_METRES / METRES_PER_DEGREE) * Math.hypot(...pole);
      gaps.push({
        leftOut: "tracks",
        rows: nearest.filter((row) => own.includes(row) || Math.abs(dot(pole, vectorOf(row))) < width),
      });
    }
    return gaps.map(({ leftOut, rows }) => ({ leftOut, rows: rows.slice(0, Math.min(MOST_GAP_ROWS, count >> 1)) }));
  })
    .flat()
    .filter(({ rows }) => rows.length > 0);
}

/**
 * Scores the half of each gap that is furthest from its edges. Below C, the system has the residuals at `heights`, and
 * two rows further on a unit row for each row of the gaps. `factorsAt` gives what misfit.ts puts on the errors.
 */
export function checkGaps(
  system: CholeskySystem,
  heights: number,
  gaps: Gap[],
  { vectors, residualMetres }: Observations,
  roughness: BlockRoughness,
  factorsAt: (vectors: Float64Array) => Float64Array,
): Omit<CheckSums, "part">[] {
  let first = heights + 2;
  return gaps.map(({ leftOut, rows }) => {
    const units = rows.map(() => first++);
    const covariance = inverse(new Matrix(units.map((one) => units.map((other) => system.dot(one, other)))));
    const weighted = units.map((unit) => system.dot(unit, heights));
    const [factor] = factorsAt(vectors.subarray(3 * rows[0], 3 * rows[0] + 3));
    const sums = { leftOut, samples: Math.ceil(rows.length / 2), missSquares: 0, residualSquares: 0, scoreSquares: 0 };
    for (let nth = 0; nth < sums.samples; nth++) {
      const square = (roughness.scale * dot(covariance.getRow(nth), weighted)) ** 2;
      sums.missSquares += square;
      sums.residualSquares += (roughness.scale * residualMetres[rows[nth]]) ** 2;
      sums.scoreSquares += square / (covariance.get(nth, nth) * (factor * roughness.scaleAt(vectors, rows[nth])) ** 2);
    }
    return sums;
  });
}
