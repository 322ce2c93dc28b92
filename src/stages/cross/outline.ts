/*
 * An outline tells that a pass cannot cross another, without its samples. It is ten numbers: the unit vectors of the
 * pass's two ends, the pole of the great circle through them, and how far the pass strays from that circle's plane.
 */

const [START, END, POLE, WIDTH] = [0, 3, 6, 9];

/** A pass that strays further, or past its own ends, gets an outline that rules nothing out. */
const WIDEST = 0.2;

/** Covers the shortening of a vector that is projected on the plane, and of a chord against its arc. */
const MARGIN = 1.05;

export function outlineOf(vectors: Float64Array): Float64Array {
  const outline = new Float64Array(WIDTH + 1);
  const [start, end] = [vectors.subarray(0, 3), vectors.subarray(-3)];
  const normal = crossProduct(start, end);
  const length = Math.hypot(normal[0], normal[1], normal[2]);
  const pole = normal.map((part) => part / length);
  const width = widthOf(vectors, pole, crossProduct(pole, start), crossProduct(end, pole));
  if (!(length > 1e-6 && width <= WIDEST)) return outline;
  outline.set(start, START);
  outline.set(end, END);
  outline.set(pole, POLE);
  outline[WIDTH] = width;
  return outline;
}

/** A point lies between the ends if it is on the positive side of both `onward` and `backward`. */
function widthOf(vectors: Float64Array, pole: Float64Array, onward: Float64Array, backward: Float64Array): number {
  let width = 0;
  for (let at = 0; at < vectors.length; at += 3) {
    const between = dot(onward, 0, vectors, at) >= -1e-10 && dot(backward, 0, vectors, at) >= -1e-10;
    width = Math.max(width, between ? Math.abs(dot(pole, 0, vectors, at)) : 1);
  }
  return width;
}

/** False only if the segments of two passes cannot cross. */
export function mayCross(one: Float64Array, other: Float64Array): boolean {
  const reach = MARGIN * (one[WIDTH] + other[WIDTH]) + 1e-7;
  return reachesPlane(one, other, reach) && reachesPlane(other, one, reach);
}

function reachesPlane(one: Float64Array, other: Float64Array, reach: number): boolean {
  const [start, end] = [dot(other, POLE, one, START), dot(other, POLE, one, END)];
  return (start <= reach || end <= reach) && (start >= -reach || end >= -reach);
}

function dot(one: Float64Array, at: number, other: Float64Array, otherAt: number): number {
  return one[at] * other[otherAt] + one[at + 1] * other[otherAt + 1] + one[at + 2] * other[otherAt + 2];
}

function crossProduct(a: Float64Array, b: Float64Array): Float64Array {
  return Float64Array.of(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]);
}
