import { encodeCovarianceCsv } from "../formats/covariance/csv.js";
import { encodeLegacyCovariance } from "../formats/legacy/covariance.js";
import type { Covariance } from "../model/covariance.js";
import { outFile } from "./define.js";
import { toOption, writeOutput } from "./streams.js";

export const tableOutput = { ...outFile, ...toOption("csv", "legacy") };

export function writeCovariance(covariance: Covariance, { out, to }: { out?: string; to?: string }): Promise<void> {
  return writeOutput(out, [
    to === "legacy" ? encodeLegacyCovariance(covariance.table) : encodeCovarianceCsv(covariance),
  ]);
}
