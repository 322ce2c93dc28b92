import type { CovarianceSpectrum } from "../../model/covariance.js";

const HEADER = "frequency,cnn,cng,cgg";

export function encodeSpectrumCsv(spectrum: CovarianceSpectrum): string {
  return `${[HEADER, ...rowsOf(spectrum)].join("\n")}\n`;
}

/** One spectrum for each round of an iteration. */
export function encodeSpectraCsv(spectra: CovarianceSpectrum[]): string {
  const rows = spectra.flatMap((spectrum, round) => rowsOf(spectrum).map((row) => `${round},${row}`));
  return `${[`round,${HEADER}`, ...rows].join("\n")}\n`;
}

function rowsOf({ cyclesPerDegree, geoid, cross, gravity }: CovarianceSpectrum): string[] {
  return Array.from(cyclesPerDegree, (frequency, row) => [frequency, geoid[row], cross[row], gravity[row]].join());
}
