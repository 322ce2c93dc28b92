import { DataError } from "../../common/errors.js";
import type { Track } from "../../model/crossover.js";
import type { Grid } from "../../model/grid.js";
import { TIDE_SYSTEMS } from "../../model/pass.js";
import { type PassBias, parameterCount, type Solution, type SolutionStatistics } from "../../model/solution.js";
import { KNOTS_ACROSS_METRES, knotRows, type StackError } from "../../model/swath.js";
import type { Source } from "../decoding/source.js";
import { columnBytes, copyColumn } from "./columns.js";
import { trackOfMessage, unusedOfMessages } from "./crossovers.js";
import { decodeStream } from "./frame-reader.js";
import { encodeStream } from "./frame-writer.js";
import { altistream } from "./generated/messages.js";
import { alongTrackOfMessage } from "./pass-message.js";

type SolutionPart = Pick<Solution, "statistics" | "unused"> | { bias: PassBias } | { row: Float64Array };

export function encodeSolution(solution: Solution): AsyncGenerator<Uint8Array> {
  return encodeStream("solution", partsOf(solution), (part, writer) => altistream.SolutionPart.encode(part, writer));
}

export async function decodeSolution(source: Source): Promise<Solution> {
  let solution: Solution | undefined;
  const rows: Float64Array[] = [];
  for await (const part of decodeStream(source, "solution", () => decodePart)) {
    if ("statistics" in part) {
      if (solution)
        throw new DataError(`${source.name}: holds more than one solution; adjust their crossovers together`);
      solution = { ...part, biases: [] };
    } else if ("bias" in part) solution?.biases.push(part.bias);
    else rows.push(part.row);
  }
  if (!solution) throw new DataError(`${source.name}: the solution has no statistics`);
  if (rows.length === 0) return solution;
  const size = parameterCount(solution);
  if (rows.length !== size || rows.some((row, index) => row.length !== index + 1)) {
    throw new DataError(`${source.name}: the covariance does not match the ${solution.biases.length} passes`);
  }
  const covariance = new Float64Array(size * size);
  rows.forEach((values, row) => {
    for (let column = 0; column <= row; column++) {
      covariance[row * size + column] = covariance[column * size + row] = values[column];
    }
  });
  return { ...solution, covariance };
}

function* partsOf(solution: Solution): Generator<altistream.SolutionPart.$Properties> {
  const map = solution.statistics.alongTrackFactors;
  const alongTrackFactors = map && { ...map.layout, factors: columnBytes(map.values) };
  yield { statistics: { ...solution.statistics, alongTrackFactors }, unused: solution.unused };
  for (const bias of solution.biases) {
    const knotsMetres = bias.knotsMetres && columnBytes(bias.knotsMetres);
    yield { bias: { ...bias, rejectedSeconds: columnBytes(Float64Array.from(bias.rejectedSeconds)), knotsMetres } };
  }
  const size = parameterCount(solution);
  for (let row = 0; solution.covariance && row < size; row++) {
    yield { covarianceRow: columnBytes(solution.covariance.subarray(row * size, row * size + row + 1)) };
  }
}

function decodePart(bytes: Uint8Array): SolutionPart {
  const { statistics, bias, covarianceRow, unused } = altistream.SolutionPart.decode(bytes);
  if (statistics)
    return {
      statistics: statisticsOfMessage(statistics as altistream.SolutionStatistics),
      ...unusedOfMessages(unused),
    };
  if (bias) return { bias: biasOfMessage(bias as altistream.PassBias) };
  return { row: copyColumn(covarianceRow, new Float64Array(covarianceRow.length >> 3), "the covariance row") };
}

function statisticsOfMessage(message: altistream.SolutionStatistics): SolutionStatistics {
  const { reference, tilted, crossovers, crossoversUsed, rmsBeforeMetres, rmsAfterMetres, unmodelledMetres } = message;
  const priors = (message.priors as altistream.MissionPrior[]).map(({ mission, meanMetres, sigmaMetres }) => ({
    mission,
    meanMetres,
    sigmaMetres,
  }));
  const tideSystem = TIDE_SYSTEMS.find((system) => system === message.tideSystem);
  const held = typeof message.referencePass === "number" && { referencePass: message.referencePass };
  return {
    reference,
    tilted,
    crossovers,
    crossoversUsed,
    rmsBeforeMetres,
    rmsAfterMetres,
    unmodelledMetres,
    priors,
    ...held,
    ...(message.alongTrack && { alongTrack: alongTrackOfMessage(message.alongTrack) }),
    ...(message.alongTrackFactors && {
      alongTrackFactors: mapOfMessage(message.alongTrackFactors as altistream.FactorMap),
    }),
    ...(message.stackError && { stackError: stackErrorOfMessage(message.stackError as altistream.StackError) }),
    ...(message.shoreErrorMetres > 0 && { shoreErrorMetres: message.shoreErrorMetres }),
    ...(message.anomaly && { anomaly: true }),
    ...(message.aboveGeoid && { aboveGeoid: true }),
    ...(message.lessTopography && { lessTopography: true }),
    ...(message.unlocated && { unlocated: true }),
    ...(tideSystem && { tideSystem }),
  };
}

function stackErrorOfMessage({ sigmaMetres, distanceMetres, instrumentMetres }: altistream.StackError): StackError {
  if (sigmaMetres >= 0 && distanceMetres > 0 && instrumentMetres >= 0)
    return { sigmaMetres, distanceMetres, instrumentMetres };
  throw new DataError("the error of the stack is impossible");
}

function knotsOfMessage({ knotsMetres }: altistream.PassBias, { startSeconds, endSeconds }: Track): Float64Array {
  const knots = new Float64Array(KNOTS_ACROSS_METRES.length * knotRows(endSeconds - startSeconds));
  if (copyColumn(knotsMetres, knots, "the knots").every(Number.isFinite)) return knots;
  throw new DataError("a knot is not a number");
}

function mapOfMessage(message: altistream.FactorMap): Grid {
  const { westDegrees, southDegrees, longitudeStepDegrees, latitudeStepDegrees, columns, rows, factors } = message;
  const values = copyColumn(factors, new Float64Array(factors.length >> 3), "the along-track factors");
  if (!(values.length > 0 && values.length === columns * rows && values.every((factor) => factor > 0)))
    throw new DataError("the map of the along-track error is impossible");
  return { layout: { westDegrees, southDegrees, longitudeStepDegrees, latitudeStepDegrees, columns, rows }, values };
}

function biasOfMessage(message: altistream.PassBias): PassBias {
  const { biasMetres, biasErrorMetres, tiltMetresPerSecond, tiltErrorMetresPerSecond, crossovers, group } = message;
  if (!Number.isFinite(biasMetres + tiltMetresPerSecond)) throw new DataError("the bias is not a number");
  const track = trackOfMessage(message.track);
  const spans = new Float64Array(2 * (message.rejectedSeconds.length >> 4));
  const rejectedSeconds = [...copyColumn(message.rejectedSeconds, spans, "the rejected spans")];
  return {
    track,
    biasMetres,
    biasErrorMetres,
    tiltMetresPerSecond,
    tiltErrorMetresPerSecond,
    crossovers,
    group,
    rejectedSeconds,
    ...(message.knotsMetres.length > 0 && { knotsMetres: knotsOfMessage(message, track) }),
    ...(typeof message.site === "number" && { site: message.site }),
    ...(typeof message.shrinkageMetres === "number" && { shrinkageMetres: message.shrinkageMetres }),
    ...(typeof message.heightErrorMetres === "number" && { heightErrorMetres: message.heightErrorMetres }),
  };
}
