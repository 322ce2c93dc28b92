import { RADIANS_PER_DEGREE } from "../../geodesy/sphere.js";
import type { GroundTrack } from "../../model/pass.js";
import { longitudeNear } from "../../model/region.js";
import { extent } from "../../numerics/statistics.js";
import { fitGroundTrack, unwrapped } from "../fit.js";
import type { CrossingFinder } from "./intersect.js";
import type { Path } from "./path.js";
import type { Crossing } from "./probe.js";

type Place = [longitudeDegrees: number, latitudeDegrees: number];

/** A pass's quadratic, and each of its samples' x. */
interface Curve extends GroundTrack {
  x: Float64Array;
  range: [number, number];
}

/**
 * The 1989 crossovers: where the passes' quadratics cross, within the range of both. The roots are bracketed between
 * samples and bisected, which also serves equal curvatures and north–south tracks. Every pair of passes is tried.
 */
export class QuadraticFinder implements CrossingFinder {
  private readonly curves: Curve[];

  constructor(readonly paths: readonly Path[]) {
    this.curves = paths.map(curveOf);
  }

  findCrossings(path: Path, wanted: (indexed: number) => boolean): Crossing[] {
    const found: Crossing[] = [];
    const curve = curveOf(path);
    const places = Array.from(curve.x, (x) => placeOn(curve, x));
    const { owned } = path;
    const segments = [...places.keys()].slice(0, -1).filter((first) => !owned || owned[first] || owned[first + 1]);
    for (const [indexed, other] of this.curves.entries()) {
      if (!wanted(indexed)) continue;
      let [last, after] = [-1, 0];
      for (const segment of segments) {
        const above = (segment === last ? after : offCurve(other, places[segment])) > 0;
        last = segment + 1;
        after = offCurve(other, places[last]);
        if (above === after > 0) continue;
        const xAt = (share: number): number => curve.x[segment] + share * (curve.x[segment + 1] - curve.x[segment]);
        let share = 0.5;
        for (let step = 0.25; step > 1e-12; step /= 2)
          share += offCurve(other, placeOn(curve, xAt(share))) > 0 === above ? step : -step;
        const place = placeOn(curve, xAt(share));
        const there = positionOf(other, coordinates(other, place)[0]);
        // The sign also changes half a world away, where longitude wraps.
        if (there === undefined || Math.abs(offCurve(other, place)) > 1e-6) continue;
        const [one, two] = [heading(curve, place), heading(other, place)];
        found.push({ indexed, there, here: segment + share, sine: Math.abs(Math.sin(one - two)), place });
      }
    }
    return found;
  }
}

/** A store crosses a pass with one partner at a time. */
const curves = new WeakMap<Path, Curve>();

function curveOf(path: Path): Curve {
  let curve = curves.get(path);
  if (curve) return curve;
  const { pass } = path;
  // Fitted again, since the samples may have changed after `fit`.
  const track = fitGroundTrack(pass);
  const x = track.along === "longitude" ? unwrapped(pass.longitudeDegrees) : pass.latitudeDegrees;
  curve = { ...track, x, range: extent(x) };
  curves.set(path, curve);
  return curve;
}

function yAt({ a, b, c, originDegrees }: Curve, x: number): number {
  return (a * (x - originDegrees) + b) * (x - originDegrees) + c;
}

function placeOn(curve: Curve, x: number): Place {
  return curve.along === "longitude" ? [x, yAt(curve, x)] : [yAt(curve, x), x];
}

/** A place as the curve's x and y. */
function coordinates(curve: Curve, [longitude, latitude]: Place): [number, number] {
  if (curve.along === "longitude") return [longitudeNear(longitude, curve.originDegrees), latitude];
  return [latitude, longitudeNear(longitude, curve.c)];
}

function offCurve(curve: Curve, place: Place): number {
  const [x, y] = coordinates(curve, place);
  return y - yAt(curve, x);
}

/** The sample before `at`, plus the share of the way to the next. Undefined beyond the pass's ends. */
function positionOf({ x, range }: Curve, at: number): number | undefined {
  if (at < range[0] || at > range[1]) return undefined;
  for (let row = 0; row + 1 < x.length; row++) {
    const share = (at - x[row]) / (x[row + 1] - x[row]);
    if (share >= 0 && share <= 1) return row + share;
  }
  return undefined;
}

function heading(curve: Curve, place: Place): number {
  const slope = 2 * curve.a * (coordinates(curve, place)[0] - curve.originDegrees) + curve.b;
  const cosine = Math.cos(place[1] * RADIANS_PER_DEGREE);
  return curve.along === "longitude" ? Math.atan2(slope, cosine) : Math.atan2(1, slope * cosine);
}
