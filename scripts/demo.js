// `npm start`: simulates the Black Sea, runs the whole chain on it, and compares the result with the known answer.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";

if (!existsSync("dist/assets/egm96.bin")) await import("./build.js");
const { compare } = await import("../dist/index.js");

altistream("simulate --to geodyn --out demo/archive.vbs --truth demo/truth.csv");
altistream("run demo/archive.vbs --config pipelines/black-sea.yaml --out demo/result");

const [geoid, gravity] = [await errorOf("geoid"), await errorOf("gravity")];
console.log(`\nAgainst the known answer: geoid ${(100 * geoid).toFixed(1)} cm, gravity ${gravity.toFixed(1)} mGal.`);
console.log("The results are in demo/result: geoid.nc, gravity.nc and more.");
console.log("To see them, open demo/result/report.html in a browser.");

function altistream(words) {
  console.log(`\n$ altistream ${words}`);
  execFileSync(process.execPath, ["dist/cli/main.js", ...words.split(" ")], { stdio: "inherit" });
}

/** The standard deviation of the result less the truth, over the nodes on water. */
async function errorOf(quantity) {
  return (await compare(`demo/result/${quantity}.nc`, "demo/truth.csv")).std;
}
