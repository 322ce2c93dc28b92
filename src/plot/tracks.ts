import type { Polygon } from "../geodesy/polygons.js";
import { isSwath, type Pass } from "../model/pass.js";
import { longitudeNear, type Region } from "../model/region.js";
import { clamp, median } from "../numerics/statistics.js";
import { bandMark, bandOutlines, drawBands } from "./bands.js";
import { legend, lineMark, missionGroups } from "./colours.js";
import { type MapFrame, mapFrame } from "./map.js";
import { passRank, RandomSubset } from "./random-subset.js";
import { counted, element, type Figure, grouped, note, type Point, stacked, strokes } from "./svg.js";

/** A step in time over this many times the median one is a gap, from land or lost samples. The limit is a judgement. */
const GAP_STEPS = 4.5;

/** A ground track is smooth, so few points draw it. */
const POINTS_A_PASS = 32;
const MOST_ARCS = 16;

/** Keeps the ground tracks of a random subset of the passes, and maps them. It replaces GRNTRK of TM-100730. */
export class TrackSketch {
  private readonly passCounts = new Map<string, number>();
  private readonly subset: RandomSubset<{
    mission: string;
    lines: Point[][];
    swath?: { number: number; outlines: Point[][] };
  }>;

  constructor(mostPasses: number) {
    this.subset = new RandomSubset(mostPasses);
  }

  /** Takes a pass of good samples. */
  add(pass: Pass): void {
    const { mission } = pass;
    this.passCounts.set(mission, (this.passCounts.get(mission) ?? 0) + 1);
    const rank = passRank(pass);
    if (!this.subset.wants(rank)) return;
    if (isSwath(pass)) {
      const outlines = bandOutlines(pass, POINTS_A_PASS).slice(0, MOST_ARCS);
      this.subset.add(rank, { mission, lines: [], swath: { number: pass.number, outlines } });
      return;
    }
    const longest = arcsOf(pass.timeSeconds).sort((first, second) => second[1] - second[0] - first[1] + first[0]);
    const stride = Math.ceil(pass.timeSeconds.length / POINTS_A_PASS);
    this.subset.add(rank, {
      mission,
      lines: longest.slice(0, MOST_ARCS).map((rows) => trackLine(pass, rows, stride)),
    });
  }

  figure(region: Region, size: number, outline?: Polygon[]): Figure {
    const map = mapFrame(region, size, outline);
    const [tracks, groups] = [this.subset.items(), missionGroups(this.passCounts)];
    const layers = groups.map(({ has, colour }) => this.lines(map, region, colour, has));
    const entries = groups.map(({ label, colour, passCount }) => ({
      label: `${label} (${counted(passCount, "pass", "passes")})`,
      mark: tracks.some(({ mission, swath }) => swath && mission === label) ? bandMark(colour) : lineMark(colour, 2),
    }));
    const placed = (outline: Point[]): Point[][] =>
      turnsWithin(outline, region).map((copy) => copy.map(([east, north]): Point => [map.x(east), map.y(north)]));
    const bands = groups.map(({ has, colour }) => {
      const swaths = tracks.flatMap(({ mission, swath }) => (swath && has(mission) ? swath : []));
      return drawBands(
        swaths.map(({ number, outlines }) => ({ number, outlines: outlines.flatMap(placed) })),
        colour,
      );
    });
    const part = `${grouped(tracks.length)} of ${grouped(this.subset.offered)} passes are drawn, chosen at random`;
    return stacked([
      map.draw("tracks", bands.join("") + element("g", { "stroke-opacity": 0.85 }, layers.join(""))),
      legend(entries, size),
      ...(tracks.length < this.subset.offered ? [note(part)] : []),
    ]);
  }

  /** The tracks of the missions that are `wanted`, in one colour, on a map of this region. */
  lines(map: MapFrame, region: Region, colour: string, wanted: (mission: string) => boolean = () => true): string {
    const tracks = this.subset.items();
    const lines = tracks
      .filter(({ mission }) => wanted(mission))
      .flatMap(({ lines }) => lines.flatMap((line) => turnsWithin(line, region)))
      .map((line) => line.map(([longitude, latitude]): Point => [map.x(longitude), map.y(latitude)]));
    return strokes(lines, colour, clamp(12 / Math.sqrt(tracks.length), 0.4, 1.6));
  }
}

/** The first and last row of each run of samples that has no gap. */
export function arcsOf(timeSeconds: Float64Array): [number, number][] {
  const steps = timeSeconds.subarray(1).map((time, row) => time - timeSeconds[row]);
  const longest = GAP_STEPS * median(steps);
  const arcs: [number, number][] = [[0, 0]];
  steps.forEach((step, row) => {
    if (step > longest) arcs.push([row + 1, row + 1]);
    else arcs[arcs.length - 1][1] = row + 1;
  });
  return arcs;
}

/** Every `stride`-th position of an arc and its last, with no jump in longitude. */
export function trackLine(pass: Pass, [first, last]: [number, number], stride: number): Point[] {
  const line: Point[] = [];
  for (let step = first, longitude = 0; step < last + stride; step += stride) {
    const row = Math.min(step, last);
    longitude = longitudeNear(pass.longitudeDegrees[row], longitude);
    line.push([longitude, pass.latitudeDegrees[row]]);
  }
  return line;
}

/** Copies the line to each whole turn of longitude at which the region shows some of it. */
function turnsWithin(line: Point[], { west, east }: Region): Point[][] {
  const longitudes = line.map(([longitude]) => longitude);
  const copies: Point[][] = [];
  const first = Math.ceil((west - Math.max(...longitudes)) / 360);
  for (let turn = first; Math.min(...longitudes) + 360 * turn <= east; turn++) {
    copies.push(line.map(([longitude, latitude]) => [longitude + 360 * turn, latitude]));
  }
  return copies;
}
