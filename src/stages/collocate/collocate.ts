/*
 * The `collocate` stage computes the geoid, gravity and their errors at the nodes of a grid, by least-squares
 * collocation. It replaces GEOID of TM-100730, and gives gravity from the same samples without GRAVEN's second step.
 * `blockTasks` removes the reference, `BlockSolver` in block.ts predicts the residuals, and `assembleGrids` restores it.
 */

import { type CheckSums, checksOf } from "../../collocation/validation-sums.js";
import type { Tally } from "../../common/tally.js";
import type { Reference } from "../../geodesy/reference-field.js";
import { referenceFor } from "../../geodesy/residuals.js";
import { resultTideSystem } from "../../geodesy/tides.js";
import type { CapLayout, CapSamples } from "../../model/caps.js";
import { columnLongitude, type FieldGrids, type GridLayout, rowLatitude, surfaceName } from "../../model/grid.js";
import { GrowingColumn } from "../../numerics/growing.js";
import { blocksNear } from "../caps/caps.js";
import type { AreaTest } from "../read/select.js";
import { datumSettings, gridSettings } from "../reference.js";
import type { BlockResult, BlockTask } from "./block.js";
import { columnsOfRows, type RowInputs, RowMaker } from "./gather.js";

/** What collocation needs beside the samples. */
export interface CollocationInputs extends RowInputs {
  /** The nodes that this test rejects are masked. */
  area?: AreaTest;
}

/** Gathers each block's samples, which arrive together. */
export async function* blockTasks(
  caps: AsyncIterable<CapSamples>,
  inputs: CollocationInputs,
  tally: Tally,
): AsyncGenerator<BlockTask> {
  const [maker, gathered] = [new RowMaker(inputs), new GrowingColumn()];
  const take = ({ blockRow, blockColumn }: CapSamples): BlockTask => {
    const samples = columnsOfRows(gathered.values);
    gathered.length = 0;
    return { blockRow, blockColumn, samples };
  };
  let previous: CapSamples | undefined;
  for await (const cap of caps) {
    if (previous && (cap.blockRow !== previous.blockRow || cap.blockColumn !== previous.blockColumn))
      yield take(previous);
    const { numbers, unreferenced } = maker.rowsOf(cap, (sample) =>
      blocksNear(cap.layout, cap.longitudeDegrees[sample], cap.latitudeDegrees[sample]),
    );
    gathered.append(numbers);
    tally.count("linesIn");
    tally.reject("outside the reference", unreferenced.length);
    previous = cap;
  }
  if (previous) yield take(previous);
}

/** Puts the blocks' results on the grid, and restores the reference if one was removed. */
export async function assembleGrids(
  results: AsyncIterable<BlockResult>,
  capLayout: CapLayout,
  { covariance, reference, solution, area }: CollocationInputs,
  tally: Tally,
): Promise<FieldGrids> {
  const { grid: layout, capDegrees, blockNodes } = capLayout;
  const aboveGeoid = capLayout.heights?.aboveGeoid;
  const removed = referenceFor({ aboveGeoid }, reference);
  const layers = Array.from({ length: 4 }, () => new Float64Array(layout.columns * layout.rows).fill(Number.NaN));
  const referenceAt = referenceByRow(removed, layout);
  const sums: CheckSums[] = [];
  tally.count("nodesOut", 0);
  for await (const { nodes, values, averaged, damped, checks } of results) {
    sums.push(...checks);
    for (const [index, node] of nodes.entries()) {
      const [column, row] = [node % layout.columns, Math.floor(node / layout.columns)];
      const [referenceGeoid, referenceGravity] = referenceAt(row).map((line) => line[column]);
      const reason =
        area?.(columnLongitude(layout, column), rowLatitude(layout, row)) ??
        (Number.isNaN(referenceGeoid + referenceGravity) ? "outside the reference" : undefined);
      if (reason) {
        tally.reject(`node ${reason}`);
        continue;
      }
      const restored = [referenceGeoid, 0, referenceGravity, 0];
      for (const [quantity, layer] of layers.entries()) layer[node] = values[4 * index + quantity] + restored[quantity];
      tally.count("nodesOut");
    }
    tally.count("blocks");
    tally.count("blocksAveraged", Number(averaged));
    if (damped)
      tally.warn(
        "the covariance table is not positive definite, so noise was added in some blocks; altistream covariance fit makes one that is",
      );
  }
  const [geoid, geoidErrors, gravity, gravityErrors] = layers;
  if (tally.rejected["node outside the reference"])
    tally.warn("nodes where a reference grid has no value are masked; give a --reference that covers them");
  for (const [what, name] of [
    ["covariance", covariance.reference],
    ["solution", solution?.statistics.reference],
  ]) {
    if (name && name !== reference.name && !aboveGeoid)
      tally.warn(
        `the ${what} was made with the reference ${name}, and this is ${reference.name}; give the same --reference`,
      );
  }
  // The tide systems are known only now that every line has been read.
  const systems = new Set(capLayout.heights?.tideSystems.map((system) => resultTideSystem(system, removed)));
  const settings = {
    ...gridSettings(removed, layout),
    ...datumSettings(systems.size === 1 ? [...systems][0] : undefined, aboveGeoid),
    cap: capDegrees,
    block: blockNodes,
    covariance_geoid_sigma: Math.sqrt(covariance.table.geoid[0]),
    covariance_gravity_sigma: Math.sqrt(covariance.table.gravity[0]),
    ...(covariance.model && { covariance_distance: covariance.model.distanceDegrees }),
    surface: surfaceName(capLayout.heights?.lessTopography),
  };
  return {
    geoid: { layout, values: geoid, errors: geoidErrors },
    gravity: { layout, values: gravity, errors: gravityErrors },
    settings,
    ...checksOf(sums),
  };
}

/**
 * Gives the reference's geoid and gravity along a row. A row is worked out when it is first needed, so that this work
 * overlaps with that of the threads.
 */
function referenceByRow(reference: Reference, layout: GridLayout): (row: number) => Float64Array[] {
  const rows: Float64Array[][] = [];
  return (row) => {
    if (!rows[row]) {
      const line = { ...layout, southDegrees: rowLatitude(layout, row), rows: 1 };
      rows[row] = [reference.geoidOn(line), reference.gravityOn(line)];
    }
    return rows[row];
  };
}
