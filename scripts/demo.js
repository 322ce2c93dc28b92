// `npm start`: simulates the Black Sea, runs the whole chain on it, and compares the result with the known answer.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

if (!existsSync("dist/assets/egm96.bin")) await import("./build.js");
const { decodeGridNetcdf } = await import("../dist/formats/netcdf/grid.js");
const { bytesAccess } = await import("../dist/formats/netcdf/random-access.js");

altistream("simulate --to geodyn --out demo/archive.vbs --truth demo/truth.csv");
altistream("run demo/archive.vbs --config pipelines/black-sea.yaml --out demo/result");

const [, ...lines] = readFileSync("demo/truth.csv", "utf8").trim().split("\n");
const truth = lines.map((line) => line.split(",").map(Number));
const [geoid, gravity] = [errorOf("geoid", 2), errorOf("gravity", 3)];
console.log(`\nAgainst the known answer: geoid ${(100 * geoid).toFixed(1)} cm, gravity ${gravity.toFixed(1)} mGal.`);
console.log("The results are in demo/result: geoid.nc, gravity.nc and more.");
console.log("To see them, open demo/result/report.html in a browser.");

function altistream(words) {
  console.log(`\n$ altistream ${words}`);
  execFileSync(process.execPath, ["dist/cli/main.js", ...words.split(" ")], { stdio: "inherit" });
}

/** The standard deviation of the result less the truth, over the nodes on water. */
function errorOf(quantity, column) {
  const path = `demo/result/${quantity}.nc`;
  const { layout, values } = decodeGridNetcdf(bytesAccess(path, readFileSync(path))).grid;
  const errors = truth
    .map((row) => {
      const east = Math.round((row[0] - layout.westDegrees) / layout.longitudeStepDegrees);
      const north = Math.round((row[1] - layout.southDegrees) / layout.latitudeStepDegrees);
      return values[north * layout.columns + east] - row[column];
    })
    .filter(Number.isFinite);
  const mean = errors.reduce((sum, error) => sum + error, 0) / errors.length;
  return Math.sqrt(errors.reduce((sum, error) => sum + (error - mean) ** 2, 0) / errors.length);
}
