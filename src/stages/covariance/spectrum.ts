import {
  type CovarianceColumn,
  correlationDegrees,
  covarianceFunction,
} from "../../collocation/covariance-model/functions.js";
import type { CovarianceSpectrum, CovarianceTable } from "../../model/covariance.js";
import { mirroredAmplitudes } from "../../numerics/spectrum.js";
import { extent } from "../../numerics/statistics.js";

/** The legacy format keeps four digits of a distance, so an even table may be off by this share. */
const EVEN_SHARE = 1e-3;

/** An uneven table is read at even steps, this many at most, and out to this many correlation distances. */
const MOST_STEPS = 256;
const REACH_DISTANCES = 64;

/**
 * Computes each covariance's amplitude spectrum with a peak of 1, as GRAVEN of TM-100730 printed it. This is the
 * spectrum along a line, not over the plane: each column is mirrored about distance 0 and transformed.
 */
export function amplitudeSpectrum(table: CovarianceTable): CovarianceSpectrum {
  const { distanceDegrees: distances } = table;
  const end = distances[distances.length - 1];
  const even = distances.every(
    (distance, row) => Math.abs(distance - (end * row) / (distances.length - 1)) <= EVEN_SHARE * distance,
  );
  const reach = even ? end : Math.min(end, REACH_DISTANCES * correlationDegrees(table));
  const steps = even ? distances.length - 1 : Math.min(MOST_STEPS, Math.ceil(reach / distances[1]));
  const rows = Float64Array.from({ length: steps + 1 }, (_, row) => row);
  const spectrumOf = (column: CovarianceColumn): Float64Array => {
    const covariance = covarianceFunction(table, column);
    const amplitudes = mirroredAmplitudes(even ? table[column] : rows.map((row) => covariance(reach * (row / steps))));
    const [, peak] = extent(amplitudes);
    return peak > 0 ? amplitudes.map((amplitude) => amplitude / peak) : amplitudes;
  };
  return {
    cyclesPerDegree: rows.map((row) => (row * steps) / ((2 * steps + 1) * reach)),
    geoid: spectrumOf("geoid"),
    cross: spectrumOf("cross"),
    gravity: spectrumOf("gravity"),
  };
}
