import * as z from "zod";
import { DataError, quoted, UsageError } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import { missionKey } from "../../formats/decoding/missions.js";
import type { SampleSelection } from "../../formats/decoding/source.js";
import { isoTime, parseTime } from "../../formats/text/time.js";
import { filterSamples, type Pass, type PassName, UNNUMBERED } from "../../model/pass.js";
import { longitudeNear, type Region, regionContains, regionIsNear } from "../../model/region.js";
import { SECONDS_PER_DAY } from "../../model/time.js";
import { extent } from "../../numerics/statistics.js";
import { fileOption, help } from "../options/schema.js";
import { outlineOption, regionOption } from "../options/shared.js";

const MOST_NAMED_MISSIONS = 12;

/* Values stay text, so that a pipeline file can hold them as they were given. */
const timeOption = z
  .string()
  .refine((text) => parseTime(text) !== undefined, "expected a date or time, as in 2015-03-19 or 2015-03-19T12:00Z")
  .optional();
const numbersOption = z
  .string()
  .refine((text) => parseRanges(text) !== undefined, "expected numbers and rising ranges, as in 3,10-20")
  .optional();

/** These options say where the water is. They choose both the samples and the nodes of a grid. */
export const areaOptions = z.object({
  polygon: outlineOption("polygon", "keep what lies within these outlines: GeoJSON or a shapefile"),
  mask: fileOption("keep what lies on water, where this grid is not zero"),
});

export const selectOptions = z.object({
  region: regionOption
    .optional()
    .meta(help("W/E/S/N", "keep the samples within these bounds; they may cross 0° or 180°")),
  ...areaOptions.shape,
  from: timeOption.meta(help("TIME", "keep the samples from this time on, UTC")),
  until: timeOption.meta(help("TIME", "keep the samples up to this time; a date alone includes that day")),
  mission: z
    .string()
    .regex(/[\p{L}\p{N}]/u, "expected names, as in jason-3,saral")
    .optional()
    .meta(help("LIST", "keep these missions, as in jason-3,saral")),
  cycle: numbersOption.meta(help("LIST", "keep these cycles, as in 3,10-20")),
  pass: numbersOption.meta(help("LIST", "keep these pass numbers, as in 3,10-20")),
});

export type SelectOptions = z.output<typeof selectOptions>;

/** Says why a position is not wanted, or gives undefined if it is wanted. */
export interface AreaTest {
  (longitudeDegrees: number, latitudeDegrees: number): string | undefined;
  /** A region that holds all that is wanted, and the reason for what lies outside it. */
  bounds?: { region: Region; reason: string };
}

type Range = [number, number];
type Tested = "cycles" | "passes" | "times" | "longitudes" | "latitudes";

/** What a selector has been offered, as plain data. */
export interface Offered {
  missions: string[];
  ranges: [Tested, Range][];
  /** The box around the outlines that it selects by. */
  outlines?: Region;
}

/** Keeps the wanted samples of decoded pieces, and counts the others under the first test that they fail. */
export class Selector implements SampleSelection {
  readonly hasArea: boolean;
  readonly hasPeriod: boolean;
  readonly hasNames: boolean;
  private readonly missions?: Map<string, string>;
  private readonly seenMissions = new Map<string, string>();
  private readonly cycles?: Range[];
  private readonly passes?: Range[];
  private readonly period?: Range;
  /** The range of values that each test has seen, for the message when no sample is selected. */
  private readonly seenRanges = new Map<Tested, Range>();
  private outlines?: Region;
  /** Where the samples lie matters only while none is wanted, so after that no time is spent on it. */
  private hasKept = false;

  constructor(
    private readonly options: SelectOptions,
    private readonly area: AreaTest | undefined,
    private readonly tally: Tally,
  ) {
    const { mission, cycle, pass, from, until } = options;
    const names = mission?.split(/[,;]/).filter((name) => missionKey(name) !== "");
    this.missions = names && new Map(names.map((name) => [missionKey(name), name.trim()]));
    this.outlines = area?.bounds?.region;
    this.hasArea = Boolean(options.region ?? area);
    this.cycles = cycle === undefined ? undefined : parseRanges(cycle);
    this.passes = pass === undefined ? undefined : parseRanges(pass);
    this.period = from || until ? periodOf(from, until) : undefined;
    this.hasPeriod = this.period !== undefined;
    this.hasNames = Boolean(this.missions ?? this.cycles ?? this.passes);
  }

  /** The wanted samples, if any. `source` is where the piece came from. */
  select(piece: Pass, source: string): Pass | undefined {
    const { period, area, tally } = this;
    const { region } = this.options;
    const { timeSeconds: times, longitudeDegrees: longitudes, latitudeDegrees: latitudes } = piece;
    if (piece.unlocated && (region || area))
      throw new DataError(
        `${source}: has no positions, so --region, --polygon and --mask cannot select from it; leave them out`,
      );
    const reason = this.whyUnwanted(piece, source);
    if (reason) {
      tally.reject(reason, times.length);
      return undefined;
    }
    if (period) this.noteSeen("times", ...extent(times));
    if (!period && !region && !area) return times.length > 0 ? piece : undefined;
    let [outsidePeriod, outsideRegion] = [0, 0];
    const wanted = filterSamples(piece, (row) => {
      if (period && !(times[row] >= period[0] && times[row] <= period[1])) outsidePeriod++;
      else if (region && !regionContains(region, longitudes[row], latitudes[row])) outsideRegion++;
      else {
        const where = area?.(longitudes[row], latitudes[row]);
        if (where === undefined) return true;
        tally.reject(where);
      }
      return false;
    });
    tally.reject("outside the period", outsidePeriod);
    tally.reject("outside the region", outsideRegion);
    this.hasKept ||= wanted.timeSeconds.length > 0;
    if (!this.hasKept && outsidePeriod < times.length)
      for (let row = 0; row < times.length; row++) this.notePlace(longitudes[row], latitudes[row]);
    return wanted.timeSeconds.length > 0 ? wanted : undefined;
  }

  whyOutside(longitude: number, latitude: number, seconds = Number.NaN, pass?: PassName): string | undefined {
    const { period, area } = this;
    const { region } = this.options;
    // Selecting by a number that is not there is an error, which `select` reports.
    const reason = pass && !(this.passes && pass.number === UNNUMBERED) ? this.whyUnwanted(pass, "") : undefined;
    if (reason) return reason;
    if (period) this.noteSeen("times", seconds, seconds);
    if (period && (seconds < period[0] || seconds > period[1])) return "outside the period";
    if (Number.isNaN(longitude + latitude)) return undefined;
    this.notePlace(longitude, latitude);
    return region && !regionContains(region, longitude, latitude) ? "outside the region" : area?.(longitude, latitude);
  }

  whyFar(longitude: number, latitude: number, reachDegrees: number): string | undefined {
    const { region } = this.options;
    this.notePlace(longitude, latitude);
    if (region && !regionIsNear(region, longitude, latitude, reachDegrees)) return "outside the region";
    const bounds = this.area?.bounds;
    return bounds && !regionIsNear(bounds.region, longitude, latitude, reachDegrees) ? bounds.reason : undefined;
  }

  offered(): Offered {
    return { missions: [...this.seenMissions.keys()], ranges: [...this.seenRanges], outlines: this.outlines };
  }

  /** Takes note of what a selector in another thread or task was offered. */
  addOffered({ missions, ranges, outlines }: Offered): void {
    this.outlines ??= outlines;
    for (const mission of missions) this.seenMissions.set(mission, missionKey(mission));
    for (const [what, range] of ranges) this.noteSeen(what, ...range);
  }

  /** Warns of missions that were asked for and never came. */
  end(): void {
    const seen = new Set(this.seenMissions.values());
    for (const [key, name] of this.missions ?? []) {
      if (!seen.has(key))
        this.tally.warn(`--mission ${quoted(name)} is not in the input, which has ${this.namesSeen()}`);
    }
  }

  /**
   * Describes what the input held, such as `the missions saral; cycles 3 to 9`. It is empty if no option tested these.
   */
  describeOffered(): string {
    const { longitudes, latitudes, ...others } = Object.fromEntries(this.seenRanges);
    const places = longitudes ? [describePlaces(longitudes, latitudes, this.outlines)] : [];
    const spans = Object.entries(others).map(([what, range]) => {
      const ends = range.map((value) => (what === "times" ? isoTime(value).replace(/\.\d+Z/, "Z") : value));
      return what === "cycles" && range[1] === 0 ? "no cycle numbers" : `${what} ${ends.join(" to ")}`;
    });
    return [...(this.seenMissions.size > 0 ? [this.namesSeen()] : []), ...spans, ...places].join("; ");
  }

  private whyUnwanted({ mission, cycle, number }: PassName, source: string): string | undefined {
    if (this.missions) {
      if (!this.seenMissions.has(mission)) this.seenMissions.set(mission, missionKey(mission));
      if (!this.missions.has(this.seenMissions.get(mission) as string)) return "another mission";
    }
    if (this.cycles) {
      this.noteSeen("cycles", cycle, cycle);
      if (!inRanges(this.cycles, cycle)) return "another cycle";
    }
    if (!this.passes) return undefined;
    // The numbers that grouping gives depend on what was selected, so they cannot be selected by.
    if (number === UNNUMBERED) {
      throw new DataError(
        `${source}: has no pass numbers for --pass; name the column with --columns pass=NAME, ` +
          "or number the passes first: altistream read FILE | altistream read --pass LIST",
      );
    }
    this.noteSeen("passes", number, number);
    return inRanges(this.passes, number) ? undefined : "another pass";
  }

  private notePlace(longitude: number, latitude: number): void {
    if (this.hasKept || !this.hasArea || Number.isNaN(longitude + latitude)) return;
    const near = longitudeNear(longitude, 0);
    this.noteSeen("longitudes", near, near);
    this.noteSeen("latitudes", latitude, latitude);
  }

  private noteSeen(what: Tested, least: number, most: number): void {
    if (!(least <= most)) return;
    const range = this.seenRanges.get(what);
    if (!range) this.seenRanges.set(what, [least, most]);
    else {
      range[0] = Math.min(range[0], least);
      range[1] = Math.max(range[1], most);
    }
  }

  private namesSeen(): string {
    const names = [...this.seenMissions.keys()].sort().map(quoted);
    const more = names.length > MOST_NAMED_MISSIONS ? " and more" : "";
    return `the mission${names.length === 1 ? "" : "s"} ${names.slice(0, MOST_NAMED_MISSIONS).join(", ")}${more}`;
  }
}

/** Where the samples lie and where the outlines do, with the likeliest reason why they differ. */
function describePlaces([west, east]: Range, [south, north]: Range, outlines?: Region): string {
  const describe = (box: Region): string => {
    const ends = [box.west, box.east, box.south, box.north].map((degrees) => Number(degrees.toFixed(3)));
    return `longitudes ${ends[0]} to ${ends[1]} and latitudes ${ends[2]} to ${ends[3]}`;
  };
  const samples = `samples at ${describe({ west, east, south, north })}`;
  if (!outlines) return samples;
  const meets = (box: Region): boolean =>
    box.west <= east && box.east >= west && box.south <= north && box.north >= south;
  const swapped = { west: outlines.south, east: outlines.north, south: outlines.west, north: outlines.east };
  const hint = meets(swapped) && !meets(outlines) ? ", as if one of the two had the latitude first" : "";
  return `${samples}, and the outlines lie at ${describe(outlines)}${hint}`;
}

function parseRanges(text: string): Range[] | undefined {
  const ranges = text.split(",").map((part): Range => {
    const [, first, last = first] = /^\s*(\d+)\s*(?:[-–]\s*(\d+)\s*)?$/.exec(part) ?? [];
    return [Number(first), Number(last)];
  });
  return ranges.every(([first, last]) => first <= last) ? ranges : undefined;
}

function inRanges(ranges: Range[], value: number): boolean {
  return ranges.some(([first, last]) => value >= first && value <= last);
}

/** The period in seconds, with both ends included. An `until` without a time of day includes that whole day. */
function periodOf(from = "", until = ""): Range {
  const hasClock = /:|\d{8}[T_ ]?\d{4}/i.test(until);
  const start = parseTime(from) ?? Number.NEGATIVE_INFINITY;
  const end = (parseTime(until) ?? Number.POSITIVE_INFINITY) + (hasClock ? 0 : SECONDS_PER_DAY - 1e-6);
  if (start > end) throw new UsageError(`--from ${from} is after --until ${until}`);
  return [start, end];
}
