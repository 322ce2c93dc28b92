import { errorAt } from "../../common/errors.js";
import { heightShiftToWgs84Metres } from "../../geodesy/ellipsoid-shift.js";
import { allocateSamples, type Pass, UNNUMBERED } from "../../model/pass.js";
import type { NetcdfFile } from "../netcdf/read.js";
import type { DecodeLog } from "../source.js";
import { looksLikeFill, QUANTITIES } from "../table/quantities.js";
import type { Flag } from "./catalogue.js";
import { isPassNumber } from "./metadata.js";
import type { ProductOptions } from "./options.js";
import { type Field, type Plan, planProduct } from "./plan.js";
import { readSlices, type Slice } from "./slices.js";

interface Columns extends Slice {
  longitudes: Float64Array;
  latitudes: Float64Array;
  cycles: Float64Array;
  passes: Float64Array;
  sigmas?: Float64Array;
  spareRanges?: Float64Array;
}

/** From 1900 to 2200. */
const TIME_RANGE = [-2.2e9, 7.3e9];

/**
 * The good samples of an altimetry product, above WGS84: slice by slice, a piece for each cycle and pass.
 * Throws `NotAltimetry` for a netCDF file of another kind.
 */
export function* decodeProduct(
  source: string,
  file: NetcdfFile,
  options: ProductOptions,
  log: DecodeLog,
): Generator<Pass> {
  const plan = planProduct(source, file, options, (message) => log.tally.warn(message));
  for (const slice of readSlices(source, plan, options.fill)) {
    const numbers = (field: Field | number, otherwise: number): Float64Array =>
      typeof field === "number"
        ? new Float64Array(slice.times.length).fill(field)
        : slice.read(field).map((value) => (Number.isNaN(value) ? otherwise : value));
    const columns: Columns = {
      ...slice,
      longitudes: slice.read(plan.lon),
      latitudes: slice.read(plan.lat),
      cycles: numbers(plan.cycle, 0),
      passes: numbers(plan.pass, UNNUMBERED),
      sigmas: plan.sigma && slice.read(plan.sigma),
      spareRanges: plan.spareRange && slice.read(plan.spareRange),
    };
    const reasonToReject = rejecter(columns, plan);
    const rowsByPass = new Map<string, number[]>();
    let rows: number[] = [];
    for (let row = 0; row < slice.times.length; row++) {
      const reason = reasonToReject(row);
      const fault = reason ? undefined : faultOf(columns, row);
      if (reason) log.tally.reject(reason);
      else if (fault)
        log.badRecord(
          errorAt(
            source,
            `sample ${slice.first + row + 1}`,
            `${fault}; check the file and its units, or use --skip-bad`,
          ),
        );
      if (reason || fault) continue;
      if (columns.cycles[row] !== columns.cycles[rows[0]] || columns.passes[row] !== columns.passes[rows[0]]) {
        const key = `${columns.cycles[row]}/${columns.passes[row]}`;
        rows = rowsByPass.get(key) ?? [];
        rowsByPass.set(key, rows);
      }
      rows.push(row);
    }
    for (const kept of rowsByPass.values()) yield pieceOf(columns, kept, plan);
  }
}

/**
 * Makes a function that says why a sample is left out, if it is. The tests are ordered so that the reason is one that a
 * user can act on.
 */
function rejecter(
  { times, longitudes, latitudes, heights, flags, spareRanges }: Columns,
  { built }: Plan,
): (row: number) => string | undefined {
  const flagged = (...kinds: Flag["kind"][]): ((row: number) => string | undefined) => {
    const chosen = flags.filter(({ kind }) => kinds.includes(kind));
    return (row) => {
      for (const { isSet, values, reason } of chosen) if (isSet(values[row])) return reason;
      return undefined;
    };
  };
  const [notWater, lake, bad, badAtSea] = [
    flagged("surface"),
    flagged("lake"),
    flagged("range", "any"),
    flagged("ocean"),
  ];
  const [low, high] = QUANTITIES.height.usual;
  return (row) => {
    if (Number.isNaN(times[row])) return "no time";
    if (Number.isNaN(longitudes[row] + latitudes[row])) return "no position";
    const surface = notWater(row);
    if (surface) return surface;
    const height = heights[row];
    if (Number.isNaN(height)) {
      const canBuild = spareRanges && !Number.isNaN(spareRanges[row]);
      return canBuild ? "no height in the product (--heights inland builds one)" : "no height";
    }
    const reason = bad(row) ?? (lake(row) ? undefined : badAtSea(row));
    if (reason || (height >= low && height <= high)) return reason;
    if (built) return "range far from any water";
    return looksLikeFill(height) ? "no height" : undefined;
  };
}

function faultOf({ times, longitudes, latitudes, heights, cycles, passes }: Columns, row: number): string | undefined {
  if (outside(times[row], TIME_RANGE)) return "the time is not between 1900 and 2200";
  if (outside(longitudes[row], QUANTITIES.lon.range)) return `the longitude is ${longitudes[row]}`;
  if (outside(latitudes[row], QUANTITIES.lat.range)) return `the latitude is ${latitudes[row]}`;
  if (outside(heights[row], QUANTITIES.height.range)) return `the height is ${heights[row]} m`;
  if (!isPassNumber(cycles[row])) return `the cycle is ${cycles[row]}`;
  return isPassNumber(passes[row]) || passes[row] === UNNUMBERED ? undefined : `the pass is ${passes[row]}`;
}

function outside(value: number, range: number[]): boolean {
  return !(value >= range[0] && value <= range[1]);
}

function pieceOf(columns: Columns, rows: number[], { mission, ellipsoid, tideSystem }: Plan): Pass {
  const samples = allocateSamples(rows.length);
  rows.forEach((row, index) => {
    const [longitude, latitude] = [columns.longitudes[row], columns.latitudes[row]];
    const sigma = columns.sigmas?.[row] ?? 0;
    samples.timeSeconds[index] = columns.times[row];
    samples.longitudeDegrees[index] = longitude < -180 ? longitude + 360 : longitude;
    samples.latitudeDegrees[index] = latitude;
    samples.heightMetres[index] =
      columns.heights[row] + (ellipsoid ? heightShiftToWgs84Metres(ellipsoid, latitude) : 0);
    samples.sigmaMetres[index] = sigma > 0 && sigma <= QUANTITIES.sigma.usual[1] ? sigma : Number.NaN;
  });
  const [cycle, number] = [columns.cycles[rows[0]], columns.passes[rows[0]]];
  return {
    ...samples,
    mission,
    cycle,
    number,
    sigmaEstimated: false,
    anomaly: !ellipsoid,
    ...(tideSystem && { tideSystem }),
  };
}
