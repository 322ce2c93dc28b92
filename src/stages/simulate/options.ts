import * as z from "zod";
import { help } from "../options.js";

/** With its centre at a higher latitude, the sea would reach the pole. */
const HIGHEST_CENTRE_DEGREES = 82;

const centreOption = z.string().transform((text, context): [number, number] => {
  const parts = text.split("/").map((part) => (part.trim() === "" ? Number.NaN : Number(part)));
  const [longitude, latitude] = parts;
  if (parts.length === 2 && Math.abs(longitude) <= 360 && Math.abs(latitude) <= HIGHEST_CENTRE_DEGREES) {
    return [longitude, latitude];
  }
  const message = `expected LON/LAT in degrees, within ±360 and ±${HIGHEST_CENTRE_DEGREES}, as in 180/-20`;
  context.addIssue({ code: "custom", message, input: text });
  return z.NEVER;
});

const size = (byDefault: number) => z.number().min(0).max(100).default(byDefault);

export const simulateOptions = z.object({
  sea: z.enum(["black", "caspian"]).default("black").meta(help("NAME", "the sea's outline: black or caspian")),
  centre: centreOption.optional().meta(help("LON/LAT", "move the sea, its tracks and its masses to this place")),
  level: z
    .number()
    .min(-500)
    .max(9000)
    .optional()
    .meta(help("METRES", "mean water level above the geoid; 0 for black and -28 for caspian unless given")),
  levelAmplitude: size(0).meta(help("METRES", "amplitude of the yearly rise and fall of the water")),
  passes: z.number().int().min(1).max(10_000_000).default(142).meta(help("N", "how many passes")),
  seed: z.number().int().min(0).max(0xffffffff).default(1).meta(help("N", "the same seed gives the same archive")),
  biasSigma: size(1.5).meta(help("METRES", "standard deviation of each pass's orbit bias")),
  tiltSigma: size(0).meta(help("METRES", "standard deviation of each pass's tilt, per 1,000 km of track")),
  spikeShare: z.number().min(0).max(1).default(0.01).meta(help("SHARE", "share of samples that are 3 to 30 m off")),
});
