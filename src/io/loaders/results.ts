import { join } from "node:path";
import { decodeCovarianceCsv } from "../../formats/covariance/csv.js";
import { peek, type Source } from "../../formats/decoding/source.js";
import { decodeLegacyCovariance, isLegacyCovariance } from "../../formats/legacy/covariance.js";
import { encodeGridNetcdf } from "../../formats/netcdf/grid.js";
import { decodeCrossoverStream } from "../../formats/protobuf/crossovers.js";
import { decodeGridParts, encodeGridPart } from "../../formats/protobuf/grid-parts.js";
import { decodeSolution } from "../../formats/protobuf/solution.js";
import type { Covariance } from "../../model/covariance.js";
import type { PassCrossings } from "../../model/crossover.js";
import type { FieldGrids } from "../../model/grid.js";
import type { GridPart } from "../../model/shard.js";
import type { Solution } from "../../model/solution.js";
import { openFile } from "../files/inputs.js";
import { type Folder, writeFileWhole } from "../files/outputs.js";

/** Enough of a file to tell its format. */
export const HEAD_BYTES = 4096;

export async function loadSolution(path: string): Promise<Solution> {
  return decodeSolution(await openFile(path));
}

export async function loadCovariance(path: string): Promise<Covariance> {
  const { head, source } = await peek(await openFile(path), HEAD_BYTES);
  return isLegacyCovariance(head) ? decodeLegacyCovariance(source) : decodeCovarianceCsv(source);
}

export function gridFiles(grids: FieldGrids | undefined): Folder {
  return {
    "geoid.nc": grids && encodeGridNetcdf(grids.geoid, "geoid", grids.settings),
    "gravity.nc": grids && encodeGridNetcdf(grids.gravity, "gravity", grids.settings),
  };
}

/** Shards may share the folder. */
export function writeGridPart(folder: string, grid: GridPart): Promise<void> {
  return writeFileWhole(join(folder, `part-${grid.part.index}-of-${grid.part.count}.pb`), encodeGridPart(grid));
}

/** In a folder, only files named as parts are read, so the merged grids may lie beside them. */
export async function* gridPartsOf(sources: AsyncIterable<Source>): AsyncGenerator<GridPart> {
  for await (const source of sources)
    if (!source.foundInFolder || /part-\d+-of-\d+\.pb(\.gz)?$/.test(source.name)) yield* decodeGridParts(source);
}

export async function* crossingsOf(sources: AsyncIterable<Source>): AsyncGenerator<PassCrossings> {
  for await (const source of sources) yield* decodeCrossoverStream(source);
}
