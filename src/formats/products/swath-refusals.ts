/* SWOT has other products that a user may take for its 2 km swaths. */

import { NotAltimetry } from "../decoding/source.js";
import type { NetcdfFile } from "../netcdf/read.js";
import { globalText, statedMission } from "./metadata.js";

/** The 2 km products have 69 pixels in a line, and the 250 m ones 240 or more. */
const MOST_PIXELS = 100;

const SWATHS = "the Basic or Expert files of L2_LR_SSH or L3_LR_SSH";
const LAKES = `for a large lake or a sea use ${SWATHS}, and for a small lake's level L2_HR_LakeSP`;

/** Throws `NotAltimetry` for such a file, with what it is and what to use. */
export function refuseOtherSwotProducts(source: string, file: NetcdfFile): void {
  const cause = causeOf(file);
  if (cause) throw new NotAltimetry(`${source}: is ${cause}`);
}

function causeOf(file: NetcdfFile): string | undefined {
  const { variables } = file;
  if (variables.has("pixel_cloud/height")) return `a SWOT pixel cloud (L2_HR_PIXC), which is not read; ${LAKES}`;
  const isSwot = statedMission(file) === "swot";
  if (variables.get("wse")?.shape.length === 2 && (isSwot || variables.has("wse_qual")))
    return `a SWOT raster (L2_HR_Raster), which is not read; ${LAKES}`;
  const isWide = (name: string): boolean => (variables.get(name)?.shape[1] ?? 0) > MOST_PIXELS;
  if (
    ["left", "right"].some((side) => variables.has(`${side}/ssh_karin_2`)) ||
    ["ssha_unedited", "ssha_unfiltered"].some(isWide)
  )
    return `an unsmoothed SWOT swath, whose 250 m pixels are not read; use ${SWATHS}`;
  if (isSwot && globalText(file, "product_file_id") === "WindWave")
    return `SWOT's wind and wave product, which has no heights; use ${SWATHS}`;
  return undefined;
}
