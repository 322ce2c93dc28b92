import { correlationDegrees } from "../collocation/covariance-model/functions.js";
import { localFactors } from "../collocation/covariance-model/local.js";
import type { Polygon } from "../geodesy/polygons.js";
import { METRES_PER_DEGREE } from "../geodesy/sphere.js";
import { columnLongitude, type Grid, rowLatitude } from "../model/grid.js";
import type { RunResult } from "../model/run-result.js";
import { levelDatum, passGroups, type Solution } from "../model/solution.js";
import type { Ramp } from "../plot/colours.js";
import { contourFigure } from "../plot/contour.js";
import { covarianceFigure } from "../plot/covariance.js";
import { captioned, pair, paragraph, type Section } from "../plot/html.js";
import { withSurroundings } from "../plot/map.js";
import { watersIn } from "../plot/outline.js";
import { counted, decimal, type Figure, grouped } from "../plot/svg.js";
import { gravityMeansNothing } from "../stages/collocate/warnings.js";
import type { ReportSketch } from "./sketch.js";

/** What a section of the report is made from. */
export interface Run {
  result: RunResult;
  /** The settings, as a pipeline file. */
  pipelineText: string;
  sketch: ReportSketch;
  /** The user's outline of the water. */
  outline?: Polygon[];
  /** Which nodes are inside the outline. Without one, which are at sea, unless the grid holds a lake. */
  sea?: Uint8Array;
}

export const FULL_WIDTH = 1140;
const HALF_WIDTH = 560;
const MOST_MAP_POINTS = 30_000;
const MOST_NAMED = 6;

const FIELD_WORDS = {
  geoid: {
    title: "Geoid",
    quantity: "Geoid height (m)",
    caption: (surface: string) =>
      `The shape of ${surface}, as height above the WGS84 ellipsoid, put at the reference's mean level.`,
  },
  gravity: {
    title: "Gravity",
    quantity: "Gravity anomaly (mGal)",
    caption:
      "The free-air anomaly, from the slopes of the water surface. Gravity is stronger than normal where the map is red, and weaker where it is blue.",
  },
  farFromTracks: "Away from the tracks it is mostly the reference",
};

/** Heights above a geoid give only what that geoid lacks. */
const CORRECTION_WORDS: typeof FIELD_WORDS = {
  geoid: {
    title: "Correction to the geoid",
    quantity: "Correction to the input's geoid (m)",
    caption: (surface) =>
      `The height of ${surface} above the input's geoid, less the water level. Add it to that geoid.`,
  },
  gravity: {
    title: "Correction to gravity",
    quantity: "Correction to the gravity anomaly (mGal)",
    caption:
      "The free-air anomaly less that of the model behind the input's geoid. Gravity is stronger than in that model where the map is red, and weaker where it is blue.",
  },
  farFromTracks: "Away from the tracks it tends to zero",
};

function halfMap({ sea, outline }: Run, grid: Grid, name: string, quantity: string, ramp: Ramp): Figure {
  return contourFigure(grid, {
    name,
    quantity,
    ramp,
    sea,
    outline,
    labelEvery: ramp === "sequential" ? 2 : 0,
    size: HALF_WIDTH,
    // A map of errors has no lines, so each point is written only once.
    mostPoints: (ramp === "errors" ? 2 : 1) * MOST_MAP_POINTS,
  });
}

export function mapSection(run: Run): Section | undefined {
  const [{ grids, solution }, sea] = [run.result, run.sea];
  if (!grids) return undefined;
  const { geoid, gravity } = grids;
  const map = (grid: Grid, name: string, quantity: string, ramp: Ramp): Figure =>
    halfMap(run, grid, name, quantity, ramp);
  const errorsOf = ({ layout, errors }: Grid, scale: number): Grid => ({
    layout,
    values: (errors as Float64Array).map((error) => scale * error),
  });
  const words = solution.statistics.aboveGeoid ? CORRECTION_WORDS : FIELD_WORDS;
  const surface = solution.statistics.lessTopography
    ? `${words.geoid.caption("the geoid")} A mean dynamic topography was taken off the heights.`
    : `${words.geoid.caption("the mean water surface")} No topography was taken off, so it differs from the geoid by what currents hold up.`;
  return {
    title: "Maps",
    parts: [
      pair(
        captioned(
          map(geoid, "geoid", words.geoid.quantity, "sequential"),
          words.geoid.title,
          `${surface} ${sea ? "Values on land are veiled" : words.farFromTracks}.`,
        ),
        captioned(
          map(errorsOf(geoid, 100), "geoid-error", "Geoid error (cm)", "errors"),
          "Error of the geoid",
          "It is least along the tracks, and grows between them and past the shore. Beige is land, and white is water with no value.",
        ),
      ),
      pair(
        captioned(
          map(gravity, "gravity", words.gravity.quantity, "diverging"),
          words.gravity.title,
          gravityMeansNothing(grids)
            ? `${words.gravity.caption} Its error is as large as its signal, so what it adds to the reference means nothing.`
            : words.gravity.caption,
        ),
        captioned(
          map(errorsOf(gravity, 1), "gravity-error", "Gravity error (mGal)", "errors"),
          "Error of the gravity",
          "Trust a feature of the gravity map only if it stands out by more than twice this.",
        ),
      ),
    ],
  };
}

export function trackSection({ result: { region, solution }, sketch, outline }: Run): Section | undefined {
  if (solution.statistics.unlocated) return undefined;
  const shore = outline ? "The shore is the outline that was given." : "The coastline shows lakes as land.";
  const caption = `Where the satellites measured, after editing. A line breaks over land and where samples are missing. ${shore}`;
  return {
    title: "Tracks",
    parts: [
      captioned(
        sketch.tracks.figure(withSurroundings(watersIn(region, outline)), 820, outline),
        "Ground tracks",
        caption,
      ),
    ],
  };
}

/** Nothing if no sample was left out, or none has a position. */
export function leftOutMap({ result: { region, solution }, sketch, outline }: Run): string[] {
  if (solution.statistics.unlocated || sketch.leftOut.isEmpty) return [];
  const caption =
    "Each sample is counted once, under its last reason, so one that a later step took back is not here. " +
    "Nor are those that reading dropped, such as the ones outside the region.";
  const figure = sketch.leftOut.figure(watersIn(region, outline), sketch.tracks, 820, outline);
  return [captioned(figure, "Where samples were left out", caption)];
}

export function crossoverSection({ result: { region, solution, grids }, sketch, outline }: Run): Section | undefined {
  if (!grids && solution.statistics.crossoversUsed === 0) return undefined;
  const title = "Crossovers";
  if (sketch.crossovers.count === 0) {
    const words = solution.statistics.stackError
      ? "Swaths have no crossovers. They are adjusted to each other wherever they overlap."
      : "No two passes cross, so they cannot be checked against each other.";
    return { title, parts: [paragraph(words)] };
  }
  const unused = sketch.crossovers.count - solution.statistics.crossoversUsed;
  const caption =
    "Where two passes cross they measure the same water, so their difference is orbit error, change in level and noise. " +
    "The adjustment takes a bias off each pass; what is left should be small and show no pattern." +
    (unused > 0
      ? ` It left out ${counted(unused, "crossover")} of ${grouped(sketch.crossovers.count)}. The rms here is of all, and that at the top of the page is of those used.`
      : "");
  return {
    title,
    parts: [
      captioned(
        sketch.crossovers.figure(withSurroundings(watersIn(region, outline)), solution, HALF_WIDTH, outline),
        "Differences at crossovers",
        caption,
      ),
      ...tiesOf(solution),
    ],
  };
}

/** Says which passes the crossovers leave apart, if they leave any. */
function tiesOf(solution: Solution): string[] {
  const { joined, lone } = passGroups(solution);
  if (joined.length + lone.length <= 1) return [];
  const sizes = joined.map(({ length }) => grouped(length));
  const apart = [
    joined.length > 1 &&
      `The crossovers join the passes in ${joined.length} separate groups, of ${firstFew(sizes)} passes.`,
    lone.length > 0 && `${counted(lone.length, "pass crosses", "passes cross")} no other: ${firstFew(lone)}.`,
  ];
  const meaning =
    "The reference field ties them to the rest, and their errors are larger for it. They are in summary.json.";
  return [paragraph([...apart.filter(Boolean), meaning].join(" "))];
}

function firstFew(items: string[]): string {
  const rest = items.length - MOST_NAMED;
  const named = rest > 1 ? [...items.slice(0, MOST_NAMED), `${grouped(rest)} more`] : items;
  return named.length > 1 ? `${named.slice(0, -1).join(", ")} and ${named.at(-1)}` : named[0];
}

export function covarianceSection(run: Run): Section | undefined {
  const [{ covariance, solution }, sketch] = [run.result, run.sketch];
  if (!covariance) return undefined;
  const { table, model } = covariance;
  const figure = covarianceFigure(table, { alongTrack: sketch.residuals.covariances(table, solution) }, FULL_WIDTH);
  const [geoid, gravity] = [100 * Math.sqrt(table.geoid[0]), Math.sqrt(table.gravity[0])].map((sigma) =>
    decimal(sigma, 1),
  );
  const distance = model
    ? `, with a distance parameter of ${decimal((model.distanceDegrees * METRES_PER_DEGREE) / 1000, 1)} km`
    : "";
  const caption =
    `How alike two departures from ${levelDatum(solution.statistics)} are, against the distance between them. The model sets the weights and errors of the maps, ` +
    `and is fitted to what the passes agree on. The dots also hold moving water, so they may lie above it. In it the surface departs by ${geoid} cm and gravity by ${gravity} mGal${distance}.`;
  return { title: "Covariance", parts: [captioned(figure, "Covariance of the residuals", caption), ...localMaps(run)] };
}

/** The local covariance at the grid's nodes that have a value. */
function localMaps(run: Run): string[] {
  const { covariance, grids } = run.result;
  if (!covariance?.local || !grids) return [];
  const { table, local } = covariance;
  const { layout, values } = grids.geoid;
  const factors = Array.from(values, (_, node) =>
    localFactors(
      local,
      columnLongitude(layout, node % layout.columns),
      rowLatitude(layout, Math.floor(node / layout.columns)),
    ),
  );
  const gridOf = (at: (node: number) => number): Grid => ({
    layout,
    values: values.map((value, node) => (Number.isNaN(value) ? value : at(node))),
  });
  const kilometres = ((covariance.model?.distanceDegrees ?? correlationDegrees(table)) * METRES_PER_DEGREE) / 1000;
  const roughness = gridOf((node) => (Math.sqrt(table.gravity[0]) * factors[node].scale) / factors[node].stretch);
  return [
    pair(
      captioned(
        halfMap(run, roughness, "roughness", "Rms of the residual gravity (mGal)", "errors"),
        "How rough the ground is",
        "The covariance is fitted to each part of the region. Where it is rough, the maps follow the samples more closely and their errors are larger.",
      ),
      captioned(
        halfMap(
          run,
          gridOf((node) => kilometres * factors[node].stretch),
          "distance",
          "Distance parameter (km)",
          "errors",
        ),
        "How far the residuals stay alike",
        "Where the tracks leave much ground unseen, both maps fall back to the model above.",
      ),
    ),
  ];
}
