import type { Track } from "../../model/crossover.js";
import { median, robustSigma } from "../../numerics/statistics.js";

/** What one pass says of the level. The bias is NaN, and there is no site, if it measured none. */
export interface Measurement {
  track: Track;
  biasMetres: number;
  biasErrorMetres: number;
  site?: number;
  flag: string;
}

/** The beams of one overflight meet the water within this of each other. The next overflight is an orbit later. */
const OVERFLIGHT_SECONDS = 600;

/**
 * A beam this many robust sigmas from the median of the beams has seen another surface. The sigma is at least the
 * usual error of a geoid between beams. Both are judgements.
 */
const STRAY_SIGMAS = 4;
const LEAST_BEAM_SIGMA_METRES = 0.05;

/**
 * Makes one measurement of the parallel beams of each overflight. They are matched by time, since passes that came
 * without numbers are numbered beam by beam.
 */
export function joinBeams(passes: Measurement[]): Measurement[] {
  const overflights: Measurement[][] = [];
  const latest = new Map<string, Measurement[]>();
  const beams = passes.filter(({ track }) => track.beam);
  for (const pass of beams.sort((one, other) => one.track.startSeconds - other.track.startSeconds)) {
    const { mission, startSeconds } = pass.track;
    const open = latest.get(mission);
    if (open?.some(({ track }) => startSeconds - track.endSeconds < OVERFLIGHT_SECONDS) && !isOtherPass(pass, open))
      open.push(pass);
    else latest.set(mission, overflights[overflights.push([pass]) - 1]);
  }
  return [...passes.filter(({ track }) => !track.beam), ...overflights.map(overflightOf)];
}

/** A beam that comes again under another number has turned, and starts the next pass. */
function isOtherPass({ track: { beam, number } }: Measurement, open: Measurement[]): boolean {
  return open.some(({ track }) => track.beam === beam && track.number !== number);
}

/** The beams share their orbit, tides and air, so their mean has the mean of their errors and no less. */
function overflightOf(beams: Measurement[]): Measurement {
  const measured = beams.filter(({ biasMetres }) => Number.isFinite(biasMetres));
  if (measured.length === 0) return { ...beams[0], track: trackOver(beams) };
  const biases = measured.map(({ biasMetres }) => biasMetres);
  const centre = median(biases);
  const spread = Math.max(LEAST_BEAM_SIGMA_METRES, robustSigma(biases, centre));
  const used = measured.filter(
    ({ biasMetres, biasErrorMetres }) =>
      Math.abs(biasMetres - centre) <= STRAY_SIGMAS * Math.hypot(spread, biasErrorMetres),
  );
  const weights = used.map(({ biasErrorMetres }) => 1 / (biasErrorMetres ** 2 + spread ** 2));
  const total = weights.reduce((sum, weight) => sum + weight);
  const meanOf = (numberOf: (beam: Measurement) => number): number =>
    used.reduce((sum, beam, index) => sum + weights[index] * numberOf(beam), 0) / total;
  const biasMetres = meanOf((beam) => beam.biasMetres);
  const scatterVariance = meanOf((beam) => (beam.biasMetres - biasMetres) ** 2) / Math.max(1, used.length - 1);
  return {
    ...used[weights.indexOf(Math.max(...weights))],
    track: trackOver(used),
    biasMetres,
    biasErrorMetres: Math.sqrt(meanOf((beam) => beam.biasErrorMetres) ** 2 + scatterVariance),
  };
}

function trackOver(beams: Measurement[]): Track {
  const tracks = beams.map(({ track }) => track);
  const [{ mission, cycle, number, startSeconds }] = tracks;
  const endSeconds = Math.max(...tracks.map((track) => track.endSeconds));
  const sampleCount = tracks.reduce((sum, track) => sum + track.sampleCount, 0);
  return { mission, cycle, number, startSeconds, endSeconds, sampleCount };
}
