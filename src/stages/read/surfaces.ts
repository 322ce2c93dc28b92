/* The gridded surfaces that change heights as they are read: a mean sea surface is added, and a topography taken off. */

import * as z from "zod";
import { DataError } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import type { Surface } from "../../geodesy/grid-surface.js";
import { filterSamples, type Pass, passLabel } from "../../model/pass.js";
import { fileOption, help } from "../options/schema.js";

export const surfaceOptions = z.object({
  meanSurface: fileOption("a grid of the mean sea surface, added to anomalies to make heights"),
  meanSurfaceEllipsoid: z
    .enum(["wgs84", "grs80", "topex"])
    .optional()
    .meta(help("NAME", "what that grid is above: wgs84, grs80 or topex (default: as its file says, or wgs84)")),
  topography: fileOption("a grid of the mean dynamic topography, taken off the heights so that the result is a geoid"),
});

interface Shift {
  sign: 1 | -1;
  /** Ends the sentence "The pass has no positions, so". */
  refusal: string;
  /** Why a sample is left out where the surface has no value. */
  reason: string;
}

/** Anomalies as heights above WGS84, without the samples where the surface has no value. */
export function addMeanSurface(anomalies: Pass, surface: Surface, tally: Tally): Pass {
  const shift: Shift = { sign: 1, refusal: "--mean-surface cannot be added", reason: "outside the mean surface" };
  return shifted({ ...anomalies, anomaly: false }, surface, shift, tally);
}

/** Heights less the water's lasting rise above the geoid, without the samples where that has no value. */
export function removeTopography(heights: Pass, topography: Surface, tally: Tally): Pass {
  if (heights.anomaly) {
    throw new DataError(
      `pass ${passLabel(heights)} holds anomalies, which lost the topography with the mean sea surface; ` +
        "add that surface with --mean-surface GRID, or leave out --topography",
    );
  }
  const shift: Shift = { sign: -1, refusal: "--topography cannot be taken off", reason: "outside the topography" };
  return shifted({ ...heights, lessTopography: true }, topography, shift, tally);
}

function shifted(pass: Pass, surface: Surface, { sign, refusal, reason }: Shift, tally: Tally): Pass {
  if (pass.unlocated) throw new DataError(`pass ${passLabel(pass)} has no positions, so ${refusal}; leave it out`);
  const { longitudeDegrees: longitudes, latitudeDegrees: latitudes } = pass;
  const surfaceMetres = longitudes.map((longitude, row) => surface(longitude, latitudes[row]));
  const heightMetres = pass.heightMetres.map((height, row) => height + sign * surfaceMetres[row]);
  const covered = filterSamples({ ...pass, heightMetres }, (row) => Number.isFinite(surfaceMetres[row]));
  tally.reject(reason, surfaceMetres.length - covered.timeSeconds.length);
  return covered;
}
