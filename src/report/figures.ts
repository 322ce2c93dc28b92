import { METRES_PER_DEGREE } from "../geodesy/sphere.js";
import type { Grid } from "../model/grid.js";
import type { RunResult } from "../model/run-result.js";
import { levelDatum } from "../model/solution.js";
import type { Ramp } from "../plot/colours.js";
import { contourFigure } from "../plot/contour.js";
import { covarianceFigure } from "../plot/covariance.js";
import { captioned, pair, paragraph, type Section } from "../plot/html.js";
import { levelsFigure } from "../plot/levels.js";
import { withSurroundings } from "../plot/map.js";
import { counted, decimal, type Figure, grouped } from "../plot/svg.js";
import type { ReportSketch } from "./sketch.js";

/** What a section of the report is made from. */
export interface Run {
  result: RunResult;
  /** The settings, as a pipeline file. */
  pipelineText: string;
  sketch: ReportSketch;
  /** Which nodes are at sea, unless the grid holds a lake. */
  sea?: Uint8Array;
}

const FULL_WIDTH = 1140;
const HALF_WIDTH = 560;
const MOST_MAP_POINTS = 30_000;

export function mapSection({ result: { grids }, sea }: Run): Section | undefined {
  if (!grids) return undefined;
  const { geoid, gravity } = grids;
  const map = (grid: Grid, name: string, quantity: string, ramp: Ramp): Figure =>
    contourFigure(grid, {
      name,
      quantity,
      ramp,
      sea,
      labelEvery: ramp === "sequential" ? 2 : 0,
      size: HALF_WIDTH,
      // A map of errors has no lines, so each point is written only once.
      mostPoints: (ramp === "errors" ? 2 : 1) * MOST_MAP_POINTS,
    });
  const errorsOf = ({ layout, errors }: Grid, scale: number): Grid => ({
    layout,
    values: (errors as Float64Array).map((error) => scale * error),
  });
  return {
    title: "Maps",
    parts: [
      pair(
        captioned(
          map(geoid, "geoid", "Geoid height (m)", "sequential"),
          "Geoid",
          `The shape of the mean water surface, as height above the WGS84 ellipsoid, put at the reference's mean level. ${sea ? "Values on land are veiled" : "Away from the tracks it is mostly the reference"}.`,
        ),
        captioned(
          map(errorsOf(geoid, 100), "geoid-error", "Geoid error (cm)", "errors"),
          "Error of the geoid",
          "It is least along the tracks, and grows between them and past the shore. Beige is land, and white is sea with no value.",
        ),
      ),
      pair(
        captioned(
          map(gravity, "gravity", "Gravity anomaly (mGal)", "diverging"),
          "Gravity",
          "The free-air anomaly, from the slopes of the water surface. Gravity is stronger than normal where the map is red, and weaker where it is blue.",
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

export function levelSection({ result: { levels, solution } }: Run): Section {
  const datum = levelDatum(solution.statistics);
  const caption =
    `Each dot is one pass's mean height above ${datum}, and holds that pass's orbit error too. ` +
    "The curve is the slow change that the passes agree on. The numbers are in levels.csv.";
  return {
    title: "Water level",
    parts: [captioned(levelsFigure(levels, datum, FULL_WIDTH), "Water level through time", caption)],
  };
}

export function trackSection({ result: { region }, sketch }: Run): Section {
  const caption =
    "Where the satellites measured, after editing. A line breaks over land and where samples are missing.";
  return {
    title: "Tracks",
    parts: [captioned(sketch.tracks.figure(withSurroundings(region), 820), "Ground tracks", caption)],
  };
}

export function crossoverSection({ result: { region, solution }, sketch }: Run): Section {
  const title = "Crossovers";
  if (sketch.crossovers.count === 0)
    return { title, parts: [paragraph("No two passes cross, so they cannot be checked against each other.")] };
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
        sketch.crossovers.figure(withSurroundings(region), solution, HALF_WIDTH),
        "Differences at crossovers",
        caption,
      ),
    ],
  };
}

export function covarianceSection({ result: { covariance, solution }, sketch }: Run): Section | undefined {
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
    "How alike two departures from the reference are, against the distance between them. The model sets the weights and errors of the maps, " +
    `and is fitted mostly to how fast the likeness falls over the first few dots. In it the surface departs by ${geoid} cm and gravity by ${gravity} mGal${distance}.`;
  return { title: "Covariance", parts: [captioned(figure, "Covariance of the residuals", caption)] };
}
