import * as z from "zod";
import { UsageError } from "../../common/errors.js";
import { parseNumber } from "../../formats/text/number.js";
import { SECONDS_PER_DAY } from "../../model/time.js";
import { help, kebabCase } from "../options/schema.js";
import { MISSIONS, type Mission, NADIR_MISSIONS } from "./orbits.js";

export const YEAR_SECONDS = 365.25 * SECONDS_PER_DAY;
const EARLY_START_SECONDS = Date.UTC(1976, 0, 1) / 1000;
const MISSIONS_START_SECONDS = Date.UTC(2020, 0, 1) / 1000;
const DEFAULT_YEARS = 3;
/** Each pass of GEOS-3 or Seasat has a slot of time to itself, longer than any overflight. */
export const SHORTEST_SLOT_SECONDS = 300;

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

const MISSION_NAMES = MISSIONS.map(({ name }) => name).join();

const missionsOption = z.string().transform((text, context): Mission[] => {
  const names = text.toLowerCase().split(",");
  const missions = names.flatMap((name) => MISSIONS.find((mission) => mission.name === name.trim()) ?? []);
  if (new Set(missions).size === names.length) return missions;
  context.addIssue({ code: "custom", message: `expected some of ${MISSION_NAMES}, each once`, input: text });
  return z.NEVER;
});

const gapsOption = z.string().transform((text, context) => {
  const spans = text.split(",").map((span) => span.split("/").map((part) => parseNumber(part.trim()) ?? Number.NaN));
  if (spans.every((span) => span.length === 2 && span[0] >= 0 && span[1] > span[0]))
    return spans.map(([fromYears, untilYears]) => ({ fromYears, untilYears }));
  const message = "expected FROM/UNTIL in years from the start, as in 1/1.5 or 0.5/1,2/2.25";
  context.addIssue({ code: "custom", message, input: text });
  return z.NEVER;
});

const size = z.number().min(0).max(100);

export const simulateOptions = z.object({
  sea: z.enum(["black", "caspian"]).optional().meta(help("NAME", "the sea's outline: black, unless given, or caspian")),
  centre: centreOption.optional().meta(help("LON/LAT", "move the sea and its masses to this place")),
  lakes: z
    .number()
    .int()
    .min(1)
    .max(5000)
    .optional()
    .meta(help("N", "make this many lakes at 20 Hz, in place of a sea")),
  missions: missionsOption
    .optional()
    .meta(help("LIST", `fly some of ${MISSION_NAMES}; lakes have the first four unless given`)),
  years: z
    .number()
    .min(0.1)
    .max(50)
    .optional()
    .meta(help("N", `how long the missions fly; ${DEFAULT_YEARS} unless given`)),
  relay: z
    .number()
    .optional()
    .meta(help("DAYS", "fly the missions one after another, with this overlap; a gap if negative")),
  gaps: gapsOption.optional().meta(help("LIST", "periods with no passes, in years from the start, as in 0.5/1,2/2.25")),
  level: z
    .number()
    .min(-500)
    .max(9000)
    .optional()
    .meta(help("METRES", "mean water level above the geoid; 0 for black and -28 for caspian unless given")),
  levelAmplitude: size
    .optional()
    .meta(help("METRES", "amplitude of a sea's yearly rise and fall; 0, or 0.1 with --missions, unless given")),
  levelTrend: z
    .number()
    .min(-10)
    .max(10)
    .optional()
    .meta(help("METRES", "a sea's rise in a year; 0, or 0.003 with --missions, unless given")),
  reservoir: size
    .optional()
    .meta(help("METRES", "with --lakes, draw each down by up to this much every year, and refill it")),
  geoidSlope: z
    .number()
    .min(-1)
    .max(1)
    .optional()
    .meta(help("METRES", "with --lakes, the true geoid's rise above the reference in each km northward")),
  movingWater: size.optional().meta(help("METRES", "with --missions, add eddies of this rms and a wind tilt")),
  land: z
    .number()
    .positive()
    .max(30)
    .optional()
    .meta(help("KM", "also sample the land, up to this far from the shore")),
  bay: z
    .number()
    .min(-100)
    .max(100)
    .optional()
    .meta(help("METRES", "add a bay behind a spit, this far above the sea; below if negative")),
  ice: z.boolean().optional().meta(help("", "freeze the north of the sea each winter")),
  passes: z
    .number()
    .int()
    .min(1)
    .max(10_000_000)
    .optional()
    .meta(help("N", "how many passes of GEOS-3 and Seasat; 142 unless given")),
  seed: z.number().int().min(0).max(0xffffffff).default(1).meta(help("N", "the same seed gives the same archive")),
  biasSigma: size
    .optional()
    .meta(
      help("METRES", "standard deviation of each pass's orbit bias; 1.5, or 0.02 for today's missions, unless given"),
    ),
  tiltSigma: size
    .optional()
    .meta(help("METRES", "standard deviation of each pass's tilt, per 1,000 km of track; 0 unless given")),
  spikeShare: z.number().min(0).max(1).default(0.01).meta(help("SHARE", "share of samples that are 3 to 30 m off")),
});

export type SimulateOptions = z.output<typeof simulateOptions>;

/** The options, with the defaults that depend on what is simulated. `missions` is empty for GEOS-3 and Seasat. */
export type Settings = SimulateOptions &
  Required<Pick<SimulateOptions, "sea" | "missions" | "passes" | "biasSigma" | "tiltSigma">> & {
    startSeconds: number;
    endSeconds: number;
  };

/** Refuses the options that would have no effect, and fills in the rest. */
export function settle(options: SimulateOptions): Settings {
  const refuse = (keys: (keyof SimulateOptions)[], cause: string): void => {
    const given = keys.find((key) => options[key] !== undefined && options[key] !== false);
    if (given) throw new UsageError(`--${kebabCase(given)} ${cause}`);
  };
  const { sea = "black", passes = 142, tiltSigma = 0, years = DEFAULT_YEARS } = options;
  const missions = options.missions ?? (options.lakes ? [...NADIR_MISSIONS] : []);
  const today = missions.length > 0;
  if (options.lakes)
    refuse(
      ["sea", "centre", "movingWater", "tiltSigma", "land", "bay", "ice"],
      "is for a sea, and does not go with --lakes",
    );
  else refuse(["reservoir", "geoidSlope"], "goes with --lakes");
  if (today) refuse(["passes"], "counts passes of GEOS-3 and Seasat; with --missions or --lakes, give --years");
  else refuse(["years", "relay", "gaps", "movingWater"], "goes with --missions");
  const swath = missions.find((mission) => mission.swath);
  if (swath && options.lakes)
    throw new UsageError(`${swath.name} is simulated over a sea, and does not go with --lakes`);
  checkGaps(options, years, missions.length);
  const startSeconds = today ? MISSIONS_START_SECONDS : EARLY_START_SECONDS;
  const endSeconds = startSeconds + Math.round(today ? years * YEAR_SECONDS : passes * slotSeconds(passes));
  const biasSigma = options.biasSigma ?? (today ? 0.02 : 1.5);
  return { ...options, sea, missions, passes, biasSigma, tiltSigma, startSeconds, endSeconds };
}

function checkGaps({ gaps = [], relay = 0 }: SimulateOptions, years: number, missionCount: number): void {
  if (gaps.some(({ fromYears }) => fromYears >= years))
    throw new UsageError(`--gaps counts years from the start, and each must begin before year ${years}`);
  if (gaps.some(({ fromYears, untilYears }) => fromYears === 0 && untilYears >= years))
    throw new UsageError("--gaps leaves no time to fly; give a shorter gap or more --years");
  // A mission between two others loses half a gap at each end.
  const lostSeconds = (-relay * SECONDS_PER_DAY * Math.min(2, missionCount - 1)) / 2;
  if (relay < 0 && lostSeconds >= (years * YEAR_SECONDS) / missionCount)
    throw new UsageError("--relay leaves a mission no time to fly; give a shorter gap or more --years");
}

/** The passes share three years, unless there are too many for that. */
export function slotSeconds(passes: number): number {
  return Math.max(SHORTEST_SLOT_SECONDS, (DEFAULT_YEARS * YEAR_SECONDS) / passes);
}
