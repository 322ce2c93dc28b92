import { existsSync, realpathSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { gravity, gravityFolder, gridGravityOptions } from "../../api/gravity.js";
import { UsageError } from "../../common/errors.js";
import { checkFolder, writeFolderWhole } from "../../io/files/outputs.js";
import { loadCovariance } from "../../io/loaders/results.js";
import { help } from "../../stages/options/schema.js";
import { defineCommand, outFolder } from "../define.js";
import { centimetres, report, say } from "../messages.js";
import { onlyInput } from "../streams.js";

export default defineCommand({
  examples: [
    "altistream gravity sea/geoid.nc --covariance covariance.csv --out two-step",
    "# And back",
    "altistream gravity sea/gravity.nc --direction to-geoid \\\n    --covariance covariance.csv --out back",
  ],
  inputs: "a geoid grid, or with --direction to-geoid a gravity grid",
  options: {
    covariance: z.string().meta(help("FILE", "the covariance table")),
    ...gridGravityOptions.shape,
    ...outFolder,
  },
  usual: ["polygon", "region", "covariance", "direction", "iterations", "compare", "out", "reference"],
  async run(inputs, options, flagsFor) {
    const path = onlyInput(inputs, "grid");
    checkFolder(options.out);
    refuseToReplace(path, options.out);
    const covariance = await loadCovariance(options.covariance);
    const result = await gravity(path, { ...flagsFor(gridGravityOptions), covariance });
    await writeFolderWhole(options.out, gravityFolder(result));
    for (const [round, figures] of result.rounds.entries()) {
      const closure = Number.isNaN(figures.closureMetres) ? "" : `; closes to ${centimetres(figures.closureMetres)}`;
      say(`round ${round}: update ${describe(figures.gravityUpdateMilligals, figures.geoidUpdateMetres)}${closure}`);
    }
    for (const { reference, gravityMilligals, geoidMetres } of result.rounds[result.rounds.length - 1].against)
      say(`rms against ${reference}: ${describe(gravityMilligals, geoidMetres)}`);
    report("gravity", result.tally);
  },
});

/** The results have the names that the input usually has. */
function refuseToReplace(path: string, folder: string): void {
  const real = (file: string): string | undefined => (existsSync(file) ? realpathSync(file) : undefined);
  const input = real(path) ?? real(path.replace(/\?[^?]+$/, ""));
  if (input && ["geoid.nc", "gravity.nc"].some((name) => real(join(folder, name)) === input))
    throw new UsageError(`--out ${folder} would replace the input ${path}; give another folder`);
}

function describe(milligals: number, metres: number): string {
  const parts = [
    !Number.isNaN(milligals) && `${milligals.toFixed(3)} mGal`,
    !Number.isNaN(metres) && centimetres(metres),
  ];
  return parts.filter(Boolean).join(" and ");
}
