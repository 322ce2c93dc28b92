/* A water body's folder records what its result was made from, so that a later run can tell that it would make the same. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { quietly } from "../../common/errors.js";
import { release } from "../../common/release.js";
import { fileSize } from "../../io/files/inputs.js";
import type { WaterFigures } from "../../report/waters.js";
import { contentOf, hashOf } from "../../store/fingerprints.js";
import { NO_GAUGE } from "../gauges.js";
import type { PipelineOptions } from "../options.js";
import { encodePipelineFile, namedFiles } from "../pipeline-file.js";
import { OWN_FILES } from "../setup.js";
import { optionsOfOneWater, type WaterFiles, type WaterTask } from "./one-water.js";

export const FINGERPRINT_FILE = "fingerprint.json";

/** Every other file that a run may leave in a water body's folder. */
export const CHECKED_FILES = [
  "summary.json",
  "levels.csv",
  "report.html",
  "biases.csv",
  "solution.pb",
  "covariance.csv",
  "geoid.nc",
  "gravity.nc",
  "pipeline.yaml",
  ...Object.values(OWN_FILES),
];

interface FingerprintFile {
  fingerprint: string;
  /** Of the figures and the other files, so that a result which is damaged or half replaced is made again. */
  checksum: number;
  /** What the table and the index page say of the water body. */
  figures: WaterFigures;
}

/** Covers the release, the settings and the contents of the files that they name. There is none if one is a pipe. */
export async function settingsFingerprint(options: PipelineOptions): Promise<string | undefined> {
  const files = namedFiles({ ...options, ...NO_GAUGE, waters: undefined });
  if (files.some((path) => fileSize(path) === undefined)) return undefined;
  // Beside choosing the water bodies, the region places a legacy grid.
  const region = files.length > 0 ? options.region : undefined;
  const contents = await Promise.all(files.map(contentOf));
  return hashOf([release().version, encodePipelineFile(optionsOfOneWater(options)), region, contents]);
}

/** Covers all that a water body's result depends on. */
export function waterFingerprint(
  settings: string,
  samplesHash: string,
  { water, gauge, inputWarnings }: Omit<WaterTask, "streams">,
): string {
  const corners = water.outline.map((rings) =>
    rings.map((ring) => [Array.from(ring.longitudeDegrees), Array.from(ring.latitudeDegrees)]),
  );
  return hashOf([settings, samplesHash, water.name, corners, gauge, inputWarnings]);
}

export function encodeFingerprintFile(fingerprint: string, figures: WaterFigures, files: WaterFiles): string {
  const content: FingerprintFile = { fingerprint, checksum: checksumOf(figures, (name) => files[name]), figures };
  return `${JSON.stringify(content)}\n`;
}

/** The figures of the result in `folder`, if it has this fingerprint and is whole. */
export function unchangedFigures(folder: string, fingerprint: string): WaterFigures | undefined {
  return quietly(() => {
    // JSON has written null for a figure that is not a number.
    const found: FingerprintFile = JSON.parse(
      readFileSync(join(folder, FINGERPRINT_FILE), "utf8"),
      (_, value) => value ?? Number.NaN,
    );
    if (found.fingerprint !== fingerprint) return undefined;
    const checksum = checksumOf(found.figures, (name) =>
      fileSize(join(folder, name)) === undefined ? undefined : [readFileSync(join(folder, name))],
    );
    return checksum === found.checksum ? found.figures : undefined;
  });
}

function checksumOf(figures: WaterFigures, chunksOf: (name: string) => Uint8Array[] | undefined): number {
  let checksum = crc32(JSON.stringify(figures));
  for (const name of CHECKED_FILES) {
    const chunks = chunksOf(name);
    if (chunks) checksum = chunks.reduce((sum, chunk) => crc32(chunk, sum), crc32(name, checksum));
  }
  return checksum;
}
