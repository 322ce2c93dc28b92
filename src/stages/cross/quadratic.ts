import { RADIANS_PER_DEGREE } from "../../geodesy/sphere.js";
import { type GroundTrack, isSwath } from "../../model/pass.js";
import { longitudeNear } from "../../model/region.js";
import { extent, mean } from "../../numerics/statistics.js";
import { fitGroundTrack, unwrapped } from "../fit.js";
import type { CrossingFinder } from "./intersect.js";
import type { Path } from "./path.js";
import type { Crossing } from "./segments.js";

type LonLat = [longitudeDegrees: number, latitudeDegrees: number];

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
    if (isSwath(path.pass)) return found;
    const curve = curveOf(path);
    const points = Array.from(curve.x, (x) => pointOn(curve, x));
    const { owned } = path;
    const segments = [...points.keys()].slice(0, -1).filter((first) => !owned || owned[first] || owned[first + 1]);
    for (const [indexed, other] of this.curves.entries()) {
      if (!wanted(indexed) || isSwath(this.paths[indexed].pass)) continue;
      let [last, after] = [-1, 0];
      for (const segment of segments) {
        const above = (segment === last ? after : offCurve(other, points[segment])) > 0;
        last = segment + 1;
        after = offCurve(other, points[last]);
        if (above === after > 0) continue;
        const xAt = (share: number): number => curve.x[segment] + share * (curve.x[segment + 1] - curve.x[segment]);
        let share = 0.5;
        for (let step = 0.25; step > 1e-12; step /= 2)
          share += offCurve(other, pointOn(curve, xAt(share))) > 0 === above ? step : -step;
        const lonLat = pointOn(curve, xAt(share));
        const there = positionOf(other, coordinates(other, lonLat)[0]);
        // The sign also changes half a world away, where longitude wraps.
        if (there === undefined || Math.abs(offCurve(other, lonLat)) > 1e-6) continue;
        const [one, two] = [heading(curve, lonLat), heading(other, lonLat)];
        found.push({ indexed, there, here: segment + share, sine: Math.abs(Math.sin(one - two)), lonLat });
      }
    }
    return found;
  }
}

/** The quadratic is the one that `fit` made. Only a pass that has not been through `fit` is fitted here. */
function curveOf({ pass }: Path): Curve {
  const track = pass.groundTrack ?? fitGroundTrack(pass);
  const x =
    track.along === "longitude" ? unwrappedNear(pass.longitudeDegrees, track.originDegrees) : pass.latitudeDegrees;
  return { ...track, x, range: extent(x) };
}

/** Samples may have gone since the fit, and with them the turn from which it counted its longitudes. */
function unwrappedNear(longitudeDegrees: Float64Array, originDegrees: number): Float64Array {
  const longitudes = unwrapped(longitudeDegrees);
  const turns = Math.round((mean(longitudes) - originDegrees) / 360);
  return longitudes.map((longitude) => longitude - 360 * turns);
}

function yAt({ a, b, c, originDegrees }: Curve, x: number): number {
  return (a * (x - originDegrees) + b) * (x - originDegrees) + c;
}

function pointOn(curve: Curve, x: number): LonLat {
  return curve.along === "longitude" ? [x, yAt(curve, x)] : [yAt(curve, x), x];
}

/** A position as the curve's x and y. */
function coordinates(curve: Curve, [longitude, latitude]: LonLat): [number, number] {
  if (curve.along === "longitude") return [longitudeNear(longitude, curve.originDegrees), latitude];
  return [latitude, longitudeNear(longitude, curve.c)];
}

function offCurve(curve: Curve, lonLat: LonLat): number {
  const [x, y] = coordinates(curve, lonLat);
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

function heading(curve: Curve, lonLat: LonLat): number {
  const slope = 2 * curve.a * (coordinates(curve, lonLat)[0] - curve.originDegrees) + curve.b;
  const cosine = Math.cos(lonLat[1] * RADIANS_PER_DEGREE);
  return curve.along === "longitude" ? Math.atan2(slope, cosine) : Math.atan2(1, slope * cosine);
}
