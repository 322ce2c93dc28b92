import * as z from "zod";
import { DataError } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import type { Surface } from "../../geodesy/grid-surface.js";
import { filterSamples, type Pass, passLabel } from "../../model/pass.js";
import { fileOption, help } from "../options.js";

export const meanSurfaceOptions = z.object({
  meanSurface: fileOption("a grid of the mean sea surface, added to anomalies to make heights"),
  meanSurfaceEllipsoid: z
    .enum(["wgs84", "grs80", "topex"])
    .optional()
    .meta(help("NAME", "what that grid is above: wgs84, grs80 or topex (default: as its file says, or wgs84)")),
});

/** Anomalies as heights above WGS84, without the samples where the surface has no value. */
export function addMeanSurface(anomalies: Pass, surface: Surface, tally: Tally): Pass {
  if (anomalies.unlocated)
    throw new DataError(
      `pass ${passLabel(anomalies)} has no positions, so --mean-surface cannot be added; leave it out`,
    );
  const { longitudeDegrees: longitudes, latitudeDegrees: latitudes } = anomalies;
  const means = longitudes.map((longitude, row) => surface(longitude, latitudes[row]));
  const heightMetres = anomalies.heightMetres.map((anomaly, row) => anomaly + means[row]);
  const heights = filterSamples({ ...anomalies, heightMetres, anomaly: false }, (row) => Number.isFinite(means[row]));
  tally.reject("outside the mean surface", means.length - heights.timeSeconds.length);
  return heights;
}
