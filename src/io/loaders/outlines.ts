import { existsSync } from "node:fs";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { DataError, quoted } from "../../common/errors.js";
import { heldFile } from "../../common/held-file.js";
import { compareText } from "../../common/text-order.js";
import { peek, type Source } from "../../formats/decoding/source.js";
import { decodeGeojsonFeatures, type Feature, polygonsOf } from "../../formats/outlines/geojson.js";
import type { Shapefile } from "../../formats/outlines/shapefile.js";
import type { Warn } from "../../formats/text/json.js";
import type { Polygon } from "../../geodesy/polygons.js";
import { archiveDamage, printable } from "../archives/member.js";
import { openBytes, openFile } from "../files/inputs.js";

/** The limit on a shapefile's size, unzipped. Parsing takes several times as much memory. */
const MOST_BYTES = 256 * 2 ** 20;
const ZIP_START = "504b0304";
const SHP_START = "0000270a";
const COMPANIONS = ["dbf", "prj", "cpg"] as const;

/** All the polygons of a GeoJSON file or a shapefile, zipped or not. */
export async function loadPolygons(path: string): Promise<Polygon[]> {
  return polygonsOf(await loadFeatures(path));
}

/** The format is recognised from the content. The file is read once, so it may be a pipe. `warn` hears of doubtful names. */
export async function loadFeatures(path: string, warn: Warn = () => {}): Promise<Feature[]> {
  const held = heldFile(path);
  const opened = held ? await openBytes(held.name, Readable.from(held.text)) : await openFile(path);
  const { head, source } = await peek(opened, 4);
  const start = head.toString("hex");
  if (start !== ZIP_START && start !== SHP_START) return decodeGeojsonFeatures(source, warn);
  const bytes = await wholeSource(source);
  const shapefiles =
    start === ZIP_START ? await unzipShapefiles(bytes, source.name) : [await withCompanions(bytes, source.name)];
  return (await import("../../formats/outlines/shapefile.js")).decodeShapefiles(shapefiles, source.name, warn);
}

/** The paths of the files that lie beside a .shp and go with it, by extension. */
export function companionsOf(path: string): Record<string, string> {
  const stem = path.replace(/\.shp(\.gz)?$/i, "");
  return Object.fromEntries(
    COMPANIONS.flatMap((extension) => {
      const found = [extension, extension.toUpperCase()].map((ending) => `${stem}.${ending}`).find(existsSync);
      return found ? [[extension, found]] : [];
    }),
  );
}

async function withCompanions(shp: Buffer, path: string): Promise<Shapefile> {
  const [shapefile, paths]: [Shapefile, Record<string, string>] = [{ name: path, shp }, companionsOf(path)];
  for (const extension of COMPANIONS)
    if (paths[extension]) shapefile[extension] = await wholeSource(await openFile(paths[extension]));
  return shapefile;
}

async function wholeSource({ name, chunks }: Source): Promise<Buffer> {
  const held: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > MOST_BYTES) throw tooLarge(name);
    held.push(chunk);
  }
  return Buffer.concat(held);
}

/** Every shapefile in the archive, in name order. Nothing is written to disk. */
async function unzipShapefiles(bytes: Buffer, name: string): Promise<Shapefile[]> {
  const [{ fromBufferPromise }, { checkedChunks }] = await Promise.all([import("yauzl"), import("../archives/zip.js")]);
  const byStem = new Map<string, Partial<Shapefile>>();
  let size = 0;
  try {
    const archive = await fromBufferPromise(bytes);
    for await (const entry of archive.eachEntry()) {
      const [, stem, extension] = /^(.*)\.(shp|dbf|prj|cpg)$/.exec(entry.fileName.toLowerCase()) ?? [];
      // macOS adds a hidden twin of each file.
      if (!stem || /(^|\/)\._/.test(stem)) continue;
      // yauzl stops an entry that unpacks to more than its stated size.
      size += entry.uncompressedSize;
      if (size > MOST_BYTES) throw tooLarge(name);
      const content = await buffer(checkedChunks(archive, entry, `${name}/${printable(entry.fileName)}`));
      byStem.set(stem, { ...byStem.get(stem), [extension]: content });
    }
  } catch (error) {
    throw archiveDamage(name, "zip", error);
  }
  const shapefiles = [...byStem]
    .sort(([one], [other]) => compareText(one, other))
    .flatMap(([stem, { shp, ...rest }]) => (shp ? { ...rest, shp, name: `${name}: ${quoted(`${stem}.shp`)}` } : []));
  if (shapefiles.length === 0) throw new DataError(`${name}: holds no .shp file; unzip it, and name the outlines`);
  return shapefiles;
}

function tooLarge(name: string): DataError {
  return new DataError(
    `${name}: is over ${MOST_BYTES / 2 ** 20} MiB unzipped, which is the limit; cut out the waters you need with ogr2ogr -spat`,
  );
}
