import * as z from "zod";
import { UsageError } from "../common/errors.js";
import type { Settings } from "../formats/grids/quantities.js";
import type { Grid } from "../model/grid.js";
import { help } from "../stages/options/schema.js";
import { chooseFormat, toOption, writeOutput } from "./streams.js";

const COUNT_FORMATS = toOption("legacy-counts", "netcdf", "geotiff", "xyz", "csv").to;

/** The `--count-map` option. `counted` says which samples a node counts. */
export function countMapOption(counted: string) {
  const description = `write the number of samples ${counted}: a grid if named .nc, .tif, .xyz or .csv, or else a printed map`;
  return { countMap: z.string().min(1).optional().meta(help("FILE", description)) };
}

export function checkCountMap({ countMap, out = "-" }: { countMap?: string; out?: string }): void {
  if (countMap === out) throw new UsageError("--count-map and the output go to the same place; name another file");
}

export async function writeCountMap(out: string, counts: Grid, settings: Settings): Promise<void> {
  const { encodeGrid } = await import("../io/grids/grids.js");
  await writeOutput(out, encodeGrid(counts, "count", chooseFormat({ out }, COUNT_FORMATS), settings));
}
