import { CovarianceFitter } from "../../collocation/covariance-fit/fitter.js";
import { fitLocalCovariance } from "../../collocation/covariance-fit/local.js";
import { PassDraw } from "../../collocation/covariance-fit/pass-draw.js";
import { modelTable } from "../../collocation/covariance-model/deep-jordan.js";
import { DataError } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import { columnsOf } from "../../geodesy/pixels.js";
import type { Reference } from "../../geodesy/reference-field.js";
import { residualMetres } from "../../geodesy/residuals.js";
import { METRES_PER_DEGREE } from "../../geodesy/sphere.js";
import { usualAlongTrackError } from "../../model/along-track.js";
import type { Covariance } from "../../model/covariance.js";
import { filterSamples, isSwath, type Pass, Rejection, rejectionName } from "../../model/pass.js";
import { supportedSpacing } from "../caps/spacing.js";
import { noGoodSamples, requireSurface, usableSamples } from "../passes/usable.js";

/** A swath takes part as this many tracks. */
const SWATH_COLUMNS = 8;

/** A fit to fewer samples than this gets a warning. The number is a judgement. */
const FEW_SAMPLES = 200;

/**
 * A fitted σg, or σg over D, beyond these gets a warning. They are judgements: the second is a gradient of 120 Eötvös,
 * which only the steepest relief keeps up over a region.
 */
const MOST_MILLIGALS = 150;
const MOST_MILLIGALS_PER_KILOMETRE = 12;

/**
 * Fits Jordan's covariance model and each mission's noise to the residuals along track, by maximum likelihood. Adjusted
 * passes then correct the model and let it vary over the region.
 * TM-100730 has no such program: there, JORDAN was given its constants by hand, and EMPCOV needed finished grids.
 */
export async function fitCovariance(
  passes: AsyncIterable<Pass>,
  reference: Reference,
  tally: Tally,
): Promise<Covariance> {
  const [fitter, tracks, swaths] = [new CovarianceFitter(), new PassDraw(), new PassDraw()];
  let pixels = 0;
  let adjusted = true;
  let first: Pass | undefined;
  for await (const given of passes) {
    const pass = usableSamples(given, tally);
    if (!pass) continue;
    first ??= pass;
    requireSurface(pass, first);
    adjusted &&= pass.alongTrack !== undefined;
    if (isSwath(pass)) pixels += pass.rejection.length;
    for (const line of isSwath(pass) ? columnsOf(pass, SWATH_COLUMNS) : [pass]) {
      const heightMetres = residualMetres(line, reference);
      tally.reject(rejectionName(Rejection.noReference), heightMetres.filter(Number.isNaN).length);
      fitter.add({ ...line, heightMetres });
      const known = filterSamples({ ...line, heightMetres }, (row) => !Number.isNaN(heightMetres[row]));
      if (known.rejection.length > 0) (isSwath(pass) ? swaths : tracks).add(known);
    }
  }
  if (!tally.counts.samplesIn) throw noGoodSamples();
  const { model: alongTracks, noise, sampleCount } = fitter.fit(true);
  if (sampleCount === 0) {
    throw new DataError(
      `no pass has 3 good samples inside the reference ${reference.name} once they are averaged over 2 km, so no ` +
        "covariance can be fitted; give one with --covariance, or check the reference and the pass column",
    );
  }
  tally.count("samplesFitted", sampleCount);
  if (sampleCount < FEW_SAMPLES)
    tally.warn(
      `the covariance rests on ${sampleCount} samples only, so the errors are rough; add passes, or give altistream run a --covariance`,
    );
  // Where swaths are most of the data they decide the grid, so the covariance follows them. They have lost their eddies.
  const isOfSwaths = 2 * pixels > tally.counts.samplesIn;
  const samples = (isOfSwaths ? swaths : tracks).residuals(noise);
  // Passes can be compared with each other only once their biases are off.
  const { model, local } =
    adjusted && first?.alongTrack
      ? fitLocalCovariance(samples, alongTracks, isOfSwaths ? usualAlongTrackError(0) : first.alongTrack)
      : { model: alongTracks, local: undefined };
  const gradient = model.gravitySigmaMilligals / ((model.distanceDegrees * METRES_PER_DEGREE) / 1000);
  if (gradient > MOST_MILLIGALS_PER_KILOMETRE || model.gravitySigmaMilligals > MOST_MILLIGALS) {
    tally.warn(
      `no gravity field varies by ${model.gravitySigmaMilligals.toFixed(0)} mGal within ${(model.gravitySigmaMilligals / gradient).toFixed(1)} km, as the fitted covariance does; ` +
        "the heights probably hold echoes from the shore, which altistream run --shore-margin leaves out",
    );
  }
  const covariance = { table: modelTable(model), model, noise, reference: reference.name, ...(local && { local }) };
  return { ...covariance, spacingDegrees: supportedSpacing(covariance, samples) };
}
