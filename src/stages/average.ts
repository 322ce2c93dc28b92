import { DataError } from "../common/errors.js";
import type { Tally } from "../common/tally.js";
import { columnsPerTurn, nearestNode } from "../geodesy/grid-surface.js";
import { arcDegrees } from "../geodesy/sphere.js";
import { tideShiftMetres } from "../geodesy/tides.js";
import {
  columnLongitude,
  type FieldGrids,
  type Grid,
  type GridLayout,
  layoutRegion,
  rowLatitude,
  surfaceName,
} from "../model/grid.js";
import type { Pass, TideSystem } from "../model/pass.js";
import { formatRegion } from "../model/region.js";
import { noGoodSamples, requireSurface, usableSamples } from "./passes/usable.js";
import { datumSettings } from "./reference.js";

export interface Averages {
  /** Metres above WGS84, or above the geoid that the heights are above. NaN at a node without samples. */
  geoid: Grid;
  /** How many samples each node took. */
  counts: Grid;
  /** What the heights state of their tide system and datum. Files keep these as attributes. */
  settings: FieldGrids["settings"];
}

/** Samples within this distance of a node, about a millimetre, count as on it. They get equal, finite weights. */
const LEAST_DISTANCE_DEGREES = 1e-8;

/**
 * The `average` stage grids the heights by inverse-distance weighting. It replaces WGTAVG of TM-100730.
 *
 * It gives each good sample to its nearest node, and takes the mean Σwh / Σw there, with w = 1 / distance².
 * The error is √Σw²σ² / Σw. Where the node's heights scatter by more than their sigmas explain, as on a slope, their
 * standard deviation stands for σ.
 */
export async function averagePasses(passes: AsyncIterable<Pass>, layout: GridLayout, tally: Tally): Promise<Averages> {
  const zeros = (): Float64Array => new Float64Array(layout.columns * layout.rows);
  const [counts, means, scatters] = [zeros(), zeros(), zeros()];
  const [weights, squaredWeights, heights, noises] = [zeros(), zeros(), zeros(), zeros()];
  const nodeOf = nearestNode(layout, (column, row) => row * layout.columns + column);
  let first: Pass | undefined;
  let tideSystem: TideSystem | undefined;
  let allStated = true;
  for await (const given of passes) {
    const pass = usableSamples(given, tally);
    if (!pass) continue;
    first ??= pass;
    requireSurface(pass, first);
    // With no reference to follow, the first system that is stated holds for the grid.
    tideSystem ??= pass.tideSystem;
    allStated &&= pass.tideSystem !== undefined;
    for (const [sample, stated] of pass.heightMetres.entries()) {
      const [longitude, latitude] = [pass.longitudeDegrees[sample], pass.latitudeDegrees[sample]];
      const height =
        stated + (pass.tideSystem && tideSystem ? tideShiftMetres(pass.tideSystem, tideSystem, latitude) : 0);
      const node = nodeOf(longitude, latitude);
      if (node === undefined) {
        tally.reject("outside the grid");
        continue;
      }
      const [column, row] = [node % layout.columns, Math.floor(node / layout.columns)];
      const distance = arcDegrees(longitude, latitude, columnLongitude(layout, column), rowLatitude(layout, row));
      const weight = Math.max(distance, LEAST_DISTANCE_DEGREES) ** -2;
      weights[node] += weight;
      squaredWeights[node] += weight ** 2;
      heights[node] += weight * height;
      noises[node] += (weight * pass.sigmaMetres[sample]) ** 2;
      // Welford's update keeps the scatter exact on a lake that is kilometres high.
      const step = height - means[node];
      means[node] += step / ++counts[node];
      scatters[node] += step * (height - means[node]);
    }
  }
  if (!tally.counts.samplesIn) throw noGoodSamples();
  tally.count(
    "nodesOut",
    counts.reduce((sum, count) => sum + Number(count > 0), 0),
  );
  if (tally.counts.nodesOut === 0) {
    throw new DataError(
      `none of the ${tally.counts.samplesIn} samples is in the region ${formatRegion(layoutRegion(layout))}`,
    );
  }
  const values = heights.map((sum, node) => (counts[node] > 0 ? sum / weights[node] : Number.NaN));
  const errors = noises.map((noise, node) => {
    const scatter = (squaredWeights[node] * scatters[node]) / Math.max(1, counts[node] - 1);
    return counts[node] > 0 ? Math.sqrt(Math.max(noise, scatter)) / weights[node] : Number.NaN;
  });
  // A global grid's last column may be its first again.
  const period = columnsPerTurn(layout) ?? layout.columns;
  for (let start = 0; period < layout.columns && start < values.length; start += layout.columns) {
    for (const nodes of [values, errors, counts]) nodes[start + period] = nodes[start];
  }
  const settings = {
    ...datumSettings(allStated ? tideSystem : undefined, first?.aboveGeoid),
    surface: surfaceName(first?.lessTopography),
  };
  return { geoid: { layout, values, errors }, counts: { layout, values: counts }, settings };
}
