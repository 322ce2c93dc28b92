import * as z from "zod";
import { DataError, quoted, UsageError } from "../common/errors.js";
import { Tally } from "../common/tally.js";
import { decodeCovarianceCsv, encodeCovarianceCsv, isCovarianceCsv } from "../formats/covariance/csv.js";
import { peek, type Source } from "../formats/decoding/source.js";
import type { GridFile } from "../formats/grids/grid-file.js";
import { type Described, described, QUANTITIES, type Quantity } from "../formats/grids/quantities.js";
import { gridUnit } from "../formats/grids/units.js";
import { decodeAlongTrack, encodeAlongTrack, isAlongTrack } from "../formats/legacy/along-track.js";
import { decodeBiasCovariance, encodeBiasCovariance, isBiasCovariance } from "../formats/legacy/bias-covariance.js";
import { decodeCapRecords, encodeCapRecords, isCapRecords } from "../formats/legacy/cap-records.js";
import { decodeLegacyCovariance, encodeLegacyCovariance, isLegacyCovariance } from "../formats/legacy/covariance.js";
import {
  decodeDroppedCrossovers,
  encodeDroppedCrossovers,
  isDroppedCrossovers,
} from "../formats/legacy/dropped-crossovers.js";
import type { Content } from "../io/files/content.js";
import { writeFileWhole } from "../io/files/outputs.js";
import {
  encodeGrid,
  GRID_OUTPUTS,
  type GridOutput,
  gridInMemory,
  gridLosses,
  type OpenGrid,
  openIfGrid,
} from "../io/grids/grids.js";
import { HEAD_BYTES } from "../io/loaders/results.js";
import type { Grid } from "../model/grid.js";
import { help, parseOptions } from "../stages/options/schema.js";
import { regionOption } from "../stages/options/shared.js";
import { datumSettings } from "../stages/reference.js";
import { needed } from "./arguments.js";
import type { OptionsForConvert } from "./options/files.js";

export const convertOptions = z.object({
  to: z.enum(["csv", ...GRID_OUTPUTS.filter((format) => format !== "csv")]),
  region: regionOption
    .optional()
    .meta(help("W/E/S/N", "keep these nodes of a grid; for a legacy surface or mask, its bounds")),
  quantity: z
    .enum(Object.keys(QUANTITIES) as Quantity[])
    .optional()
    .meta(help("NAME", `what a grid without units holds: ${Object.keys(QUANTITIES).join(", ")}`)),
  reals: z.enum(["ibm", "ieee"]).optional().meta(help("KIND", "ibm or ieee, for cap records that could be either")),
});
type Options = z.output<typeof convertOptions>;

interface Table {
  name: string;
  recognises(head: Buffer): boolean;
  convert(source: Source, options: Options & { head: Buffer }, tally: Tally): Promise<Content>;
}

type Batches<Row> = AsyncIterable<Row[]> | Iterable<Row[]>;

const TABLES: Table[] = [
  {
    name: "a covariance table",
    recognises: (head) => isLegacyCovariance(head) || isCovarianceCsv(head),
    async convert(source, { to, head }, tally) {
      const covariance = await (isLegacyCovariance(head) ? decodeLegacyCovariance : decodeCovarianceCsv)(source);
      tally.count("rowsOut", covariance.table.geoid.length);
      if (to === "csv") return [encodeCovarianceCsv(covariance)];
      if (covariance.noise.length > 0)
        tally.warn("the legacy table has no place for the missions' noise; csv keeps it");
      return [encodeLegacyCovariance(covariance.table)];
    },
  },
  {
    name: "a bias covariance",
    recognises: isBiasCovariance,
    async convert(source, { to }, tally) {
      const elements = counted(decodeBiasCovariance(source), tally);
      return to === "csv" ? csvOf("row,column,covariance", elements) : encodeBiasCovariance(elements);
    },
  },
  {
    name: "a reference along track",
    recognises: isAlongTrack,
    async convert(source, { to }, tally) {
      const points = counted(decodeAlongTrack(source), tally);
      return to === "csv" ? csvOf("lat,lon,reference", points) : encodeAlongTrack(points);
    },
  },
  {
    name: "a list of crossovers to drop",
    recognises: isDroppedCrossovers,
    async convert(source, { to }, tally) {
      const pairs = await decodeDroppedCrossovers(source, () => tally.reject("flagged to be kept"));
      tally.count("rowsOut", pairs.length);
      return to === "csv" ? csvOf("position_a,position_b", [pairs]) : [encodeDroppedCrossovers(pairs)];
    },
  },
  {
    name: "a file of cap records",
    recognises: isCapRecords,
    async convert(source, { to, head, reals }, tally) {
      const records = counted(decodeCapRecords(source, head, reals), tally);
      return to === "csv"
        ? csvOf("lon,lat,height,column,row,position,sigma", records, shortReal)
        : encodeCapRecords(records);
    },
  },
];

export const convertSchema = convertOptions.extend({ out: z.string().min(1) });

/** Writes a grid or a table to `out` in another format. The tally's warnings say what that format could not hold. */
export async function convert(path: string, options: OptionsForConvert): Promise<Tally> {
  const [settings, tally] = [parseOptions(convertSchema, options), new Tally()];
  await convertFile(needed(path, "an input path"), settings, tally, (content) => writeFileWhole(settings.out, content));
  return tally;
}

/** Opens a grid or table, known by its content, and gives `write` the same in another format. */
export async function convertFile(
  path: string,
  options: Options,
  tally: Tally,
  write: (content: Content, binary: boolean) => Promise<void>,
): Promise<void> {
  const found = await openIfGrid(path, tally, options.region);
  if ("layout" in found) return write(convertGrid(found, options, tally), ["netcdf", "geotiff"].includes(options.to));
  const { head, source } = await peek(found, HEAD_BYTES);
  try {
    if (head.length === 0) throw new DataError(`${source.name}: is empty`);
    const table = TABLES.find(({ recognises }) => recognises(head));
    if (!table) {
      throw new DataError(
        `${source.name}: is no grid or table that convert knows: netCDF, GeoTIFF, GTX, ICGEM, ISG, GRAVSOFT, rows of lon, lat and value, ` +
          "a covariance table, rows of two pass positions, or a legacy file; for altimetry, use read --to FORMAT",
      );
    }
    const is = `${source.name}: is ${table.name}`;
    if (!["csv", "legacy"].includes(options.to)) throw new UsageError(`${is}, which goes --to csv or legacy`);
    if (options.region || options.quantity) throw new UsageError(`${is}, and --region and --quantity are for grids`);
    const binary = options.to === "legacy" && table.recognises === isCapRecords;
    await write(await table.convert(source, { ...options, head }, tally), binary);
  } finally {
    await source.chunks[Symbol.asyncIterator]().return?.();
  }
}

function convertGrid(file: OpenGrid, { to, region, quantity }: Options, tally: Tally): Content {
  try {
    const [content, grid] = [describeGrid(file, quantity), gridInMemory(file, region)];
    tally.count("nodesIn", grid.values.length);
    warnOfLosses(file, grid, to, tally);
    return encodeGrid(grid, content, to, { ...file.settings, ...datumSettings(file.tideSystem) });
  } finally {
    file.close();
  }
}

function describeGrid({ name, label, units, ellipsoid, foreignEllipsoid }: GridFile, quantity?: Quantity): Described {
  const kind = gridUnit(units)?.quantity;
  const read = kind ? { height: "m", gravity: "mGal" }[kind] : units;
  if (quantity && ((read && read !== QUANTITIES[quantity].units) || ellipsoid === "topex" || foreignEllipsoid)) {
    throw new UsageError(`${name}: says what it holds, and that is not --quantity ${quantity}; leave the option out`);
  }
  if (quantity) return described(quantity);
  const own = label ?? { name: "z", longName: "value" };
  const datum = ellipsoid && !/ellipsoid/i.test(own.longName) ? ` above the ${ellipsoid.toUpperCase()} ellipsoid` : "";
  // Any netCDF library takes such a name.
  return {
    name: own.name.replace(/^(?![a-z])|\W+/gi, (part) => (part ? "_" : "z")),
    longName: own.longName + datum,
    units: read,
  };
}

function warnOfLosses(file: GridFile, grid: Grid, to: GridOutput, tally: Tally): void {
  for (const loss of gridLosses(grid, to)) tally.warn(loss);
  if (file.foreignEllipsoid)
    tally.warn(
      `${file.name} is above the ellipsoid ${quoted(file.foreignEllipsoid)}, which the copy does not say; keep a note of it`,
    );
  if (file.tideSystem && to === "gri") tally.warn("gri has no place for the tide system; isg and netcdf keep it");
  if (file.ellipsoid === "topex" && !["netcdf", "geotiff", "isg"].includes(to)) {
    tally.warn(
      `${file.name} is above the TOPEX ellipsoid, which ${to} has no place to say; netcdf, geotiff and isg keep it`,
    );
  }
}

async function* counted<Row>(batches: AsyncIterable<Row[]>, tally: Tally): AsyncGenerator<Row[]> {
  for await (const rows of batches) {
    tally.count("rowsOut", rows.length);
    yield rows;
  }
}

/** With all their digits, which a listing would round. */
async function* csvOf(
  header: string,
  batches: Batches<number[]>,
  text: (value: number) => string = String,
): AsyncGenerator<string> {
  let lead = `${header}\n`;
  for await (const rows of batches) {
    yield lead + rows.map((row) => `${row.map((value) => (Number.isNaN(value) ? "" : text(value))).join()}\n`).join("");
    lead = "";
  }
}

/** The fewest digits that give the same four-byte real. */
function shortReal(value: number): string {
  const rounded = [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits)));
  return String(Number.isInteger(value) ? value : (rounded.find((short) => Math.fround(short) === value) ?? value));
}
