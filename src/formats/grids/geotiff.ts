import type { GeoTIFFImage } from "geotiff";
import { DataError, errorAt, messageOf, UsageError } from "../../common/errors.js";
import type { RandomAccess } from "../netcdf/random-access.js";
import {
  type Axis,
  DAMAGED,
  ellipsoidInNotes,
  type GridFile,
  orientGrid,
  REPROJECT,
  tideSystemAmong,
} from "./grid-file.js";
import { settingsAmong } from "./quantities.js";
import { tiffPixels } from "./tiff-pixels.js";

const GEOGRAPHIC_MODEL = 2;
const PIXEL_IS_POINT = 2;
const DEGREE_CODES = [9102, 9122];
const MOST_TAG_BYTES = 64 * 2 ** 20;

/** The first image of a GeoTIFF. `band` counts from 1, and is needed where there are several, save one of errors. */
export async function openGeotiff(file: RandomAccess, band?: string): Promise<GridFile> {
  try {
    const image = await firstImage(file);
    const bands = image.getSamplesPerPixel();
    const withErrors = bands === 2 && /_error$/.test(String((await image.getGDALMetadata(1))?.DESCRIPTION));
    const sample = chooseBand(file.name, bands, band ?? (withErrors ? "1" : undefined));
    const grid = await openBand(file, image, sample);
    return withErrors && sample === 0 ? { ...grid, errors: await openBand(file, image, 1) } : grid;
  } catch (error) {
    if (error instanceof DataError || error instanceof UsageError) throw error;
    throw errorAt(file.name, "header", `cannot be read as GeoTIFF (${messageOf(error)}); ${DAMAGED}`);
  }
}

async function openBand(file: RandomAccess, image: GeoTIFFImage, sample: number): Promise<GridFile> {
  const [longitudes, latitudes] = axesOf(file.name, image);
  const ofFile = { ...(await image.getGDALMetadata()) };
  const notes = { ...ofFile, ...(await image.getGDALMetadata(sample)) };
  const note = (key: string): string | undefined => (notes[key] ? unescaped(notes[key]) : undefined);
  const [scale, offset] = [Number(note("SCALE") ?? 1), Number(note("OFFSET") ?? 0)];
  if (!Number.isFinite(scale + offset)) throw new Error("its scale or offset is not a number");
  const pixels = await tiffPixels(file, image, sample);
  const name = note("DESCRIPTION");
  const typed = (text: string): string | number => (String(Number(text)) === text ? Number(text) : text);
  return {
    ...orientGrid(file.name, longitudes, latitudes, (window) =>
      pixels.read(window).map((stored) => stored * scale + offset),
    ),
    block: pixels.block,
    label: name === undefined ? undefined : { name, longName: note("long_name") ?? name },
    settings: settingsAmong(Object.fromEntries(Object.keys(ofFile).map((key) => [key, typed(note(key) ?? "")]))),
    units: note("UNITTYPE") ?? note("units"),
    tideSystem: tideSystemAmong(notes),
    ellipsoid: ellipsoidInNotes(Object.entries(notes).map(([key, text]) => `${key}: ${text}`)),
  };
}

/** GDAL escapes a note twice. */
function unescaped(note: unknown): string {
  const marks: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"' };
  return String(note).replace(/&(?:amp;)?(amp|lt|gt|quot);/g, (_, name) => marks[name]);
}

async function firstImage(file: RandomAccess): Promise<GeoTIFFImage> {
  // The library reads ahead, and so asks for bytes past the end of a small file.
  const slice = ({ offset, length }: { offset: number; length: number }): ArrayBuffer => {
    if (offset >= file.size || length > MOST_TAG_BYTES) throw new Error(`a tag at byte ${offset} is out of bounds`);
    return new Uint8Array(file.read(offset, Math.min(length, file.size - offset))).buffer;
  };
  const { GeoTIFF } = await import("geotiff");
  const tiff = await GeoTIFF.fromSource({
    fetch: async (slices) => slices.map(slice),
    fetchSlice: async (wanted) => ({ ...wanted, data: slice(wanted) }),
    fileSize: file.size,
    close: async () => {},
  });
  // Tags that it reads later are taken as little-endian, whatever the file is.
  tiff.parser.eager = true;
  return tiff.getImage();
}

function chooseBand(name: string, bands: number, band = bands === 1 ? "1" : ""): number {
  if (/^[1-9]\d*$/.test(band) && Number(band) <= bands) return Number(band) - 1;
  throw new UsageError(`${name}: has ${bands} band${bands === 1 ? "" : "s"}; choose by number, as in '${name}?1'`);
}

function axesOf(name: string, image: GeoTIFFImage): [Axis, Axis] {
  const keys = image.getGeoKeys() ?? {};
  const refuse = (cause: string): DataError => errorAt(name, "header", `${cause}; ${REPROJECT}`);
  const model = keys.GTModelTypeGeoKey ?? GEOGRAPHIC_MODEL;
  if (model !== GEOGRAPHIC_MODEL || keys.ProjectedCSTypeGeoKey) throw refuse("the grid is projected");
  if (!DEGREE_CODES.includes(keys.GeogAngularUnitsGeoKey ?? DEGREE_CODES[0]) || keys.GeogPrimeMeridianLongGeoKey) {
    throw refuse("its angles are not degrees from Greenwich");
  }
  const { fileDirectory: tags } = image;
  const [matrix, tie, scale] = [
    tags.getValue("ModelTransformation"),
    tags.getValue("ModelTiepoint"),
    tags.getValue("ModelPixelScale"),
  ];
  const toCentre = keys.GTRasterTypeGeoKey === PIXEL_IS_POINT ? 0 : 0.5;
  const axis = (originDegrees: number, stepDegrees: number, count: number): Axis => ({
    firstDegrees: originDegrees + toCentre * stepDegrees,
    stepDegrees,
    count,
  });
  const [columns, rows] = [image.getWidth(), image.getHeight()];
  if (tie && scale) {
    return [axis(tie[3] - tie[0] * scale[0], scale[0], columns), axis(tie[4] + tie[1] * scale[1], -scale[1], rows)];
  }
  if (!matrix) throw refuse("the image has no position on the Earth");
  if (matrix[1] !== 0 || matrix[4] !== 0) throw refuse("the grid is rotated");
  return [axis(matrix[3], matrix[0], columns), axis(matrix[7], matrix[5], rows)];
}
