import { crc32 } from "node:zlib";
import { quoted } from "../../common/errors.js";
import { compareText } from "../../common/text-order.js";
import { ELLIPSOIDS, heightShiftToWgs84Metres } from "../../geodesy/ellipsoid-shift.js";
import type { Samples } from "../../model/pass.js";
import { CoarseTimes, timesAreCoarse } from "../decoding/coarse-times.js";
import type { DecodeLog } from "../decoding/source.js";
import { filledWidth } from "../text/cells.js";
import type { BodyRow } from "../text/delimited.js";
import { isMissing } from "../text/number.js";
import type { PlainBlock } from "../text/plain-block.js";
import { withTableProduct } from "./catalogue.js";
import { RowError } from "./cell-error.js";
import { assignColumns, type Column, type Columns, columnChoices, columnIndices, isColumnList } from "./columns.js";
import { SWATH_MARK } from "./encode.js";
import { type PassIdentity, passNamer } from "./pass-names.js";
import {
  type CellReader,
  type ColumnReader,
  FAR_FROM_WATER,
  findDecimalMark,
  type NumberStyle,
  QUANTITIES,
  quantityReader,
  sumReader,
} from "./quantities.js";
import type { Section, SectionRows } from "./section.js";
import { timeReader } from "./times.js";
import { waterColumn } from "./water-column.js";

export interface RowPlan {
  /** Puts a row's sample at `index` and gives its pass, or says why it has none. Throws a `RowError` for a bad row. */
  read(row: BodyRow, into: Samples, index: number): PassIdentity | string;
  nameOf(row: BodyRow): PassIdentity;
  /** The columns that `nameOf` reads. */
  nameColumns: number[];
  /**
   * Reads a whole block as it is written, with `UNSURE` for unusual cells. It is absent if a column has no fast path.
   */
  readColumns?(block: PlainBlock, into: Samples): void;
  /** Brings a sample that has been read to the model's conventions for longitude, ellipsoid and unknown sigma. */
  normalise(samples: Samples, row: number, pass: PassIdentity): void;
  /** Present if the times cannot be relied on to part the rows. */
  coarseTimes?: CoarseTimes;
}

/** Settles how to read a section from its names and first rows. Throws a `RowError` for what is ambiguous. */
export function planRowReader(
  file: string,
  { section: given, rows }: SectionRows,
  log: DecodeLog,
  inFolder = false,
): RowPlan {
  const warn = (message: string): void => log.tally.warn(message);
  const { section, product } = withTableProduct(
    file,
    given,
    rows.map(({ cells }) => cells),
  );
  const { options, names } = section;
  const columns = assignColumns(file, section, warn, inFolder);
  const waters = waterColumn(section, log, product?.unnamed);
  const needed = Math.max(filledWidth(names), ...columnIndices(columns).map((index) => index + 1));
  const fits = (cells: string[]): boolean =>
    cells.length === names.length || (cells.length >= needed && filledWidth(cells) <= names.length);
  const first = rows.map(({ cells }) => cells).filter(fits);
  // A column named `gt` or `spot` may hold something else, and no altimeter has more than six beams.
  const beams = new Set(first.map((cells) => cells[columns.beam?.index ?? -1]));
  if (/^(gt|spot)$/.test(columns.beam?.key ?? "") && beams.size > 6 && !/beam=/.test(options.columns ?? ""))
    delete columns.beam;
  const positions = [columns.lon, columns.lat].filter((column) => column !== undefined);
  const isPlaced = (cells: string[]): boolean => positions.some(({ index }) => cells[index].trim() !== "");
  const unlocated = positions.length === 0 || (first.length > 0 && !first.some(isPlaced));
  const heights = [columns.height ?? columns.sla].filter((column) => column !== undefined);
  const style: NumberStyle = {
    decimal: options.decimal ?? findDecimalMark(first, unlocated ? heights : positions),
    fill: options.fill,
    warn: (message) => warn(`${file}: ${message}`),
  };
  const reader = (column: Column | undefined, kind: keyof typeof QUANTITIES): ColumnReader =>
    column ? quantityReader(column, QUANTITIES[kind], style) : ABSENT;
  const [longitude, latitude]: CellReader[] = unlocated
    ? [ZERO, ZERO]
    : [reader(columns.lon, "lon"), reader(columns.lat, "lat")];
  const terms = columns.height?.terms;
  const height = terms ? sumReader(terms, style) : reader(columns.height ?? columns.sla, "height");
  const sigma = reader(columns.sigma, "sigma");
  const distance = reader(columns.swath, "swath");
  const meanSurface = !columns.height && columns.mss ? reader(columns.mss, "height") : undefined;
  // Without positions no reference can take the geoid's slope out again, so such heights stay above their geoid.
  const overGeoid = options.heightDatum === "geoid";
  const geoid = overGeoid && columns.geoid && !unlocated ? reader(columns.geoid, "height") : undefined;
  checkHeights(columns, options, style);
  if (positions.length === 0)
    style.warn(
      "no lon and lat columns, so only levels can be found, and no geoid is removed; if it has them, name them with --columns",
    );
  const time = timeReader(columns, first, options, style);
  const coarse =
    time &&
    (unlocated ||
      hasCoarseTimes(
        time,
        first.filter((cells) => !product?.whyNoSample?.(cells) && !isPixel(cells, columns)),
        columns,
        options.watersBy ? waters?.index : undefined,
      ));
  const inventTime = time ? undefined : inventedTimes(columns, rows, style);
  const nameOf = passNamer(
    columns,
    style,
    {
      unlocated,
      aboveGeoid: overGeoid && !geoid,
      tideSystem: section.tideSystem,
    },
    product?.pass,
    waters,
  );
  const ellipsoid = options.ellipsoid && options.ellipsoid !== "wgs84" ? ELLIPSOIDS[options.ellipsoid] : undefined;

  const [lowest, highest] = QUANTITIES.height.usual;

  const normalise: RowPlan["normalise"] = (samples, row, pass) => {
    const { longitudeDegrees, latitudeDegrees, heightMetres, sigmaMetres } = samples;
    if (pass.markedMetres !== undefined) setDistance(samples, row, pass.markedMetres);
    if (longitudeDegrees[row] < -180) longitudeDegrees[row] += 360;
    if (ellipsoid && !pass.anomaly && !pass.aboveGeoid)
      heightMetres[row] += heightShiftToWgs84Metres(ellipsoid, latitudeDegrees[row]);
    // Minus zero becomes zero.
    heightMetres[row] += 0;
    // Zero is how many programs write an unknown sigma, and it would give a sample infinite weight.
    if (sigmaMetres[row] === 0) sigmaMetres[row] = Number.NaN;
  };
  const read: RowPlan["read"] = (row, into, index) => {
    const { cells } = row;
    if (!fits(cells)) throw widthError(cells, section);
    if (unlocated && isPlaced(cells))
      throw new RowError(
        "has a position, and the first rows have none; remove those rows, or put them in a table of their own",
      );
    into.longitudeDegrees[index] = longitude(cells);
    into.latitudeDegrees[index] = latitude(cells);
    const other = product?.whyNoSample?.(cells);
    if (other) return other;
    into.heightMetres[index] = height(cells) + (meanSurface?.(cells) ?? 0);
    if (Number.isNaN(into.longitudeDegrees[index] + into.latitudeDegrees[index])) return "no position";
    if (Number.isNaN(into.heightMetres[index])) return "no height";
    if (terms && !(into.heightMetres[index] >= lowest && into.heightMetres[index] <= highest)) return FAR_FROM_WATER;
    const flagged = options.ignoreFlags ? undefined : product?.whyFlagged?.(cells);
    if (flagged) return flagged;
    const pass = nameOf(row);
    if (geoid && !pass.anomaly) into.heightMetres[index] += geoid(cells);
    if (Number.isNaN(into.heightMetres[index])) return "no geoid";
    into.timeSeconds[index] = time?.(cells) ?? inventTime?.(pass) ?? Number.NaN;
    if (Number.isNaN(into.timeSeconds[index])) return "no time";
    into.sigmaMetres[index] = (product?.sigmaMetres ?? sigma)(cells);
    if (pass.swath && pass.markedMetres === undefined) {
      const metres = distance(cells);
      if (Number.isNaN(metres)) return "no position";
      setDistance(into, index, metres);
    }
    normalise(into, index, pass);
    return pass;
  };
  const readColumns: RowPlan["readColumns"] = (block, into) => {
    // The mean surface is read into the sigma column, which is not filled until afterwards.
    meanSurface?.column(block, into.sigmaMetres);
    height.column?.(block, into.heightMetres);
    for (let row = 0; meanSurface && row < block.count; row++) into.heightMetres[row] += into.sigmaMetres[row];
    sigma.column(block, into.sigmaMetres);
    longitude.column?.(block, into.longitudeDegrees);
    latitude.column?.(block, into.latitudeDegrees);
    time?.column?.(block, into.timeSeconds);
  };
  const nameColumns = [columns.pass, columns.cycle, columns.mission, columns.beam, waters].flatMap(
    (column) => column?.index ?? [],
  );
  return {
    read,
    nameOf,
    nameColumns,
    normalise,
    readColumns:
      time?.column && height.column && !unlocated && !geoid && !product && !columns.swath ? readColumns : undefined,
    coarseTimes: coarse ? new CoarseTimes() : undefined,
  };
}

function isPixel(cells: string[], { swath, mission }: Columns): boolean {
  return Boolean((swath && !isMissing(cells[swath.index])) || (mission && cells[mission.index].includes(SWATH_MARK)));
}

/** The column is made when a batch first needs it, so that tables without swaths are spared it. */
function setDistance(samples: Samples, row: number, metres: number): void {
  samples.crossTrackMetres ??= new Float64Array(samples.rejection.length);
  samples.crossTrackMetres[row] = metres;
}

/** Parallel beams share their times, and so may named water bodies, so the rows of each are judged apart. */
function hasCoarseTimes(
  time: CellReader,
  given: string[][],
  { lon, lat, height, sla, beam }: Columns,
  waterIndex = -1,
): boolean {
  const beamOf = (cells: string[]): string =>
    `${beam ? cells[beam.index] : ""}${waterIndex < 0 ? "" : `\n${cells[waterIndex]}`}`;
  const rows = given.toSorted((first, second) => compareText(beamOf(first), beamOf(second)));
  const times = Float64Array.from(rows, (cells) => {
    try {
      return time(cells);
    } catch (error) {
      // The row is reported when its turn comes.
      if (error instanceof RowError) return Number.NaN;
      throw error;
    }
  });
  const values = [lon, lat, height ?? sla].filter((column) => column !== undefined);
  const differs = (row: number): boolean =>
    beamOf(rows[row]) === beamOf(rows[row - 1]) &&
    values.some(({ index }) => rows[row][index] !== rows[row - 1][index]);
  return timesAreCoarse(times, differs);
}

const ZERO = (): number => 0;

const ABSENT: ColumnReader = Object.assign(() => Number.NaN, {
  column: (_: PlainBlock, into: Float64Array): void => void into.fill(Number.NaN),
});

function widthError(cells: string[], { names, options }: Section): RowError {
  const found = `${cells.length} cells where ${names.length} are expected`;
  if (isColumnList(columnChoices(options.columns))) {
    return new RowError(`${found}; --columns must list every column, with - for one to leave out`);
  }
  const cause = cells.length > names.length ? "a cell with the delimiter in it needs quotes" : "it may be cut short";
  return new RowError(`${found}; ${cause}: mend the row, or use --skip-bad`);
}

function checkHeights(
  { height, sla, sigma, geoid }: Columns,
  { heightDatum }: Section["options"],
  { warn }: NumberStyle,
): void {
  const used = height ?? sla;
  if (used && sigma?.unit === "" && /^([cmkd]m|milli|centi|kilo|f)/.test(used.unit)) {
    const advice = `state it, as in --columns 'sigma[m]=${sigma.index + 1}'`;
    throw new RowError(`${quoted(used.name)} is not in metres, and ${quoted(sigma.name)} has no unit; ${advice}`);
  }
  if (!height || height.terms || heightDatum) return;
  if (/level|wse/.test(height.key) || (geoid && !height.key.startsWith("ellipsoid"))) {
    const beside = geoid ? `, though ${quoted(geoid.name)} stands beside it` : "";
    warn(
      `${quoted(height.name)} is read as height above the ellipsoid${beside}; say which it is above with --height-datum geoid or ellipsoid`,
    );
  }
}

const INVENTED_PASS_SECONDS = 10_000;

/** Times 1 s apart along each pass, with the passes hours apart. */
function inventedTimes(columns: Columns, rows: BodyRow[], { warn }: NumberStyle): (pass: PassIdentity) => number {
  if (!columns.pass && rows.every(({ segment }) => segment === 0)) {
    throw new RowError(
      "no time column, and no pass column or > lines to tell passes apart; name one with --columns time=NAME",
    );
  }
  warn("no time column, so times are made up, 1 s apart in the order of the rows; dates in the results mean nothing");
  // Two files may use the same pass numbers. The start comes from the content, to keep them from being joined.
  const start = crc32(rows[0].cells.join()) % 1e9;
  const next = new Map<string, number>();
  return ({ key }) => {
    const seconds = next.get(key) ?? start + next.size * INVENTED_PASS_SECONDS;
    next.set(key, seconds + 1);
    return seconds;
  };
}
