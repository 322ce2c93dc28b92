import { type Path, Run } from "./path.js";

/**
 * Where two paths cross. `there` is on the indexed path and `here` on the other. Each is a sample's index plus the share
 * of the way to the next sample.
 */
export interface Crossing {
  indexed: number;
  there: number;
  here: number;
  /** The sine of the angle between the tracks. */
  sine: number;
  /** Given where the crossing does not lie on the sampled track, as with quadratics. */
  lonLat?: [longitudeDegrees: number, latitudeDegrees: number];
}

/** Crossings this near a sample, as a share of the segment, are taken twice and then merged, so that none is lost. */
const SHARE_SLACK = 1e-7;

/** A run of segments, the normal x, y, z of the plane through its ends, and how far the run strays from that plane. */
export interface Slab {
  vectors: Float64Array;
  first: number;
  last: number;
  x: number;
  y: number;
  z: number;
  width: number;
}

export function slabOf({ vectors, runs }: Path, run: number): Slab {
  const [first, last] = [runs[run + Run.first] | 0, runs[run + Run.last] | 0];
  const [a, b] = [3 * first, 3 * last];
  const x = vectors[a + 1] * vectors[b + 2] - vectors[a + 2] * vectors[b + 1];
  const y = vectors[a + 2] * vectors[b] - vectors[a] * vectors[b + 2];
  const z = vectors[a] * vectors[b + 1] - vectors[a + 1] * vectors[b];
  let width = 0;
  for (let at = a; at <= b; at += 3)
    width = Math.max(width, Math.abs(x * vectors[at] + y * vectors[at + 1] + z * vectors[at + 2]));
  return { vectors, first, last, x, y, z, width: 1.01 * width + 1e-9 };
}

/** Adds to `found` the crossings of the slab's run with one run of an indexed path. */
export function crossRuns(slab: Slab, indexed: number, other: Path, run: number, found: Crossing[]): void {
  const first = other.runs[run + Run.first] | 0;
  const last = other.runs[run + Run.last] | 0;
  if (!meetsSlab(slab, other.vectors, first, last)) return;
  for (let segment = slab.first; segment < slab.last; segment++)
    crossSegment(slab.vectors, segment, other.vectors, first, last, indexed, found);
}

/** Most runs whose boxes meet lie side by side, and this test rules them out at a sixth of the cost. */
function meetsSlab({ x, y, z, width }: Slab, vectors: Float64Array, first: number, last: number): boolean {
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
