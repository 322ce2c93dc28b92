import * as z from "zod";
import { missionName } from "../../formats/decoding/missions.js";
import { parseNumber } from "../../formats/text/number.js";
import { help } from "../options/schema.js";

/* Values stay text, so that a pipeline file can hold them as they were given. */
export const editOptions = z.object({
  // The default is a judgement. Gaussian noise exceeds 4.5 standard deviations in about 7 samples of a million.
  spikeSigmas: z
    .number()
    .positive()
    .default(4.5)
    .meta(help("N", "reject a sample this many robust standard deviations from the running median")),
  minSamples: z
    .number()
    .int()
    .min(1)
    .optional()
    .meta(help("N", "reject a pass with fewer good samples (default: 2, or 1 where other passes vouch for it)")),
  heightWindow: z
    .string()
    .refine(parseWindow, "expected MIN/MAX in metres, as in 10/50")
    .optional()
    .meta(help("MIN/MAX", "reject heights outside these metres")),
  jump: z
    .number()
    .positive()
    .optional()
    .meta(help("METRES", "edit by steps larger than this, as in 1989, in place of the running median")),
  dropPasses: z
    .string()
    .regex(
      /^\s*(\d+|[^,]+\/\d+\/\d+(\/[^,/\s]+)?)\s*(,\s*(\d+|[^,]+\/\d+\/\d+(\/[^,/\s]+)?)\s*)*$/,
      "expected numbers or labels, as in 12793,saral/22/3",
    )
    .optional()
    .meta(help("LIST", "reject these passes, by number or as mission/cycle/pass")),
  sigma: z
    .string()
    .refine(parseSigmas, "expected MISSION=METRES, as in geos-3=0.25,seasat=0.1")
    .optional()
    .meta(help("LIST", "state each mission's sigma in metres, as in geos-3=0.25,seasat=0.1")),
});

export type EditOptions = z.output<typeof editOptions>;

export function parseWindow(text: string): [number, number] | undefined {
  const [least, greatest, ...rest] = text.split("/").map((part) => parseNumber(part) ?? Number.NaN);
  return rest.length === 0 && least < greatest ? [least, greatest] : undefined;
}

/** The sigma in metres for each mission, under the name that the readers give it. Undefined if the text is malformed. */
export function parseSigmas(text: string): Map<string, number> | undefined {
  const pairs = text.split(",").map((part): [string, number] => {
    const [, mission = "", metres = ""] = /^(.+)=(.+)$/.exec(part) ?? [];
    return [missionName(mission), parseNumber(metres) ?? Number.NaN];
  });
  return pairs.every(([, metres]) => metres > 0) ? new Map(pairs) : undefined;
}
