import { errorAt } from "../../common/errors.js";
import { heightShiftToWgs84Metres } from "../../geodesy/ellipsoid-shift.js";
import { RADIANS_PER_DEGREE } from "../../geodesy/sphere.js";
import { allocateSamples, allocateSwath, type Pass } from "../../model/pass.js";
import { CoarseTimes, ROWS_TO_JUDGE, timesAreCoarse } from "../decoding/coarse-times.js";
import type { DecodeLog } from "../decoding/source.js";
import { plainName } from "../decoding/water-names.js";
import type { NetcdfFile } from "../netcdf/read.js";
import { QUANTITIES } from "../table/quantities.js";
import { canBuildInland, lakeTest, type Reading, remedyFor, whyUnselected } from "./advice.js";
import { heightWarnings } from "./height-warnings.js";
import type { ProductOptions } from "./options.js";
import { type Plan, placeProducts } from "./plan.js";
import { faultOf, rejecter } from "./rejection.js";
import { readSlices, type Slice } from "./slices.js";
import { UncalibratedPieces } from "./swath-calibration.js";
import { troposphereReducer } from "./troposphere-reduction.js";

/**
 * The good samples of an altimetry product, above WGS84: slice by slice, a piece for each beam, cycle, pass and
 * named water body.
 * Throws `NotAltimetry` for a netCDF file of another kind.
 */
export function* decodeProduct(
  source: string,
  file: NetcdfFile,
  options: ProductOptions,
  log: DecodeLog,
): Generator<Pass> {
  const reading: Reading = { source, file, options, log };
  const placements = placeProducts(source, file, options, (message) => log.tally.warn(message));
  let buildable: boolean | undefined;
  const canBuild = (): boolean => {
    buildable ??= canBuildInland(reading);
    return buildable;
  };
  const onLakes = { kept: 0, lost: 0 };
  let [leftOut, anyRead] = [0, false];
  const narrowing = log.selection && {
    selection: log.selection,
    leaveOut(reason: string, count: number): void {
      log.tally.reject(reason, count);
      leftOut += count;
    },
  };
  for (const placement of placements) {
    let coarseTimes: CoarseTimes | undefined;
    const reduceTroposphere = troposphereReducer(reading, placement);
    const waiting = new UncalibratedPieces();
    for (const slice of readSlices(source, placement, options.fill, narrowing)) {
      const plan = placement.plan();
      anyRead = true;
      const kept = [...keptRows(reading, plan, slice, canBuild, onLakes)];
      reduceTroposphere(slice, kept);
      for (const warning of heightWarnings(plan, slice, kept)) log.tally.warn(warning);
      for (const rows of kept) {
        const piece = pieceOf(slice, rows, plan);
        const { corrections } = slice;
        if (corrections) {
          waiting.add(
            piece,
            Float64Array.from(rows, (row) => corrections[row]),
          );
          continue;
        }
        if (!coarseTimes && !placement.swath && hasCoarseTimes(piece)) {
          coarseTimes = new CoarseTimes();
          log.tally.warn(
            "netCDF times are too coarse to part the samples, so finer ones are made up along the track; do not rely on them within a pass",
          );
        }
        yield* coarseTimes?.spread(piece) ?? [piece];
      }
    }
    yield* waiting.calibrated(log.tally);
  }
  if (leftOut > 0 && !anyRead) log.tally.count("filesOutsideSelection");
  log.lakeLosses?.add(onLakes.kept, onLakes.lost, () => remedyFor(reading, placements[0], onLakes.kept));
}

function hasCoarseTimes({ timeSeconds, longitudeDegrees: east, latitudeDegrees: north }: Pass): boolean {
  const moved = (row: number): boolean => east[row] !== east[row - 1] || north[row] !== north[row - 1];
  return timesAreCoarse(timeSeconds.subarray(0, ROWS_TO_JUDGE), moved);
}

/** The good rows of each pass in the slice. The others are counted. */
function keptRows(
  { source, log }: Reading,
  plan: Plan,
  slice: Slice,
  canBuild: () => boolean,
  onLakes: { kept: number; lost: number },
): Iterable<number[]> {
  const { cycles, passes, waterIds } = slice;
  const [reasonToReject, onLake] = [rejecter(slice, plan, canBuild), lakeTest(log, plan, slice)];
  const rowsByPass = new Map<string, number[]>();
  let rows: number[] = [];
  for (let row = 0; row < slice.times.length; row++) {
    if (slice.unselected?.[row]) continue;
    const reason = reasonToReject(row);
    if (onLake(row)) onLakes[reason ? "lost" : "kept"]++;
    if (reason) {
      log.tally.reject(whyUnselected(log, plan, slice, row) ?? reason);
      continue;
    }
    const fault = faultOf(slice, row);
    if (fault) {
      const cause = `${fault}; check the file and its units, or use --skip-bad`;
      log.badRecord(errorAt(source, placeOf(plan, slice.first + row), cause));
      continue;
    }
    if (
      cycles[row] !== cycles[rows[0]] ||
      passes[row] !== passes[rows[0]] ||
      !Object.is(waterIds?.[row], waterIds?.[rows[0]])
    ) {
      const key = `${cycles[row]}/${passes[row]}/${waterIds?.[row]}`;
      rows = rowsByPass.get(key) ?? [];
      rowsByPass.set(key, rows);
    }
    rows.push(row);
  }
  return rowsByPass.values();
}

function placeOf({ product, time }: Plan, sample: number): string {
  return product.swath ? `line ${Math.floor(sample / time.variable.shape[1]) + 1}` : `sample ${sample + 1}`;
}

function pieceOf(slice: Slice, rows: number[], { fields, ellipsoid, product, waters }: Plan): Pass {
  const { crossTracks } = slice;
  const samples = crossTracks ? allocateSwath(rows.length) : allocateSamples(rows.length);
  rows.forEach((row, index) => {
    const [longitude, latitude] = [slice.longitudes[row], slice.latitudes[row]];
    const sigma = slice.sigmas?.[row] ?? 0;
    samples.timeSeconds[index] = slice.times[row];
    samples.longitudeDegrees[index] = longitude < -180 ? longitude + 360 : longitude;
    samples.latitudeDegrees[index] = latitude;
    if (crossTracks && samples.crossTrackMetres) samples.crossTrackMetres[index] = crossTracks[row];
    samples.heightMetres[index] =
      slice.heights[row] +
      (ellipsoid ? heightShiftToWgs84Metres(ellipsoid, latitude) : 0) +
      (product.tideFreeCrust ? permanentCrustTideMetres(latitude) : 0);
    samples.sigmaMetres[index] = sigma > 0 && sigma <= QUANTITIES.sigma.usual[1] ? sigma : Number.NaN;
  });
  const piece: Pass = { ...samples, ...fields, cycle: slice.cycles[rows[0]], number: slice.passes[rows[0]] };
  if (waters) piece.water = { column: waters.column, name: plainName(slice.waterIds?.[rows[0]] ?? waters.ids) };
  return piece;
}

/**
 * How far the permanent tide lifts the crust, as ICESat-2's `tide_earth_free2mean` gives it. A height without it is in
 * none of the systems of a level surface: the water still holds the tide's own potential.
 */
function permanentCrustTideMetres(latitudeDegrees: number): number {
  return 0.06029 - 0.180873 * Math.sin(latitudeDegrees * RADIANS_PER_DEGREE) ** 2;
}
