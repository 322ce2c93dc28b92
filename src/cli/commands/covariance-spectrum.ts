import { encodeSpectrumCsv } from "../../formats/covariance/spectrum.js";
import { encodeLegacyCovariance } from "../../formats/legacy/covariance.js";
import { loadCovariance } from "../../io/loaders/results.js";
import { amplitudeSpectrum } from "../../stages/covariance/spectrum.js";
import { tableOutput } from "../covariances.js";
import { defineCommand } from "../define.js";
import { onlyInput, writeOutput } from "../streams.js";

export default defineCommand({
  examples: [
    "altistream covariance spectrum covariance.csv --out spectrum.csv",
    "altistream covariance fit adjusted.pb | altistream covariance spectrum",
  ],
  inputs: "a covariance table",
  options: tableOutput,
  async run(inputs, { out, to }) {
    const spectrum = amplitudeSpectrum((await loadCovariance(onlyInput(inputs, "covariance table"))).table);
    // The legacy form has the table's layout, with the frequency where the distance was.
    const asTable = { ...spectrum, distanceDegrees: spectrum.cyclesPerDegree };
    await writeOutput(out, [to === "legacy" ? encodeLegacyCovariance(asTable) : encodeSpectrumCsv(spectrum)]);
  },
});
