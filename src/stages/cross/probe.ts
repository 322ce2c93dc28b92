import { allocateNumbers } from "../../common/pool.js";
import { blocksOf, type Path, RUN_FIELDS } from "./path.js";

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

/** Crossings this near a sample, as a share of the segment, are taken twice and then merged, so that none is lost. */
const SHARE_SLACK = 1e-7;

/** The normal of the plane through a run's ends, and how far the run strays from that plane. */
const BAND_FIELDS = 4;

/** A path that is being crossed with others on the sphere, and the crossings so far. */
export class Probe {
  readonly found: Crossing[] = [];
  private readonly bands: Float64Array;

  constructor(private readonly path: Path) {
    this.bands = path.bands ??= bandsOf(path.vectors, path.runs);
  }

  /** Crosses it with the whole of another path. */
  crossPath(indexed: number, other: Path): void {
    const blocks = blocksOf(this.path);
    const otherBlocks = blocksOf(other);
    for (let there = 0; there < otherBlocks.length; there += RUN_FIELDS) {
      let at = nextMeeting(blocks, 0, blocks.length, otherBlocks, there);
      for (; at >= 0; at = nextMeeting(blocks, at + RUN_FIELDS, blocks.length, otherBlocks, there))
        this.crossBlock(
          blocks[at] | 0,
          blocks[at + 1] | 0,
          indexed,
          other,
          otherBlocks[there] | 0,
          otherBlocks[there + 1] | 0,
        );
    }
  }

  /** Crosses one of its runs with the samples from `otherFirst` to `otherLast` of another path. */
  crossRun(run: number, indexed: number, there: Float64Array, otherFirst: number, otherLast: number): void {
    if (!meetsBand(this.bands, BAND_FIELDS * run, there, otherFirst, otherLast)) return;
    const { runs, vectors } = this.path;
    const last = runs[RUN_FIELDS * run + 1];
    for (let segment = runs[RUN_FIELDS * run] | 0; segment < last; segment++)
      crossSegment(vectors, segment, there, otherFirst, otherLast, indexed, this.found);
  }

  private crossBlock(
    start: number,
    end: number,
    indexed: number,
    other: Path,
    otherStart: number,
    otherEnd: number,
  ): void {
    const { runs } = this.path;
    for (let there = otherStart; there < otherEnd; there += RUN_FIELDS) {
      let at = nextMeeting(runs, start, end, other.runs, there);
      for (; at >= 0; at = nextMeeting(runs, at + RUN_FIELDS, end, other.runs, there))
        this.crossRun(at / RUN_FIELDS, indexed, other.vectors, other.runs[there] | 0, other.runs[there + 1] | 0);
    }
  }
}

/** Of the runs or blocks from `start` to `end`, where the first lies whose box meets the other's, or -1. */
function nextMeeting(boxes: Float64Array, start: number, end: number, others: Float64Array, other: number): number {
  const south = others[other + 3];
  const north = others[other + 5];
  for (let at = start; at < end; at += RUN_FIELDS) {
    if (boxes[at + 3] > north || boxes[at + 5] < south) continue;
    for (let turn = -360; turn <= 360; turn += 360)
      if (boxes[at + 2] + turn <= others[other + 4] && boxes[at + 4] + turn >= others[other + 2]) return at;
  }
  return -1;
}

function bandsOf(vectors: Float64Array, runs: Float64Array): Float64Array {
  const bands = allocateNumbers((BAND_FIELDS * runs.length) / RUN_FIELDS);
  for (let run = 0, band = 0; run < runs.length; run += RUN_FIELDS, band += BAND_FIELDS) {
    const a = 3 * (runs[run] | 0);
    const b = 3 * (runs[run + 1] | 0);
    const x = vectors[a + 1] * vectors[b + 2] - vectors[a + 2] * vectors[b + 1];
    const y = vectors[a + 2] * vectors[b] - vectors[a] * vectors[b + 2];
    const z = vectors[a] * vectors[b + 1] - vectors[a + 1] * vectors[b];
    let width = 0;
    for (let at = a; at <= b; at += 3)
      width = Math.max(width, Math.abs(x * vectors[at] + y * vectors[at + 1] + z * vectors[at + 2]));
    bands[band] = x;
    bands[band + 1] = y;
    bands[band + 2] = z;
    bands[band + 3] = 1.01 * width + 1e-9;
  }
  return bands;
}

/** Most runs whose boxes meet are side by side, and this rules them out at a sixth of the cost. */
function meetsBand(bands: Float64Array, band: number, vectors: Float64Array, first: number, last: number): boolean {
  const x = bands[band];
  const y = bands[band + 1];
  const z = bands[band + 2];
  const width = bands[band + 3];
  let above = false;
  let below = false;
  for (let at = 3 * first; at <= 3 * last; at += 3) {
    const side = x * vectors[at] + y * vectors[at + 1] + z * vectors[at + 2];
    above ||= side >= -width;
    below ||= side <= width;
  }
  return above && below;
}

/** Two segments cross where the ends of each lie on opposite sides of the other's plane. */
function crossSegment(
  here: Float64Array,
  segment: number,
  there: Float64Array,
  otherFirst: number,
  otherLast: number,
  indexed: number,
  found: Crossing[],
): void {
  const own = 3 * segment;
  const x = here[own];
  const y = here[own + 1];
  const z = here[own + 2];
  const normalX = y * (here[own + 5] - z) - z * (here[own + 4] - y);
  const normalY = z * (here[own + 3] - x) - x * (here[own + 5] - z);
  const normalZ = x * (here[own + 4] - y) - y * (here[own + 3] - x);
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
    const start = otherX * x + otherY * y + otherZ * z;
    const end = otherX * here[own + 3] + otherY * here[own + 4] + otherZ * here[own + 5];
    const share = start / (start - end);
    if (!(share >= -SHARE_SLACK && share <= 1 + SHARE_SLACK)) continue;
    const lengths = (normalX ** 2 + normalY ** 2 + normalZ ** 2) * (stepX ** 2 + stepY ** 2 + stepZ ** 2);
    const sine = Math.abs(fall) / Math.sqrt(lengths);
    // Segments on one great circle overlap, and do not cross.
    if (sine > 1e-7)
      found.push({ indexed, there: other + withinSegment(before / fall), here: segment + withinSegment(share), sine });
  }
}

function withinSegment(share: number): number {
  return Math.min(1, Math.max(0, share));
}
