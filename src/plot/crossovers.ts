import { DataError } from "../common/errors.js";
import type { Polygon } from "../geodesy/polygons.js";
import type { PassCrossings, Track } from "../model/crossover.js";
import { passLabel } from "../model/pass.js";
import { longitudeNear, type Region, regionContains } from "../model/region.js";
import { biasAt, biasFinder, type Solution } from "../model/solution.js";
import { clamp, extent, rootMeanSquare } from "../numerics/statistics.js";
import { chart, numberAxis } from "./axes.js";
import { BLUE, chooseLevels, classFinder, colourBar, colourClasses } from "./colours.js";
import { type MapFrame, mapFrame } from "./map.js";
import { RandomSubset, rankOf } from "./random-subset.js";
import { beside, counted, dots, element, type Figure, grouped, heading, note, type Point, stacked } from "./svg.js";

const MOST_KEPT = 20_000;
const MOST_MAPPED = 3000;
const BINS = 41;

/**
 * The scale ends at this quantile of the differences, or at so many medians if that is less, so that blunders do not
 * hide the rest. Both numbers are judgements, and affect only the picture.
 */
const SCALE_QUANTILE = 0.99;
const MOST_SCALE_MEDIANS = 8;

interface Crossover {
  position: Point;
  /** The later pass, then the earlier: which of them the stream calls `a` depends on the order of the input. */
  visits: { track: Track; timeSeconds: number }[];
  differenceMetres: number;
}

/** Keeps a random subset of the crossovers, of bounded size, and draws their differences. */
export class CrossoverSketch {
  private readonly subset = new RandomSubset<Crossover>(MOST_KEPT);

  /** If a region is given, only the crossovers within it are kept. */
  constructor(private readonly within?: Region) {}

  get count(): number {
    return this.subset.offered;
  }

  add(crossings: PassCrossings): void {
    const { partners, timeASeconds, timeBSeconds } = crossings;
    for (let row = 0; row < partners.length; row++) {
      if (this.within && !regionContains(this.within, crossings.longitudeDegrees[row], crossings.latitudeDegrees[row]))
        continue;
      const [a, b] = [timeASeconds[row], timeBSeconds[row]];
      const rank = rankOf(Math.round(100 * Math.min(a, b)), Math.round(100 * Math.max(a, b)));
      if (!this.subset.wants(rank)) continue;
      const visits = [
        { track: partners[row], timeSeconds: a },
        { track: crossings.track, timeSeconds: b },
      ];
      this.subset.add(rank, {
        position: [crossings.longitudeDegrees[row], crossings.latitudeDegrees[row]],
        visits: a > b ? visits : visits.reverse(),
        differenceMetres: (a > b ? 1 : -1) * (crossings.heightAMetres[row] - crossings.heightBMetres[row]),
      });
    }
  }

  /** Draws a map over a histogram, and with a solution a second pair beside them. It needs at least one crossover. */
  figure(region: Region, solution: Solution | undefined, size: number, outline?: Polygon[]): Figure {
    const crossovers = this.subset.items();
    const map = mapFrame(region, size, outline);
    const points = crossovers
      .slice(0, MOST_MAPPED)
      .map(
        ({ position: [east, north] }): Point => [
          map.x(longitudeNear(east, (region.west + region.east) / 2)),
          map.y(north),
        ],
      );
    const before = crossovers.map(({ differenceMetres }) => differenceMetres);
    const columns = [column("before", before, points, map, size)];
    if (solution) columns.push(column("after", adjusted(crossovers, solution), points, map, size));
    const drawn = `; drawn at random, ${grouped(points.length)} in a map and ${grouped(crossovers.length)} in a histogram`;
    const scales = solution ? ". Each side has its own scale" : "";
    return stacked([
      beside(columns),
      note(`${counted(this.count, "crossover")}${points.length < this.count ? drawn : ""}${scales}.`),
    ]);
  }
}

function adjusted(crossovers: Crossover[], solution: Solution): number[] {
  const find = biasFinder(solution);
  const found = new Map<Track, number>();
  const biasOf = ({ track, timeSeconds }: Crossover["visits"][number]): number => {
    if (!found.has(track)) found.set(track, find(track, track.startSeconds, track.endSeconds));
    const bias = solution.biases[found.get(track) as number];
    if (!bias)
      throw new DataError(`pass ${passLabel(track)} is not in the solution; give the one made from these crossovers`);
    return biasAt(bias, timeSeconds);
  };
  return crossovers.map(({ differenceMetres, visits }) => differenceMetres - biasOf(visits[0]) + biasOf(visits[1]));
}

function column(when: "before" | "after", metres: number[], points: Point[], map: MapFrame, size: number): Figure {
  const sizes = Float64Array.from(metres, Math.abs).sort();
  const reachMetres = Math.max(
    0.001,
    Math.min(sizes[Math.floor(SCALE_QUANTILE * (sizes.length - 1))], MOST_SCALE_MEDIANS * sizes[sizes.length >> 1]),
  );
  const [unit, scale] = reachMetres < 1 ? ["cm", 100] : ["m", 1];
  const values = metres.map((difference) => scale * difference);
  const levels = chooseLevels([-scale * reachMetres, scale * reachMetres], {}, 16);
  const classes = colourClasses(levels, "diverging", extent(values));
  const classOf = classFinder(levels);
  const diameter = clamp(size / 2.5 / Math.sqrt(points.length), 4, 9);
  // The largest differences are drawn last.
  const layers = classes.colours
    .map((colour, colourClass) => ({ colour, colourClass }))
    .sort(
      (first, second) =>
        Math.abs(2 * first.colourClass - levels.length) - Math.abs(2 * second.colourClass - levels.length),
    )
    .map(({ colour, colourClass }) =>
      dots(
        points.filter((_, index) => classOf(values[index]) === colourClass),
        colour,
        diameter,
      ),
    );
  const title = `Later pass less earlier (${unit})`;
  return stacked([
    heading(
      `${when === "before" ? "Before" : "After"} adjustment: rms ${rootMeanSquare(values).toFixed(unit === "m" ? 2 : 1)} ${unit}`,
      13,
    ),
    map.draw(`crossovers-${when}`, "", dots(points, "#999", diameter + 1) + layers.join("")),
    colourBar(classes, title, 0.7 * size),
    histogram(values, levels[levels.length - 1], title, size),
  ]);
}

function histogram(values: number[], reach: number, title: string, size: number): Figure {
  const counts = new Array<number>(BINS).fill(0);
  const inside = values.filter((value) => Math.abs(value) <= reach);
  for (const value of inside) counts[Math.min(BINS - 1, Math.floor((BINS * (value + reach)) / (2 * reach)))]++;
  const beyond = inside.length < values.length ? `; ${grouped(values.length - inside.length)} off the scale` : "";
  const frame = chart(
    numberAxis([-reach, reach], 10, title + beyond),
    numberAxis([0, Math.max(5, 1.08 * Math.max(...counts))], 5, "Crossovers"),
    size,
    200,
  );
  const width = frame.width / BINS;
  const bars = counts.map((count, bin) =>
    element("rect", {
      x: bin * width + 0.5,
      y: frame.y(count),
      width: width - 1,
      height: frame.height - frame.y(count),
    }),
  );
  return frame.draw(element("g", { fill: BLUE }, bars.join("")));
}
