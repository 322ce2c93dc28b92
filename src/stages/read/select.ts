import { z } from "zod";
import { filterSamples, type Pass } from "../../model/pass.js";
import { regionContains } from "../../model/region.js";
import type { Tally } from "../../model/tally.js";
import { help, regionOption } from "../options.js";

export const selectOptions = z.object({
  region: regionOption
    .optional()
    .meta(help("W/E/S/N", "keep the samples within these bounds; they may cross 0° or 180°")),
});

export type SelectOptions = z.output<typeof selectOptions>;

/** The wanted samples of a piece, which may be none. */
export function selectWanted(piece: Pass, { region }: SelectOptions, tally: Tally): Pass {
  if (!region) return piece;
  const inside = filterSamples(piece, (row) =>
    regionContains(region, piece.longitudeDegrees[row], piece.latitudeDegrees[row]),
  );
  tally.reject("outside the region", piece.timeSeconds.length - inside.timeSeconds.length);
  return inside;
}
