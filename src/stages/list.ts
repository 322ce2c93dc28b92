/*
 * The list stage summarises each pass (its time, direction, bounds and counts of samples), or gives every sample beside
 * the reference geoid. It replaces the program PRTDATA of TM-100730.
 */

import type { Reference } from "../geodesy/reference-field.js";
import { residualMetres } from "../geodesy/residuals.js";
import { compareTracks, trackOf } from "../model/crossover.js";
import type { ListedSample, PassSummary } from "../model/listing.js";
import { goodSamples, type Pass } from "../model/pass.js";
import { longitudeNear } from "../model/region.js";
import { extent } from "../numerics/statistics.js";

/** A summary of each pass, in time order. Only the summaries are held. */
export async function summarisePasses(passes: AsyncIterable<Pass>): Promise<PassSummary[]> {
  const summaries: PassSummary[] = [];
  for await (const pass of passes) summaries.push(summarise(pass));
  let position = 0;
  return summaries
    .sort((a, b) => compareTracks(a.track, b.track))
    .map((summary) => (summary.track.sampleCount > 0 ? { ...summary, position: ++position } : summary));
}

/** Every sample, rejected or not, beside the reference. */
export function listedSamples(pass: Pass, reference: Reference): ListedSample[] {
  const residuals = residualMetres(pass, reference);
  return Array.from(pass.longitudeDegrees, (longitude, row) => {
    const referenceMetres = pass.unlocated ? Number.NaN : reference.geoidAt(longitude, pass.latitudeDegrees[row]);
    return { pass, row, referenceMetres, residualMetres: residuals[row] };
  });
}

function summarise(whole: Pass): PassSummary {
  const good = goodSamples(whole);
  const pass = good.timeSeconds.length > 0 ? good : whole;
  const longitudes = pass.longitudeDegrees.slice();
  for (let row = 1; row < longitudes.length; row++)
    longitudes[row] = longitudeNear(longitudes[row], longitudes[row - 1]);
  const [[west, east], [south, north]] = [extent(longitudes), extent(pass.latitudeDegrees)];
  const turn = west < -180 ? 360 : 0;
  const rise = whole.latitudeDegrees[whole.latitudeDegrees.length - 1] - whole.latitudeDegrees[0];
  return {
    track: { ...trackOf(pass), sampleCount: good.timeSeconds.length },
    rejectedCount: whole.timeSeconds.length - good.timeSeconds.length,
    direction: rise > 0 ? "ascending" : rise < 0 ? "descending" : undefined,
    bounds: { west: west + turn, east: east + turn, south, north },
  };
}
