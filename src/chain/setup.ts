import { heldFile } from "../common/held-file.js";
import { Tally } from "../common/tally.js";
import type { Polygon } from "../geodesy/polygons.js";
import type { Reference } from "../geodesy/reference-field.js";
import type { Folder } from "../io/files/outputs.js";
import { loadReference } from "../io/grids/reference.js";
import { openArea } from "../io/passes/selection.js";
import type { Covariance } from "../model/covariance.js";
import { gridLayout } from "../model/grid.js";
import { STAGE_NAMES, type Tallies } from "../model/run-result.js";
import type { AreaTest } from "../stages/read/select.js";
import { chosenCovariance } from "./chosen-covariance.js";
import { type Gauges, loadGauges } from "./gauges.js";
import { isForManyWaters, type PipelineOptions } from "./options.js";

/** What one of many water bodies keeps in its folder, so that its pipeline file can repeat its run. */
export const OWN_FILES = { polygon: "outline.geojson", gauge: "gauge-readings.csv" };

/** What every phase works with: the options, what they name, and the tallies that the phases fill. */
export interface Setup extends Gauges {
  options: PipelineOptions;
  reference: Reference;
  /** The test that `--polygon` and `--mask` make. */
  area?: AreaTest;
  /** The polygons of `--polygon`, or of the water body. */
  outline?: Polygon[];
  /** Files for the result folder that its pipeline file names, by option, if the run is for one of many water bodies. */
  ownFiles?: Partial<Record<keyof typeof OWN_FILES, string>>;
  /** The covariance that the user gave in place of a fit, and what was counted in making it. */
  chosen?: { covariance: Covariance; tally: Tally };
  tallies: Tallies;
}

/** A lone run's outline, if it was an object. That folder may hold an `outline.geojson` of the user's. */
const GIVEN_OUTLINE = "polygon-option.geojson";

/** The result folder's own files: their names by option, for its pipeline file, and their contents by name. */
export function ownFilesOf({ options, ownFiles }: Setup): { beside: Record<string, string>; contents: Folder } {
  const held = heldFile(options.polygon)?.text;
  if (!ownFiles && held) return { beside: { polygon: GIVEN_OUTLINE }, contents: { [GIVEN_OUTLINE]: [held] } };
  const texts = { polygon: held, ...ownFiles };
  const [beside, contents]: [Record<string, string>, Folder] = [{}, {}];
  for (const key of ownFiles ? (["polygon", "gauge"] as const) : []) {
    const text = texts[key];
    contents[OWN_FILES[key]] = text ? [text] : undefined;
    if (text) beside[key] = OWN_FILES[key];
  }
  return { beside, contents };
}

export function newTallies(): Tallies {
  return Object.fromEntries(STAGE_NAMES.map((stage) => [stage, new Tally()])) as Tallies;
}

/** Loads what the options name before the input is read, so that a mistake fails early. Each file is read once, since it may be a pipe. */
export async function openSetup(options: PipelineOptions, tallies: Tallies): Promise<{ setup: Setup; close(): void }> {
  const gridRegion = isForManyWaters(options) ? undefined : options.region;
  if (gridRegion && options.grid !== false && typeof options.spacing === "number")
    gridLayout(gridRegion, options.spacing);
  const reference = await loadReference(options, tallies.read, options.grid === false ? "geoid" : "gravity");
  const tally = new Tally();
  const covariance = await chosenCovariance(options, tally);
  const gauges = await loadGauges(options);
  const area = await openArea(options, tallies.read);
  const chosen = covariance && { covariance, tally };
  return {
    setup: { options, reference, area: area?.test, outline: area?.outline, chosen, ...gauges, tallies },
    close: () => area?.close(),
  };
}

export async function withSetup<Result>(
  options: PipelineOptions,
  tallies: Tallies,
  work: (setup: Setup) => Promise<Result>,
): Promise<Result> {
  const { setup, close } = await openSetup(options, tallies);
  try {
    return await work(setup);
  } finally {
    close();
  }
}
