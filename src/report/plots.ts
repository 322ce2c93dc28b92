import type * as z from "zod";
import { DataError, UsageError } from "../common/errors.js";
import { mapEach } from "../common/iterate.js";
import { Tally } from "../common/tally.js";
import { type GridUnit, gridUnit } from "../formats/grids/units.js";
import type { Polygon } from "../geodesy/polygons.js";
import type { Chunk } from "../io/files/content.js";
import { loadReference } from "../io/grids/reference.js";
import { loadGauge } from "../io/loaders/gauge.js";
import type { CovarianceTable } from "../model/covariance.js";
import type { PassCrossings } from "../model/crossover.js";
import type { Grid } from "../model/grid.js";
import { goodSamples, type Pass } from "../model/pass.js";
import { formatRegion, type Region } from "../model/region.js";
import { levelDatum, type Solution } from "../model/solution.js";
import { extent } from "../numerics/statistics.js";
import { chooseLevels } from "../plot/colours.js";
import { contourFigure } from "../plot/contour.js";
import { covarianceFigure, ResidualSketch } from "../plot/covariance.js";
import { CrossoverSketch } from "../plot/crossovers.js";
import { contourFeatures, encodeGeojson, trackFeature } from "../plot/geojson.js";
import { levelsFigure } from "../plot/levels.js";
import { withSurroundings } from "../plot/map.js";
import type * as schemas from "../plot/options.js";
import { enclosing, watersIn } from "../plot/outline.js";
import { profilePanel, profilesFigure } from "../plot/profiles.js";
import { waterNodes } from "../plot/shore.js";
import { type Figure, heading, note, stacked, svgOf } from "../plot/svg.js";
import { TrackSketch } from "../plot/tracks.js";
import { applySolution } from "../stages/apply.js";
import { compareSeries } from "../stages/compare/gauge.js";
import { levelSeries } from "../stages/levels/levels.js";
import { Coverage, roundedOut } from "../stages/passes/coverage.js";
import { noGoodSamples } from "../stages/passes/usable.js";

/* Each plot, from its input to the bytes of its file. The commands and the library both call these. */

type Options<Name extends keyof typeof schemas> = z.output<(typeof schemas)[Name]>;
type Plot = AsyncGenerator<Chunk>;

const MAP_SIZE = 860;
const CHART_WIDTH = 960;
const MOST_TRACKS = 5000;
const MOST_CONTOUR_POINTS = 400_000;
const COVERAGE_STEP_DEGREES = 0.001;

export async function* tracksPlot(passes: AsyncIterable<Pass>, options: Options<"mapOptions">, tally: Tally): Plot {
  const good = withGoodSamples(passes, tally);
  if (options.to === "geojson") return yield* encodeGeojson(mapEach(good, trackFeature));
  const outline = await loadOutline(options);
  const [sketch, coverage] = [new TrackSketch(MOST_TRACKS), new Coverage()];
  for await (const pass of good) {
    sketch.add(pass);
    coverage.add(pass);
  }
  yield await picture(
    sketch.figure(options.region ?? around(coverage, outline), MAP_SIZE, outline),
    "Ground tracks",
    options,
  );
}

/** Holds one page of passes, in the order of the input. */
export async function* profilesPlot(
  passes: AsyncIterable<Pass>,
  solution: Solution | undefined,
  options: Options<"profileOptions">,
  tally: Tally,
): Plot {
  const reference = solution && (await loadReference(options, tally));
  if (reference && reference.name !== solution.statistics.reference) {
    tally.warn(
      `the solution was made with the reference ${solution.statistics.reference}, and ${reference.name} is drawn; give the same --reference`,
    );
  }
  const first = (options.page - 1) * options.panels;
  const page: Pass[] = [];
  let count = 0;
  for await (const pass of solution ? applySolution(passes, solution, new Tally()) : passes) {
    if (count >= first && page.length < options.panels) page.push(pass);
    count++;
  }
  if (count === 0) throw new DataError("the input has no passes");
  const pages = Math.ceil(count / options.panels);
  if (page.length === 0) throw new UsageError(`--page ${options.page}: the ${count} passes end on page ${pages}`);
  tally.count("passesIn", count);
  tally.count("passesDrawn", page.length);
  tally.count("pages", pages);
  const figure = profilesFigure(
    page.map((pass) => profilePanel(pass, reference, page.length)),
    solution !== undefined,
  );
  const place = note(`Passes ${first + 1} to ${first + page.length} of ${count}; page ${options.page} of ${pages}`);
  yield await picture(pages > 1 ? stacked([figure, place]) : figure, "Height against time for each pass", options);
}

/** `units` are those of the grid's file. Values in any unit of height or gravity are metres or mGal by now. */
export async function* contourPlot(
  { name, grid: given, units: fileUnits }: { name: string; grid: Grid; units?: string },
  options: Options<"contourOptions">,
): Plot {
  const { errors, offset } = options;
  const chosen = errors ? given.errors : given.values;
  if (!chosen) throw new DataError(`${name}: has no errors to draw; leave out --errors`);
  if (!chosen.some(Number.isFinite)) throw new DataError(`${name}: every node is masked, so there is nothing to draw`);
  const grid = {
    layout: given.layout,
    values: chosen.map((value) => (Number.isFinite(value) ? value - offset : Number.NaN)),
  };
  const kind = kindOf(name, fileUnits, options.quantity);
  const [what, units] =
    kind === "gravity" ? ["Gravity anomaly", "mGal"] : kind ? ["Height", "m"] : ["Value", fileUnits];
  if (options.to === "geojson") {
    return yield* encodeGeojson(contourFeatures(grid, chooseLevels(extent(grid.values), options), units));
  }
  const less = offset === 0 ? "" : ` ${offset > 0 ? "less" : "plus"} ${Math.abs(offset)}`;
  const quantity = `${what}${errors ? " error" : ""}${less}${units ? ` (${units})` : ""}`;
  const ramp = (options.diverging ?? (kind === "gravity" && !errors)) ? "diverging" : errors ? "errors" : "sequential";
  const outline = await loadOutline(options);
  const sea = options.veil === false ? undefined : waterNodes(given, outline, options.veil);
  const style = {
    ...options,
    name: "grid",
    sea: sea?.some((atSea, node) => atSea && Number.isFinite(chosen[node])) ? sea : undefined,
    outline,
    quantity,
    ramp,
    size: MAP_SIZE,
    mostPoints: MOST_CONTOUR_POINTS,
  } as const;
  yield await picture(contourFigure(grid, style), `Map: ${quantity}`, options);
}

export async function* crossoversPlot(
  items: AsyncIterable<PassCrossings>,
  solution: Solution | undefined,
  options: Options<"crossoverOptions">,
): Plot {
  const { region } = options;
  const outline = await loadOutline(options);
  const [sketch, coverage] = [new CrossoverSketch(region), new Coverage()];
  for await (const item of items) {
    sketch.add(item);
    if (item.profile) coverage.add(item.profile);
  }
  if (sketch.count === 0)
    throw new DataError(`there are no crossovers to draw${region ? ` in ${formatRegion(region)}` : ""}`);
  const figure = sketch.figure(region ?? around(coverage, outline), solution, solution ? 540 : 720, outline);
  yield await picture(figure, "Maps and histograms of the crossover differences", options);
}

export async function* covariancePlot(
  table: CovarianceTable,
  empirical: { passes?: AsyncIterable<Pass>; table?: CovarianceTable },
  options: Options<"covarianceOptions">,
  tally = new Tally(),
): Plot {
  const sketch = new ResidualSketch();
  if (empirical.passes) {
    const reference = await loadReference(options, tally);
    for await (const pass of withGoodSamples(empirical.passes, new Tally())) sketch.add(pass, reference);
  }
  const figure = covarianceFigure(
    table,
    { alongTrack: sketch.covariances(table), table: empirical.table },
    CHART_WIDTH,
  );
  yield await picture(figure, "Covariances against distance", options);
}

export async function* levelsPlot(solution: Solution, options: Options<"levelOptions">, tally: Tally): Plot {
  const [gauge, series] = [await loadGauge(options, tally), levelSeries(solution)];
  for (const warning of series.warnings ?? []) tally.warn(warning);
  yield await picture(
    levelsFigure(
      series.levels,
      levelDatum(solution.statistics),
      CHART_WIDTH,
      gauge && compareSeries(series, gauge, tally),
    ),
    "Water level through time",
    options,
  );
}

async function picture(
  figure: Figure,
  description: string,
  { to, title, width }: Options<"mapOptions">,
): Promise<Chunk> {
  const svg = svgOf(title ? stacked([heading(title), figure]) : figure, description);
  return to === "png" ? (await import("../plot/png.js")).pngOf(svg, width) : svg;
}

async function* withGoodSamples(passes: AsyncIterable<Pass>, tally: Tally): AsyncGenerator<Pass> {
  for await (const given of passes) {
    const pass = goodSamples(given);
    tally.reject("rejected earlier", given.timeSeconds.length - pass.timeSeconds.length);
    if (pass.timeSeconds.length === 0) continue;
    tally.count("passesIn");
    tally.count("samplesIn", pass.timeSeconds.length);
    yield pass;
  }
  if (!tally.counts.passesIn) throw noGoodSamples();
}

async function loadOutline({ polygon }: { polygon?: string }): Promise<Polygon[] | undefined> {
  return polygon ? (await import("../io/loaders/outlines.js")).loadPolygons(polygon) : undefined;
}

function around(coverage: Coverage, outline?: Polygon[]): Region {
  const data = roundedOut(coverage.bounds() as Region, COVERAGE_STEP_DEGREES);
  return withSurroundings(enclosing([data, watersIn(data, outline)]));
}

function kindOf(
  name: string,
  units: string | undefined,
  quantity?: "geoid" | "gravity",
): GridUnit["quantity"] | undefined {
  const [stated, given] = [gridUnit(units)?.quantity, quantity === "geoid" ? ("height" as const) : quantity];
  if (stated && given && stated !== given)
    throw new UsageError(`${name}: is in ${units}; leave out --quantity ${quantity}`);
  return stated ?? given;
}
