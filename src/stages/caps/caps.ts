/*
 * The caps stage sends each good sample to every block of grid nodes within the cap of it. The cap is the radius within
 * which samples serve a node. Once its output is sorted by block, collocate can work on one block at a time.
 *
 * It replaces the program SORT of TM-100730, which keys samples by single node and measures caps in flat degrees. Here
 * distances are arcs on the sphere.
 */

import * as z from "zod";
import { correlationDegrees } from "../../collocation/covariance-model/functions.js";
import { DataError } from "../../common/errors.js";
import { addToList } from "../../common/lists.js";
import type { Tally } from "../../common/tally.js";
import { arcDegrees, RADIANS_PER_DEGREE } from "../../geodesy/sphere.js";
import type { BlockPosition, CapLayout, CapSamples } from "../../model/caps.js";
import { type Covariance, detailOf } from "../../model/covariance.js";
import { columnLongitude, type GridLayout, layoutRegion, rowLatitude } from "../../model/grid.js";
import { heightsKind, isSwath, type Pass, selectSamples } from "../../model/pass.js";
import { formatRegion, longitudeNear } from "../../model/region.js";
import type { Shard } from "../../model/shard.js";
import { clamp } from "../../numerics/statistics.js";
import { ownsBlock } from "../merge/shards.js";
import { help } from "../options/schema.js";
import { DEFAULT_SPACING_DEGREES, gridOptions, spacingOrAuto } from "../options/shared.js";
import { noGoodSamples, requireSurface, usableSamples } from "../passes/usable.js";
import { Stack } from "./stack.js";

/** The grid of `caps`, whose spacing a covariance can choose. */
export const capGridOptions = gridOptions.extend({
  spacing: spacingOrAuto
    .default(DEFAULT_SPACING_DEGREES)
    .meta(help("DEGREES", "distance between grid nodes, or auto with --covariance")),
});

export const capOptions = z.object({
  cap: z
    .number()
    .positive()
    .max(20)
    .optional()
    .meta(help("DEGREES", "a node uses the samples within this distance (default: from the covariance)")),
  block: z
    .number()
    .int()
    .min(1)
    .max(64)
    .optional()
    .meta(help("N", "N × N nodes share their samples; 1 keys by node (default: about a cap wide)")),
});

/**
 * The default cap, in correlation distances. It is wide because gravity draws on heights much further away than the
 * geoid does. This number and the limits below are judgements.
 */
const CAP_DISTANCES = 5;

/**
 * However short the correlation, the cap must span the gap between one cycle's tracks, and the shortest wavelength of a
 * degree-360 reference.
 */
const LEAST_CAP_DEGREES = 1;
const LEAST_REACH_DEGREES = 0.25;
const MOST_CAP_DEGREES = 3;

/** The most samples in one cap line, which keeps it well under the limit on a line's length. */
const MOST_LINE_SAMPLES = 4096;

/** By default the cap is rounded to 0.05°, and a block is about 1.25 caps wide, or half that for swaths. */
export function capLayout(grid: GridLayout, options: z.output<typeof capOptions>, covariance?: Covariance): CapLayout {
  const distance = covariance ? correlationDegrees(covariance.table) : 0;
  const capDegrees =
    options.cap ?? clamp(Math.round(20 * CAP_DISTANCES * distance) / 20, LEAST_CAP_DEGREES, MOST_CAP_DEGREES);
  const blockDegrees = (1.25 * capDegrees) / (covariance ? detailOf(covariance) : 1);
  const blockNodes = options.block ?? clamp(Math.round(blockDegrees / grid.latitudeStepDegrees), 1, 32);
  const reachDegrees =
    options.cap ?? clamp(Math.max(distance, grid.latitudeStepDegrees), LEAST_REACH_DEGREES, capDegrees);
  return { grid, capDegrees, reachDegrees, blockNodes };
}

/** Sends each good sample to every block of nodes that lies within the cap of it, or to those of one shard. */
export async function* dealSamples(
  passes: AsyncIterable<Pass>,
  layout: CapLayout,
  tally: Tally,
  shard?: Shard,
): AsyncGenerator<CapSamples> {
  const kinds = new Map<string, Pass>();
  for await (const { pass, blocks } of placeSamples(passes, layout, tally)) {
    kinds.set(heightsKind(pass), pass);
    for (const [block, rows] of rowsByBlock(blocks)) {
      const position = { layout, ...blockPosition(layout, block) };
      if (!ownsBlock(shard, layout, position)) continue;
      for (let start = 0; start < rows.length; start += MOST_LINE_SAMPLES) {
        tally.count("linesOut");
        yield { ...selectSamples(pass, rows.slice(start, start + MOST_LINE_SAMPLES)), ...position };
      }
    }
  }
  // The parts of a grid must agree on what the heights are, so a shard is also told of those that miss its blocks.
  if (shard && [...kinds.keys()].some(Boolean)) {
    for (const pass of kinds.values()) yield { ...selectSamples(pass, []), layout, blockRow: 0, blockColumn: 0 };
  }
}

/** Turns each row's list of blocks into each block's list of rows. */
export function rowsByBlock(blocks: number[][]): Map<number, number[]> {
  const rows = new Map<number, number[]>();
  for (let row = 0; row < blocks.length; row++) for (const block of blocks[row]) addToList(rows, block, row);
  return rows;
}

export function blockPosition({ grid, blockNodes }: CapLayout, block: number): BlockPosition {
  const blockColumns = Math.ceil(grid.columns / blockNodes);
  return { blockRow: Math.floor(block / blockColumns), blockColumn: block % blockColumns };
}

/** The good samples of each pass that comes near the grid, and for each sample the blocks within the cap of it. */
export async function* placeSamples(
  passes: AsyncIterable<Pass>,
  layout: CapLayout,
  tally: Tally,
): AsyncGenerator<{ pass: Pass; blocks: number[][] }> {
  for await (const pass of usableAndStacked(passes, tally)) {
    const blocks: number[][] = [];
    let used = 0;
    for (let row = 0; row < pass.timeSeconds.length; row++) {
      blocks.push(blocksNear(layout, pass.longitudeDegrees[row], pass.latitudeDegrees[row]));
      if (blocks[row].length > 0) used++;
    }
    tally.count("samplesOut", used);
    tally.reject("beyond every cap", blocks.length - used);
    if (used > 0) yield { pass: { ...pass, geodyn: undefined }, blocks };
  }
  if (!tally.counts.samplesIn) throw noGoodSamples();
  if (!tally.counts.samplesOut) {
    throw new DataError(
      `none of the ${tally.counts.samplesIn} samples is in or near the region ${formatRegion(layoutRegion(layout.grid))}`,
    );
  }
}

/** The good samples of each track as it comes, and then the stack of the swaths. */
async function* usableAndStacked(passes: AsyncIterable<Pass>, tally: Tally): AsyncGenerator<Pass> {
  const stacks = new Map<string, Stack>();
  let first: Pass | undefined;
  for await (const given of passes) {
    const pass = usableSamples(given, tally);
    if (!pass) continue;
    first ??= pass;
    requireSurface(pass, first);
    if (isSwath(pass)) {
      const kind = `${pass.mission} ${heightsKind(pass)}`;
      stacks.set(kind, (stacks.get(kind) ?? new Stack(pass)).add(pass));
      tally.count("pixelsStacked", pass.rejection.length);
    } else yield pass;
  }
  for (const kind of [...stacks.keys()].sort()) yield* (stacks.get(kind) as Stack).passes(tally);
}

/** Adds to each node's count the pass's good samples within the cap of that node, whatever the layout's blocks. */
export function countWithinCaps(pass: Pass, layout: CapLayout, counts: Float64Array): void {
  const byNode = { ...layout, blockNodes: 1 };
  for (let row = 0; row < pass.rejection.length; row++) {
    if (pass.rejection[row] !== 0) continue;
    for (const node of blocksNear(byNode, pass.longitudeDegrees[row], pass.latitudeDegrees[row])) counts[node]++;
  }
}

/** The blocks whose rectangle of nodes comes within the cap of a point, each as row × block columns + column. */
export function blocksNear(layout: CapLayout, longitude: number, latitude: number): number[] {
  const { grid, capDegrees, blockNodes } = layout;
  const blockColumns = Math.ceil(grid.columns / blockNodes);
  const north = latitude - grid.southDegrees;
  const firstRow = firstBlock(north - capDegrees, grid.latitudeStepDegrees, blockNodes);
  const lastRow = lastBlock(north + capDegrees, grid.latitudeStepDegrees, blockNodes, grid.rows);
  const cosine = Math.cos(latitude * RADIANS_PER_DEGREE);
  const sine = Math.sin(capDegrees * RADIANS_PER_DEGREE) / cosine;
  // The flat distance is quick, and decides every point that is further than this from the cap's rim. Near a pole it is
  // too inexact to decide any.
  const flatError = sine < 0.2 ? (sine + 1e-6) * capDegrees : Number.POSITIVE_INFINITY;
  const halfWidth = sine < 1 ? Math.asin(sine) / RADIANS_PER_DEGREE : 180;
  const east = longitudeNear(longitude - grid.westDegrees, 180);
  const blocks: number[] = [];
  for (let turn = -360, next = 0; turn <= 360; turn += 360) {
    const first = firstBlock(east + turn - halfWidth, grid.longitudeStepDegrees, blockNodes);
    const last = lastBlock(east + turn + halfWidth, grid.longitudeStepDegrees, blockNodes, grid.columns);
    for (let column = Math.max(first, next); column <= last; next = ++column) {
      const west = columnLongitude(grid, column * blockNodes);
      const farEast = columnLongitude(grid, Math.min((column + 1) * blockNodes, grid.columns) - 1);
      const nearLongitude = clamp(longitudeNear(longitude, (west + farEast) / 2), west, farEast);
      const aside = longitudeNear(longitude - nearLongitude, 0) * cosine;
      for (let row = firstRow; row <= lastRow; row++) {
        const south = rowLatitude(grid, row * blockNodes);
        const farNorth = rowLatitude(grid, Math.min((row + 1) * blockNodes, grid.rows) - 1);
        const flat = Math.sqrt(aside * aside + (latitude - clamp(latitude, south, farNorth)) ** 2);
        const near =
          Math.abs(flat - capDegrees) > flatError
            ? flat < capDegrees
            : arcToMeridian(longitude - nearLongitude, latitude, south, farNorth) <= capDegrees;
        if (near) blocks.push(row * blockColumns + column);
      }
    }
  }
  return blocks;
}

/** Along one axis, the block of the first node at or beyond a distance from the grid's edge. */
function firstBlock(degrees: number, stepDegrees: number, blockNodes: number): number {
  return Math.floor(Math.max(0, Math.ceil(degrees / stepDegrees - 1e-9)) / blockNodes);
}

function lastBlock(degrees: number, stepDegrees: number, blockNodes: number, nodes: number): number {
  return Math.floor(Math.min(nodes - 1, Math.floor(degrees / stepDegrees + 1e-9)) / blockNodes);
}

/**
 * The arc in degrees from a point to a meridian between two latitudes. The meridian's nearest point lies poleward of
 * it.
 */
function arcToMeridian(eastDegrees: number, latitude: number, south: number, north: number): number {
  const across = Math.cos(eastDegrees * RADIANS_PER_DEGREE);
  const foot = Math.atan2(Math.tan(latitude * RADIANS_PER_DEGREE), across) / RADIANS_PER_DEGREE;
  return arcDegrees(eastDegrees, latitude, 0, clamp(foot, south, north));
}
