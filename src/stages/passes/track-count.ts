import { EARTH_RADIUS_METRES, unitVector, unitVectors, type Vector } from "../../geodesy/sphere.js";
import { isSwath, type Pass } from "../../model/pass.js";
import { SAME_TRACK_METRES } from "../../model/track.js";
import { dot } from "../../numerics/statistics.js";

/** Two tracks are apart if no pass between them could be a repeat of both. */
const APART_METRES = 2 * SAME_TRACK_METRES;

/** The plane of a track is taken over this many samples to each side, so that rounded positions do not tip it. */
const PLANE_SAMPLES = 10;

/** Counts distinct ground tracks, however often each is flown, up to `enough` of them. */
export class TrackCounter {
  private readonly tracks: Float64Array[] = [];
  private hasSwath = false;

  constructor(private readonly enough: number) {}

  /** A swath is as good as any number of tracks. */
  get count(): number {
    return this.hasSwath ? this.enough : this.tracks.length;
  }

  /** Takes a pass of good samples. */
  add(pass: Pass): void {
    this.hasSwath ||= isSwath(pass);
    if (this.count >= this.enough || pass.timeSeconds.length < 2) return;
    const ends = [0, pass.timeSeconds.length - 1].map((row) =>
      unitVector(pass.longitudeDegrees[row], pass.latitudeDegrees[row]),
    );
    const known = this.tracks.findIndex((track) => ends.every((end) => sidewaysMetres(track, end) < APART_METRES));
    const vectors = unitVectors(pass.longitudeDegrees, pass.latitudeDegrees);
    if (known < 0) this.tracks.push(vectors);
    else if (vectors.length > this.tracks[known].length) this.tracks[known] = vectors;
  }
}

/** How far a point is to the side of a track, or of its continuation. */
function sidewaysMetres(track: Float64Array, point: Vector): number {
  const at = (sample: number): Float64Array => track.subarray(3 * sample, 3 * sample + 3);
  const count = track.length / 3;
  let nearest = 0;
  for (let sample = 1; sample < count; sample++) if (dot(point, at(sample)) > dot(point, at(nearest))) nearest = sample;
  const [a, b] = [at(Math.max(0, nearest - PLANE_SAMPLES)), at(Math.min(count - 1, nearest + PLANE_SAMPLES))];
  const normal = [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
  return (EARTH_RADIUS_METRES * Math.abs(dot(normal, point))) / Math.hypot(...normal);
}
