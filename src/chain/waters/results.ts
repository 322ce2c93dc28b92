import { existsSync, readdirSync, rmdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { DataError, quietly, quoted } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import { checkFolder, makeFolderWhole, type WriteFile } from "../../io/files/outputs.js";
import { removeAbandonedParts } from "../../io/files/unfinished.js";
import { middleOf } from "../../model/region.js";
import {
  encodeWatersTable,
  INDEX_FILES,
  NO_SAMPLES,
  OK,
  type WaterFigures,
  type WaterRow,
  type WatersResult,
} from "../../report/waters.js";
import { watersHtml } from "../../report/waters-page.js";
import { gaugeWarnings } from "../gauges.js";
import type { Setup } from "../setup.js";
import {
  CHECKED_FILES,
  encodeFingerprintFile,
  FINGERPRINT_FILE,
  unchangedFigures,
  waterFingerprint,
} from "./fingerprints.js";
import { gaugeOfWater, type Outcome } from "./one-water.js";
import type { Split } from "./split.js";
import type { WaterBody } from "./water-bodies.js";

/** Every file that a run may leave in a water body's folder. */
export const RESULT_FILES = [...CHECKED_FILES, FINGERPRINT_FILE];

const MOST_NAMED_FOLDERS = 5;

/** A run whose input has been read. */
export interface WatersRun {
  setup: Setup;
  /** The fingerprint of the settings. Without one, no result is used again. */
  settings?: string;
  split: Split;
  read: Tally;
}

/** Hands `keep` the outcome of each of the water bodies that are `due`. */
type Solve = (due: Split, keep: (water: WaterBody, outcome: Outcome) => Promise<void>) => Promise<void>;

/**
 * Brings the output folder up to date, whole or not at all. Only the water bodies whose earlier result does not hold are
 * solved. It fails, after writing the index, if no water body has a result.
 */
export async function writeWaters(out: string, run: WatersRun, solve: Solve): Promise<WatersResult> {
  removeAbandonedParts(out);
  const result = await makeFolderWhole(out, async (write) => {
    const folder = new WatersFolder(out, run, write);
    const due = run.split.filter((item) => !folder.keepEarlier(item));
    await solve(due, (water, outcome) => folder.keep(water, outcome));
    return folder.finish(run.split.length - due.length);
  });
  // A folder stays if it holds any of the user's files.
  for (const [index, { water }] of run.split.entries()) {
    const path = join(out, water.folder);
    if (result.waters[index].status !== OK && existsSync(path)) quietly(() => rmdirSync(path));
  }
  if (result.waters.some(({ status }) => status === OK)) return result;
  const { name, status } = result.waters.find((row) => row.status !== NO_SAMPLES) ?? result.waters[0];
  throw new DataError(`no water body has a result; see ${join(out, INDEX_FILES[0])}\n${quoted(name)}: ${status}`);
}

/** Writes each water body's folder as its outcome arrives, and then the table and the index page. */
class WatersFolder {
  /** Both by folder. */
  private readonly rows = new Map<string, WaterRow>();
  private readonly fingerprints = new Map<string, string>();

  constructor(
    private readonly out: string,
    private readonly run: WatersRun,
    private readonly write: WriteFile,
  ) {}

  /** Lists the water body's earlier result, if this run would make the same. */
  keepEarlier({ water, samplesHash }: Split[number]): boolean {
    const { setup, settings, read } = this.run;
    const path = join(this.out, water.folder);
    if (existsSync(path)) removeAbandonedParts(path);
    if (!settings || !samplesHash) return false;
    const task = { water, gauge: gaugeOfWater(setup, water.name), inputWarnings: read.warnings };
    const fingerprint = waterFingerprint(settings, samplesHash, task);
    this.fingerprints.set(water.folder, fingerprint);
    const figures = unchangedFigures(path, fingerprint);
    if (figures) this.list(water, OK, figures);
    return figures !== undefined;
  }

  async keep(water: WaterBody, outcome: Outcome): Promise<void> {
    const { folder } = water;
    if ("failure" in outcome) {
      // An earlier run's files must not pass for a new result.
      for (const name of resultFilesIn(join(this.out, folder))) await this.write(join(folder, name), undefined);
      return this.list(water, outcome.failure);
    }
    const [{ figures, files }, fingerprint] = [outcome, this.fingerprints.get(folder)];
    checkFolder(join(this.out, folder));
    for (const [name, content] of Object.entries(files)) await this.write(join(folder, name), content);
    const recorded = fingerprint ? [encodeFingerprintFile(fingerprint, figures, files)] : undefined;
    await this.write(join(folder, FINGERPRINT_FILE), recorded);
    this.list(water, OK, figures);
  }

  async finish(unchanged: number): Promise<WatersResult> {
    const { setup, split, read } = this.run;
    const [{ watersBy }, waters] = [setup.options, split.map(({ water }) => water)];
    const result = {
      waters: waters.map(({ folder }) => this.rows.get(folder) as WaterRow),
      unchanged,
      samples: { read: read.counts.samplesIn, inOutlines: read.counts.samplesOut, rejected: read.rejected },
      warnings: [
        ...read.warnings,
        ...gaugeWarnings(
          setup,
          waters.map(({ name }) => name),
        ),
        ...this.describeEarlierResults(),
      ],
      ...(watersBy && { watersBy }),
    };
    // The earlier index goes first and the new one comes last, so a kill among the renames leaves none over a mix.
    for (const name of INDEX_FILES) await this.write(name, undefined);
    const [table, page] = INDEX_FILES;
    await this.write(table, [encodeWatersTable(result.waters)]);
    await this.write(page, [watersHtml(result, waters)]);
    return result;
  }

  private list({ name, folder, bounds }: WaterBody, status: string, figures?: WaterFigures): void {
    this.rows.set(folder, { name, ...(bounds && middleOf(bounds)), status, ...(figures && { folder, figures }) });
  }

  /** The results of water bodies that this run was not asked about are not its to remove. */
  private describeEarlierResults(): string[] {
    const others = (existsSync(this.out) ? [".", ...readdirSync(this.out).sort()] : []).filter(
      (name) => !this.rows.has(name) && existsSync(join(this.out, name, RESULT_FILES[0])),
    );
    if (others.length === 0) return [];
    const named = others.slice(0, MOST_NAMED_FOLDERS).map(quoted).join(", ");
    const more = others.length > MOST_NAMED_FOLDERS ? ` and ${others.length - MOST_NAMED_FOLDERS} more` : "";
    return [`the output folder also holds results of an earlier run, which are not listed: ${named}${more}`];
  }
}

function resultFilesIn(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(path, { withFileTypes: true })
    .filter((entry) => RESULT_FILES.includes(entry.name) && !entry.isDirectory())
    .map(({ name }) => name);
}
