import { DataError, quoted, UsageError } from "../../common/errors.js";
import { heldFile } from "../../common/held-file.js";
import type { Tally } from "../../common/tally.js";
import { plainName } from "../../formats/decoding/water-names.js";
import type { Feature } from "../../formats/outlines/geojson.js";
import { boundsOf, type Polygon } from "../../geodesy/polygons.js";
import { loadFeatures } from "../../io/loaders/outlines.js";
import { formatRegion, middleOf, type Region, regionContains } from "../../model/region.js";
import { INDEX_FILES } from "../../report/waters.js";
import type { PipelineOptions } from "../options.js";

/** Keeps a name of four-byte letters, and the hidden name that it is first written under, within 255 bytes. */
const MOST_FOLDER_LETTERS = 56;
const MOST_LISTED_FIELDS = 20;

/** Windows takes these for devices, whatever their extension. */
const DEVICE_NAME = /^(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³])(?=\.|$)/i;

/** The properties that may name a water body, best first. */
const NAME_FIELDS = [/^name$/i, /^(lake|res|reservoir|water)_?name$/i, /name/i, /^id$/i, /lake?_?id$/i, /_id$/i];

/** One feature of `--waters`, or one name of `--waters-by`. It is plain data, so that it can go to a thread or a task. */
export interface WaterBody {
  name: string;
  folder: string;
  /** Empty for one that the input names. */
  outline: Polygon[];
  /** The box around its outline or, if the input names it, around its samples. They may have no positions. */
  bounds?: Region;
  /** Why a feature has no outline, if it has none. */
  fault?: string;
}

/** The water bodies of `--waters` in the order of the file, if it is given. A region chooses those whose middle it holds. */
export async function loadWaters(
  { waters: path, nameField, region }: PipelineOptions,
  tally?: Tally,
): Promise<WaterBody[] | undefined> {
  if (path === undefined) return undefined;
  const features = await loadFeatures(path, (message) => tally?.warn(message));
  const source = heldFile(path)?.name ?? path;
  const names = namesOf(features, source, nameField);
  const folders = folderNames(names);
  const waters = features.map(({ polygons, fault }, index) => ({
    name: names[index],
    folder: folders[index],
    outline: polygons,
    bounds: polygons.length > 0 ? boundsOf(polygons) : undefined,
    fault: polygons.length > 0 ? undefined : (fault?.message ?? "the feature has no polygon"),
  }));
  if (!region) return waters;
  const chosen = waters.filter((water) => liesIn(region, water));
  if (chosen.length > 0) return chosen;
  throw new DataError(`${source}: no outline has its middle in the region ${formatRegion(region)}`);
}

export function liesIn(region: Region, { bounds }: WaterBody): boolean {
  const middle = bounds && middleOf(bounds);
  return middle !== undefined && regionContains(region, middle.longitudeDegrees, middle.latitudeDegrees);
}

function namesOf(features: Feature[], source: string, nameField?: string): string[] {
  const known = [...new Set(features.flatMap(({ properties }) => Object.keys(properties)))];
  const fields =
    nameField === undefined
      ? NAME_FIELDS.flatMap((pattern) => known.filter((field) => pattern.test(field)))
      : [nameField, ...known].filter(
          (field) => known.includes(field) && field.toLowerCase() === nameField.toLowerCase(),
        );
  if (nameField !== undefined && fields.length === 0) {
    const listed = known.slice(0, MOST_LISTED_FIELDS).map(quoted).join(", ") || "none";
    const more = known.length > MOST_LISTED_FIELDS ? " and more" : "";
    throw new UsageError(
      `--name-field ${quoted(nameField)} is not a property in ${source}, which has ${listed}${more}`,
    );
  }
  return features.map(
    ({ properties, id }, index) =>
      [...fields.map((field) => properties[field]), id].map(plainName).find(Boolean) ?? `water-${index + 1}`,
  );
}

/** A folder for each name, safe on Linux, macOS and Windows. No two differ only by case. */
export function folderNames(names: string[]): string[] {
  const keyOf = (folder: string): string => folder.normalize("NFKC").toLowerCase().toUpperCase();
  const stems = names.map((name, index) => safeName(name) || `water-${index + 1}`);
  const taken = new Set(INDEX_FILES.map(keyOf));
  // Names that are free are given first, so that a second "Long" cannot take the folder of the lake "Long-2".
  const isFirst = stems.map((stem) => taken.size < taken.add(keyOf(stem)).size);
  const lastNumbers = new Map<string, number>();
  return stems.map((stem, index) => {
    if (isFirst[index]) return stem;
    let number = (lastNumbers.get(keyOf(stem)) ?? 1) + 1;
    while (taken.has(keyOf(`${stem}-${number}`))) number++;
    lastNumbers.set(keyOf(stem), number);
    taken.add(keyOf(`${stem}-${number}`));
    return `${stem}-${number}`;
  });
}

function safeName(name: string): string {
  const plain = name
    .normalize("NFC")
    .replace(/[^\p{L}\p{M}\p{N} ._()-]+/gu, "_")
    .replace(/\.{2,}/g, "_")
    .replace(/^[ ._-]+/, "");
  return [...plain]
    .slice(0, MOST_FOLDER_LETTERS)
    .join("")
    .replace(/[ ._]+$/, "")
    .replace(DEVICE_NAME, "$&_");
}
