import * as z from "zod";
import { DataError, UsageError } from "../common/errors.js";
import { Tally } from "../common/tally.js";
import { gaugeOfTable } from "../formats/gauge/decode.js";
import { gridUnit } from "../formats/grids/units.js";
import { decodeCurve, listComparedLevels } from "../formats/listings/levels.js";
import { decodePoints, listComparedPoints } from "../formats/listings/points.js";
import type { Content } from "../io/files/content.js";
import { openFile } from "../io/files/inputs.js";
import { writeFileWhole } from "../io/files/outputs.js";
import { gridInMemory, openGrid } from "../io/grids/grids.js";
import { holdsLevels, loadGaugeTable } from "../io/loaders/gauge.js";
import type { ComparedPoint, Comparison } from "../model/comparison.js";
import { layoutRegion } from "../model/grid.js";
import { formatRegion } from "../model/region.js";
import { compareCurve, gaugeFormatOptions } from "../stages/compare/gauge.js";
import { compareOptions, GridComparer } from "../stages/compare/grid.js";
import { kebabCase, parseOptions } from "../stages/options/schema.js";
import { givenOnly, needed } from "./arguments.js";
import type { OptionsForCompare } from "./options/files.js";

export const compareSchema = compareOptions.extend({ ...gaugeFormatOptions.shape, out: z.string().min(1).optional() });
type Settings = Omit<z.output<typeof compareSchema>, "out">;

/** A grid against a table of points, or a `levels.csv` against a gauge's table. With `out` it writes each point too. */
export async function compare(
  grid: string,
  points: string,
  options: OptionsForCompare = {},
): Promise<Comparison & { tally: Tally }> {
  const [{ out, ...settings }, tally] = [parseOptions(compareSchema, options), new Tally()];
  const paths = { grid: needed(grid, "a grid"), points: needed(points, "a table of points") };
  const write = out === undefined ? undefined : writeFileWhole.bind(undefined, out);
  const compareFiles = (await holdsLevels(paths.grid)) ? compareLevels : compareGrid;
  return { ...(await compareFiles(paths, settings, tally, write)), tally };
}

async function compareLevels(
  paths: { grid: string; points: string },
  settings: Settings,
  tally: Tally,
  write?: (content: Content) => Promise<void>,
): Promise<Comparison> {
  const curve = await decodeCurve(await openFile(paths.grid));
  const gauge = gaugeOfTable(await loadGaugeTable(paths.points), { ...settings, flagStart: "--" }, tally);
  const { rows, comparison } = compareCurve(curve, gauge, tally, "--unit");
  tally.reject("not covered by the gauge", comparison.points - comparison.compared);
  await write?.(listComparedLevels(rows));
  return comparison;
}

async function compareGrid(
  paths: { grid: string; points: string },
  { column, ...ofGauge }: Settings,
  tally: Tally,
  write?: (content: Content) => Promise<void>,
): Promise<Comparison> {
  const [misplaced] = Object.keys(givenOnly(ofGauge));
  if (misplaced)
    throw new UsageError(`--${kebabCase(misplaced)} describes a gauge, and ${paths.grid} is not a levels.csv`);
  const file = await openGrid(paths.grid, tally);
  let comparer: GridComparer;
  try {
    comparer = new GridComparer(gridInMemory(file));
  } finally {
    file.close();
  }
  async function* compared(): AsyncGenerator<ComparedPoint[]> {
    const source = await openFile(paths.points);
    const wanted = { column, name: file.label?.name, quantity: gridUnit(file.units)?.quantity };
    for await (const points of decodePoints(source, wanted, tally)) yield points.map((point) => comparer.add(point));
    const { points, compared } = comparer.finish();
    if (points === 0) throw new DataError(`${source.name}: lists no points with a value`);
    if (compared === 0) {
      const region = formatRegion(layoutRegion(file.layout));
      throw new DataError(
        `${source.name}: no point lies where ${file.name} has values, within ${region}; check which column is the longitude`,
      );
    }
    tally.count("pointsOut", compared);
    tally.reject("off the grid", points - compared);
  }
  if (write) await write(listComparedPoints(compared()));
  else for await (const _ of compared());
  return comparer.finish();
}
