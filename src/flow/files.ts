import { decodeCovarianceCsv } from "../formats/covariance-csv.js";
import { encodeGridNetcdf } from "../formats/netcdf/grid.js";
import { decodeSolution } from "../formats/protobuf/solution.js";
import type { Covariance } from "../model/covariance.js";
import type { FieldGrids } from "../model/grid.js";
import type { Solution } from "../model/solution.js";
import { openFile } from "./inputs.js";
import type { Folder } from "./outputs.js";

export async function loadSolution(path: string): Promise<Solution> {
  return decodeSolution(await openFile(path));
}

export async function loadCovariance(path: string): Promise<Covariance> {
  return decodeCovarianceCsv(await openFile(path));
}

export function gridFiles(grids: FieldGrids | undefined): Folder {
  return {
    "geoid.nc": grids && encodeGridNetcdf(grids.geoid, "geoid", grids.settings),
    "gravity.nc": grids && encodeGridNetcdf(grids.gravity, "gravity", grids.settings),
  };
}
