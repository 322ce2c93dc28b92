import { allocateNumbers } from "../../common/pool.js";
import { RADIANS_PER_DEGREE, unitVectors } from "../../geodesy/sphere.js";
import type { Track } from "../../model/crossover.js";
import { isSwath, type Pass } from "../../model/pass.js";
import { longitudeNear } from "../../model/region.js";
import { medianInPlace } from "../../numerics/statistics.js";

/** Segments are indexed in runs of this many, which needs fewer boxes while each box still hugs its track. */
const RUN_SEGMENTS = 6;

/** The longest segment that is searched, on the unit sphere: 320 km. Across a longer gap the track is not known. */
const LONGEST_CHORD = 0.05;

/** A pass's good samples as a chain of great-circle segments. */
export interface Path {
  track: Track;
  pass: Pass;
  /** x, y, z of each sample. */
  vectors: Float64Array;
  /** The usual distance between samples, on the unit sphere. */
  usualChord: number;
  /** The runs of segments, each as the fields of `Run`. */
  runs: Float64Array;
  /** In a shard, this is 1 for each sample whose crossings the shard owns. */
  owned?: Uint8Array;
  /** The height at a position by cubic spline, once it has been needed. */
  spline?: (position: number) => number;
}

/** Where a run's fields lie: its first and last sample, and its bounding box in degrees. */
export const Run = { first: 0, last: 1, west: 2, south: 3, east: 4, north: 5 } as const;
export const RUN_FIELDS = Object.keys(Run).length;

export function pathOf(track: Track, pass: Pass): Path {
  const vectors = unitVectors(pass.longitudeDegrees, pass.latitudeDegrees);
  // A swath has no segments, and so crosses nothing.
  if (isSwath(pass)) return { track, pass, vectors, usualChord: 0, runs: new Float64Array(0) };
  const chords = chordsOf(vectors);
  const runs = runsOf(pass, chords);
  return { track, pass, vectors, usualChord: usualOf(chords), runs };
}

function chordsOf(vectors: Float64Array): Float64Array {
  const chords = allocateNumbers(vectors.length / 3 - 1);
  for (let segment = 0; segment < chords.length; segment++) chords[segment] = chordAt(vectors, segment);
  return chords;
}

function runsOf(pass: Pass, chords: Float64Array): Float64Array {
  const runs: number[] = [];
  for (let first = 0; first < chords.length; ) {
    let last = first;
    let longest = 0;
    while (last < chords.length && last - first < RUN_SEGMENTS && chords[last] <= LONGEST_CHORD) {
      longest = Math.max(longest, chords[last++]);
    }
    if (last > first) addRun(runs, pass, first, last, longest);
    first = Math.max(last, first + 1);
  }
  return new Float64Array(runs);
}

/** The usual step is the lower quartile, since on a coast half of a pass's steps may be gaps. One step shows nothing usual. */
function usualOf(chords: Float64Array): number {
  if (chords.length < 2) return 0;
  medianInPlace(chords, chords.length);
  return medianInPlace(chords, chords.length >> 1);
}

/** The length of the segment that starts at sample `segment`. */
export function chordAt(vectors: Float64Array, segment: number): number {
  const at = 3 * segment;
  const x = vectors[at + 3] - vectors[at];
  const y = vectors[at + 4] - vectors[at + 1];
  const z = vectors[at + 5] - vectors[at + 2];
  return Math.sqrt(x * x + y * y + z * z);
}

/** A run's box starts within ±180°, and may reach past it. */
function addRun(runs: number[], pass: Pass, first: number, last: number, longestChord: number): void {
  let longitude = longitudeNear(pass.longitudeDegrees[first], 0);
  let west = longitude;
  let east = longitude;
  let south = 90;
  let north = -90;
  for (let row = first; row <= last; row++) {
    longitude = longitudeNear(pass.longitudeDegrees[row], longitude);
    west = Math.min(west, longitude);
    east = Math.max(east, longitude);
    south = Math.min(south, pass.latitudeDegrees[row]);
    north = Math.max(north, pass.latitudeDegrees[row]);
  }
  // A great circle bulges towards the pole by about length² tan(latitude) / 8, and never by more than its length.
  const tangent = Math.tan(Math.max(north, -south) * RADIANS_PER_DEGREE);
  const margin = (longestChord * Math.min(1, (longestChord * tangent) / 4)) / RADIANS_PER_DEGREE + 1e-9;
  runs.push(first, last, west - 1e-9, south - margin, east + 1e-9, north + margin);
}
