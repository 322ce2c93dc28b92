import { writeFolderWhole } from "../io/files/outputs.js";
import { gridFiles, gridPartsOf, writeGridPart } from "../io/loaders/results.js";
import type { FieldGrids } from "../model/grid.js";
import type { GridPart } from "../model/shard.js";
import { gridWarnings } from "../stages/collocate/warnings.js";
import { mergeParts } from "../stages/merge/merge.js";
import { sourcesOf } from "./arguments.js";
import { type Origin, originStream, type Stage, stageStream } from "./stage-stream.js";

/** The parts of a grid in, one pair of grids out. */
export function merge(): Stage<FieldGrids, GridPart> {
  return stageStream("grid parts", async function* (parts: AsyncIterable<GridPart>, tally) {
    const grids = await mergeParts(parts, tally);
    for (const warning of gridWarnings(grids)) tally.warn(warning);
    yield grids;
  });
}

/** The grid parts in files and folders. */
export function readParts(paths: string | string[]): Origin<GridPart> {
  return originStream(() => gridPartsOf(sourcesOf(paths)));
}

/** Writes `geoid.nc` and `gravity.nc` into a folder, both or neither; or a part, under its own name. */
export function writeGrids(folder: string, grids: FieldGrids | GridPart): Promise<void> {
  return "part" in grids ? writeGridPart(folder, grids) : writeFolderWhole(folder, gridFiles(grids));
}
