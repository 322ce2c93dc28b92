import { SECONDS_PER_DAY } from "../../model/time.js";
import { type Settings, YEAR_SECONDS } from "./options.js";
import { type Position, placeSea } from "./placement.js";
import { SEAS } from "./seas.js";

/** A side of a sea's coast bends when the sea is moved, so the outline has this many corners for each. */
const CORNERS_PER_SIDE = 16;

/** What is true of a simulated sea or lake, whatever the reference and whoever measures it. */
export interface Water {
  name: string;
  /** Anticlockwise, without a repeat of the first corner. */
  shore: Position[];
  /** The level in metres above the geoid, at a time in seconds since 1970. */
  levelAt(seconds: number): number;
}

export interface TrueLevel {
  /** The name of the lake or sea, as in its outline. */
  name: string;
  /** Noon UTC, in seconds since 1970. */
  timeSeconds: number;
  /** The water above the geoid. */
  levelMetres: number;
}

/** A GeoJSON collection with one polygon for each lake, or one for the sea. */
export interface Outlines {
  type: "FeatureCollection";
  features: {
    type: "Feature";
    properties: { name: string };
    geometry: { type: "Polygon"; coordinates: [longitudeDegrees: number, latitudeDegrees: number][][] };
  }[];
}

export function seaWater(settings: Settings): Water {
  const { coast, levelMetres } = SEAS[settings.sea];
  const { fromHome } = placeSea(SEAS[settings.sea], settings.centre);
  const shore: Position[] = [];
  for (let from = 0; from < coast.length; from += 2) {
    const to = (from + 2) % coast.length;
    for (let corner = 0; corner < CORNERS_PER_SIDE; corner++) {
      const along = (axis: number): number =>
        coast[from + axis] + ((coast[to + axis] - coast[from + axis]) * corner) / CORNERS_PER_SIDE;
      shore.push(fromHome(along(0), along(1)));
    }
  }
  const today = settings.missions.length > 0;
  const { level = levelMetres, levelAmplitude = today ? 0.1 : 0, levelTrend = today ? 0.003 : 0 } = settings;
  return {
    name: settings.sea,
    shore: shore.reverse(),
    levelAt(seconds) {
      const elapsed = seconds - settings.startSeconds;
      return (
        level +
        levelAmplitude * Math.sin((2 * Math.PI * elapsed) / YEAR_SECONDS) +
        (levelTrend * elapsed) / YEAR_SECONDS
      );
    },
  };
}

export function outlinesOf(waters: Water[]): Outlines {
  const rounded = (degrees: number): number => Math.round(degrees * 1e7) / 1e7;
  return {
    type: "FeatureCollection",
    features: waters.map(({ name, shore }) => ({
      type: "Feature",
      properties: { name },
      geometry: {
        type: "Polygon",
        coordinates: [[...shore, shore[0]].map(([longitude, latitude]) => [rounded(longitude), rounded(latitude)])],
      },
    })),
  };
}

/** Water by water, for every day of the simulation. */
export function* dailyLevels(waters: Water[], { startSeconds, endSeconds }: Settings): Generator<TrueLevel> {
  for (const { name, levelAt } of waters) {
    for (let midnight = startSeconds; midnight < endSeconds; midnight += SECONDS_PER_DAY) {
      const timeSeconds = midnight + SECONDS_PER_DAY / 2;
      yield { name, timeSeconds, levelMetres: levelAt(timeSeconds) };
    }
  }
}
