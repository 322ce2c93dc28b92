import { Tally } from "../common/tally.js";
import { loadReference } from "../io/grids/reference.js";
import { empiricalOptions, gridCovariance } from "../io/grids/residuals.js";
import type { Covariance, CovarianceSpectrum } from "../model/covariance.js";
import type { Pass } from "../model/pass.js";
import { fitCovariance as fitToPasses } from "../stages/covariance/fit.js";
import { jordanCovariance as jordanModelTable, jordanOptions } from "../stages/covariance/jordan.js";
import { amplitudeSpectrum } from "../stages/covariance/spectrum.js";
import { parseOptions } from "../stages/options/schema.js";
import { referenceOptions } from "../stages/options/shared.js";
import { needed } from "./arguments.js";
import type {
  OptionsForEmpiricalCovariance,
  OptionsForFitCovariance,
  OptionsForJordanCovariance,
} from "./options/grids.js";
import { type Stage, stageStream } from "./stage-stream.js";

/** Passes in, one covariance out. */
export function fitCovariance(options: OptionsForFitCovariance = {}): Stage<Covariance, Pass> {
  const settings = parseOptions(referenceOptions, options);
  return stageStream("passes", async function* (passes: AsyncIterable<Pass>, tally) {
    yield await fitToPasses(passes, await loadReference(settings, tally), tally);
  });
}

/** Jordan's model as a table. */
export function jordanCovariance(options: OptionsForJordanCovariance): Covariance & { tally: Tally } {
  const tally = new Tally();
  return { ...jordanModelTable(parseOptions(jordanOptions, options), tally), tally };
}

/** The covariances of the geoid and the gravity in two grid files. */
export async function empiricalCovariance(
  geoid: string,
  gravity: string,
  options: OptionsForEmpiricalCovariance = {},
): Promise<Covariance & { tally: Tally }> {
  const paths = { geoid: needed(geoid, "a geoid grid"), gravity: needed(gravity, "a gravity grid") };
  const tally = new Tally();
  return { ...(await gridCovariance(paths, parseOptions(empiricalOptions, options), tally)), tally };
}

/** The amplitude spectrum of each column of a covariance table. */
export function covarianceSpectrum(covariance: Covariance): CovarianceSpectrum {
  return amplitudeSpectrum(needed(covariance?.table, "a covariance"));
}
