import { describeFailure } from "../../common/errors.js";
import { encodeGauge } from "../../formats/gauge/encode.js";
import type { CountedGauge } from "../../formats/gauge/many.js";
import { encodeOutline } from "../../formats/outlines/geojson.js";
import { type Content, coalesced } from "../../io/files/content.js";
import { isMachineFailure } from "../../io/files/errors.js";
import { withinOutline } from "../../io/passes/selection.js";
import { figuresOf, type WaterFigures } from "../../report/waters.js";
import { NO_GAUGE } from "../gauges.js";
import type { PipelineOptions } from "../options.js";
import { runPhases } from "../run.js";
import { newTallies, type Setup } from "../setup.js";
import { passesOfWater } from "./split.js";
import type { WaterBody } from "./water-bodies.js";

export interface WaterTask {
  water: WaterBody;
  /** They may be gone through more than once. */
  streams: Iterable<Uint8Array>;
  gauge?: CountedGauge;
  /** The warnings from reading the input, which hold for every water body. */
  inputWarnings: string[];
}

/** The chunks of each file, by name. A name without any is that of a file which this result does not have. */
export type WaterFiles = Record<string, Uint8Array[] | undefined>;

/** The result of one water body, or why there is none. It is plain data, so that it can leave a thread or a task. */
export type Outcome = { failure: string } | { figures: WaterFigures; files: WaterFiles };

/**
 * Runs the chain for one water body. `shared` holds what all of them use, such as the reference. A failure of the machine,
 * such as a full disk, is thrown, since it says nothing about the water body.
 */
export async function solveWater(shared: Setup, task: WaterTask): Promise<Outcome> {
  const { streams, inputWarnings } = task;
  const files: WaterFiles = {};
  try {
    const setup = await setupOf(shared, task);
    const { options, tallies } = setup;
    for (const warning of inputWarnings) tallies.read.warn(warning);
    const result = await runPhases(setup, { passes: passesOfWater(streams, options, tallies.read) }, async (made) => {
      for (const [name, content] of Object.entries(made)) files[name] = content && (await bytesOf(content));
    });
    return { figures: figuresOf(result, inputWarnings), files };
  } catch (error) {
    if (isMachineFailure(error)) throw error;
    return failureOf(error);
  }
}

/** The setup of a run for this water body alone, as its pipeline file will give it. */
async function setupOf(shared: Setup, { water: { name, outline }, gauge }: WaterTask): Promise<Setup> {
  const options = optionsOfOneWater(shared.options);
  const ownFiles = { gauge: gauge && encodeGauge(gauge.readings) };
  const setup = { ...shared, options, gauge, gauges: undefined, ownFiles, tallies: newTallies() };
  if (options.watersBy) return { ...setup, options: { ...options, onlyWater: name } };
  const area = await withinOutline(outline, shared.area);
  return { ...setup, area, outline, ownFiles: { ...ownFiles, polygon: encodeOutline(name, outline) } };
}

export function gaugeOfWater({ gauges }: Setup, name: string): CountedGauge | undefined {
  return gauges?.byName.get(name.normalize("NFC"));
}

export function optionsOfOneWater(options: PipelineOptions): PipelineOptions {
  const spacing = options.spacing ?? "auto";
  return { ...options, ...NO_GAUGE, spacing, region: undefined, waters: undefined, nameField: undefined };
}

export function failureOf(error: unknown): { failure: string } {
  return { failure: describeFailure(error) };
}

async function bytesOf(content: Content): Promise<Uint8Array[]> {
  const chunks: Uint8Array[] = [];
  // A chunk may be a view of a buffer that is used again, or that is too large to send whole to another thread.
  for await (const chunk of coalesced(content)) chunks.push(new Uint8Array(chunk));
  return chunks;
}
