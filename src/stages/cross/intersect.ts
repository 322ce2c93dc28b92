import Flatbush from "flatbush";
import { type Path, RUN_FIELDS } from "./path.js";

/** A position, there on the indexed path or here on the other, is a sample's index plus the share of the way to the next. */
export interface Crossing {
  indexed: number;
  there: number;
  here: number;
  /** Of the angle between the tracks. */
  sine: number;
  /** Longitude and latitude, where they are not those of the position. */
  place?: [number, number];
}

export type CrossingListener = (crossing: Crossing) => void;

export interface CrossingFinder {
  readonly paths: readonly Path[];
  /** Reports each crossing of `path` with the indexed paths for which `wanted` holds. */
  findCrossings(path: Path, wanted: (indexed: number) => boolean, listener: CrossingListener): void;
}

/** Building the index costs as much as about this many searches without it. */
const MOST_UNINDEXED_SEARCHES = 8;

/** A spatial index of paths, which finds where another path crosses them on the sphere. */
export class PathIndex implements CrossingFinder {
  private readonly boxes?: Flatbush;
  /** For each box: its path, and its first and last sample. */
  private readonly owners?: Int32Array;

  /** `searches` is how many paths will be crossed with these. */
  constructor(
    readonly paths: readonly Path[],
    searches = Number.POSITIVE_INFINITY,
  ) {
    const count = paths.reduce((total, path) => total + path.runs.length / RUN_FIELDS, 0);
    if (count === 0 || searches <= MOST_UNINDEXED_SEARCHES) return;
    this.owners = new Int32Array(3 * count);
    this.boxes = new Flatbush(count);
    for (const [index, { runs }] of paths.entries()) {
      for (let at = 0; at < runs.length; at += RUN_FIELDS) {
        const box = this.boxes.add(runs[at + 2], runs[at + 3], runs[at + 4], runs[at + 5]);
        this.owners[3 * box] = index;
        this.owners[3 * box + 1] = runs[at];
        this.owners[3 * box + 2] = runs[at + 1];
      }
    }
    this.boxes.finish();
  }

  findCrossings(path: Path, wanted: (indexed: number) => boolean, listener: CrossingListener): void {
    const { boxes, owners, paths } = this;
    const { runs, vectors } = path;
    const scanned = boxes ? [] : [...paths.keys()].filter(wanted);
    for (let at = 0; at < runs.length; at += RUN_FIELDS) {
      const [first, last] = [runs[at], runs[at + 1]];
      const planes = planesOf(vectors, first, last);
      const band = bandOf(vectors, first, last);
      const cross: RunVisitor = (indexed, otherFirst, otherLast) => {
        const there = paths[indexed].vectors;
        if (meetsBand(band, there, otherFirst, otherLast))
          crossRuns(vectors, first, last, planes, there, otherFirst, otherLast, indexed, listener);
      };
      if (!boxes || !owners) {
        scanRuns(paths, scanned, runs, at, cross);
        continue;
      }
      const test = (box: number): boolean => {
        if (wanted(owners[3 * box])) cross(owners[3 * box], owners[3 * box + 1], owners[3 * box + 2]);
        return false;
      };
      for (let turn = -360; turn <= 360; turn += 360) {
        const [west, east] = [runs[at + 2] + turn, runs[at + 4] + turn];
        if (west <= boxes.maxX && east >= boxes.minX) boxes.search(west, runs[at + 3], east, runs[at + 5], test);
      }
    }
  }
}

type RunVisitor = (indexed: number, first: number, last: number) => void;

/** Visits each run of the `scanned` paths whose box meets that of the run at `at`. */
function scanRuns(paths: readonly Path[], scanned: number[], own: Float64Array, at: number, visit: RunVisitor): void {
  const west = own[at + 2];
  const south = own[at + 3];
  const east = own[at + 4];
  const north = own[at + 5];
  for (let place = 0; place < scanned.length; place++) {
    const { runs } = paths[scanned[place]];
    for (let other = 0; other < runs.length; other += RUN_FIELDS) {
      if (runs[other + 3] > north || runs[other + 5] < south) continue;
      for (let turn = -360; turn <= 360; turn += 360) {
        if (west + turn <= runs[other + 4] && east + turn >= runs[other + 2])
          visit(scanned[place], runs[other], runs[other + 1]);
      }
    }
  }
}

/** The plane through a run's ends, as a normal, and how far the run strays from it. */
interface Band {
  x: number;
  y: number;
  z: number;
  width: number;
}

function bandOf(vectors: Float64Array, first: number, last: number): Band {
  const [a, b] = [3 * first, 3 * last];
  const x = vectors[a + 1] * vectors[b + 2] - vectors[a + 2] * vectors[b + 1];
  const y = vectors[a + 2] * vectors[b] - vectors[a] * vectors[b + 2];
  const z = vectors[a] * vectors[b + 1] - vectors[a + 1] * vectors[b];
  let width = 0;
  for (let at = a; at <= b; at += 3)
    width = Math.max(width, Math.abs(x * vectors[at] + y * vectors[at + 1] + z * vectors[at + 2]));
  return { x, y, z, width: 1.01 * width + 1e-9 };
}

/** Most runs whose boxes meet are side by side, and this rules them out at a sixth of the cost. */
function meetsBand({ x, y, z, width }: Band, vectors: Float64Array, first: number, last: number): boolean {
  let above = false;
  let below = false;
  for (let at = 3 * first; at <= 3 * last; at += 3) {
    const side = x * vectors[at] + y * vectors[at + 1] + z * vectors[at + 2];
    above ||= side >= -width;
    below ||= side <= width;
  }
  return above && below;
}

/** The normal of each segment's plane. */
function planesOf(vectors: Float64Array, first: number, last: number): number[] {
  const planes: number[] = [];
  for (let at = 3 * first; at < 3 * last; at += 3) {
    const [x, y, z] = [vectors[at], vectors[at + 1], vectors[at + 2]];
    const [stepX, stepY, stepZ] = [vectors[at + 3] - x, vectors[at + 4] - y, vectors[at + 5] - z];
    planes.push(y * stepZ - z * stepY, z * stepX - x * stepZ, x * stepY - y * stepX);
  }
  return planes;
}

/** Crossings this near a sample, as a share of the segment, are taken twice and then merged, so that none is lost. */
export const SHARE_SLACK = 1e-7;

/** Two segments cross where the ends of each lie on opposite sides of the other's plane. */
function crossRuns(
  here: Float64Array,
  first: number,
  last: number,
  planes: number[],
  there: Float64Array,
  otherFirst: number,
  otherLast: number,
  indexed: number,
  listener: CrossingListener,
): void {
  for (let segment = first; segment < last; segment++) {
    const normalX = planes[3 * (segment - first)];
    const normalY = planes[3 * (segment - first) + 1];
    const normalZ = planes[3 * (segment - first) + 2];
    let at = 3 * otherFirst;
    let after = normalX * there[at] + normalY * there[at + 1] + normalZ * there[at + 2];
    for (let other = otherFirst; other < otherLast; other++, at += 3) {
      const before = after;
      after = normalX * there[at + 3] + normalY * there[at + 4] + normalZ * there[at + 5];
      const fall = before - after;
      if (before * after > SHARE_SLACK * fall * fall) continue;
      const stepX = there[at + 3] - there[at];
      const stepY = there[at + 4] - there[at + 1];
      const stepZ = there[at + 5] - there[at + 2];
      const otherX = there[at + 1] * stepZ - there[at + 2] * stepY;
      const otherY = there[at + 2] * stepX - there[at] * stepZ;
      const otherZ = there[at] * stepY - there[at + 1] * stepX;
      const own = 3 * segment;
      const start = otherX * here[own] + otherY * here[own + 1] + otherZ * here[own + 2];
      const end = otherX * here[own + 3] + otherY * here[own + 4] + otherZ * here[own + 5];
      const share = start / (start - end);
      if (!(share >= -SHARE_SLACK && share <= 1 + SHARE_SLACK)) continue;
      const lengths = (normalX ** 2 + normalY ** 2 + normalZ ** 2) * (stepX ** 2 + stepY ** 2 + stepZ ** 2);
      const sine = Math.abs(fall) / Math.sqrt(lengths);
      // Segments on one great circle overlap, and do not cross.
      if (sine > 1e-7)
        listener({ indexed, there: other + withinSegment(before / fall), here: segment + withinSegment(share), sine });
    }
  }
}

function withinSegment(share: number): number {
  return Math.min(1, Math.max(0, share));
}
