// `npm run accuracy` measures each accuracy target, beside GMT at its best. docs/reference/accuracy.md has the method.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Tally } from "../dist/common/tally.js";
import { residualMetres } from "../dist/geodesy/residuals.js";
import { edit, goodSamples, readFiles, reference, run, writeGrids } from "../dist/index.js";
import { loadReference } from "../dist/io/grids/reference.js";
import { checkGrids } from "./accuracy/grids.js";
import { checkLevels } from "./accuracy/lakes.js";
import { gridShift, runPasses } from "./accuracy/measure.js";
import { scoreSea, simulatedSea, withBlunders, withoutChanged } from "./accuracy/seas.js";

const PYTHON = "/usr/bin/python3";
const SHARED = resolve(process.env.ALTISTREAM_SHARED ?? join(import.meta.dirname, "../../shared"));
const data = (path) => join(SHARED, "data", path);
const MODEL = data("models/egm96.gfc");
const ATLANTIC = { region: "335/349/-7/0", spacing: 0.125 };
const BLACK_SEA = { region: "26.5/42.5/40/48", spacing: 0.25 };
const [ARCHIVE, TRUTH] = ["archive.vbs", "truth.csv"].map((name) => data(`simulated-black-sea/${name}`));
const HONEST = [0.7, 1.3];
const UNITS = { geoid: ["cm", 100], gravity: ["mGal", 1] };

const lacking = [
  !existsSync(MODEL) && `the test data in ${SHARED} (set ALTISTREAM_SHARED to their folder)`,
  spawnSync("gmt", ["--version"]).status !== 0 && "gmt",
  spawnSync(PYTHON, ["-c", "import scipy"]).status !== 0 && `${PYTHON} with scipy`,
].filter(Boolean);
const folder = mkdtempSync(join(tmpdir(), "altistream-accuracy-"));
let misses = 0;
try {
  console.log(line("", "measured", "target", "", "GMT at its best"));
  if (lacking.length === 0) {
    const real = { truth: data("saral-atlantic/xgm2019.csv"), grid: ATLANTIC, degree: "760" };
    await besideGmt("SARAL, one cycle", data("saral-atlantic/cycle22.csv"), real, { gravity: 6.6 });
    await besideGmt("SARAL, all cycles", data("saral-atlantic/passes"), real, { gravity: 4.8 });
    await besideGmt("Black Sea", ARCHIVE, { truth: TRUTH, grid: BLACK_SEA }, { geoid: 5.2, gravity: 3.8 });
    await checkLevels(data, folder, check, (...words) => runScorer("score_lakes.py", words));
    await checkGrids(data, folder, check, score);
    const passes = await readFiles(ARCHIVE).toArray();
    await blunders("Black Sea", passes, { ...BLACK_SEA, reference: MODEL }, 24, truthNodes());
  }
  const { passes, grid } = await simulatedSea({ seed: 2, passes: 426, spikeShare: 0 });
  await blunders("426 passes", passes, grid, 6);
  await movedSeas();
  await injected();
} finally {
  rmSync(folder, { recursive: true, force: true });
}
if (lacking.length > 0) console.log(`\nNOT MEASURED: SARAL, the Black Sea and GMT need ${lacking.join(", and ")}.`);
console.log(`\n${misses} missed`);
process.exitCode = Number(misses > 0 || lacking.length > 0);

function score(...words) {
  return runScorer("score.py", words);
}

function runScorer(name, words) {
  return JSON.parse(execFileSync(PYTHON, [join(SHARED, "tools", name), ...words], { encoding: "utf8" }));
}

async function besideGmt(name, input, { truth, grid, degree }, targets) {
  const work = mkdtempSync(join(folder, "case-"));
  const python = (...words) => JSON.parse(execFileSync(PYTHON, words, { cwd: work, encoding: "utf8" }));
  await run(input, { ...grid, reference: MODEL, threads: 1, out: join(work, "ours") });
  const ours = score(join(work, "ours"), truth, ...(degree ? ["--degree", degree] : []));
  await writeGrids(join(work, "reference"), await reference({ ...grid, reference: MODEL }));
  writeFileSync(join(work, "samples"), await editedResiduals(input, grid.region));
  const words = [join(SHARED, "tools"), "samples", "reference", truth, grid.region, String(grid.spacing)];
  const theirs = python(join(import.meta.dirname, "accuracy/gmt.py"), ...words, ...(degree ? [degree] : []));
  for (const [quantity, target] of Object.entries(targets)) {
    const [[unit, scale], { std, z, covered }, peer] = [UNITS[quantity], ours[quantity], theirs[quantity]];
    const beside = `${(scale * peer.std).toFixed(2)} (${peer.setting})${peer.std < std ? ", which is closer" : ""}`;
    check(`${name}: ${quantity}, ${unit}`, scale * std, [0, target], beside);
    if (z !== undefined) check(`${name}: ${quantity}, z`, z, HONEST);
    check(`${name}: ${quantity}, share covered`, covered, [0.98, 1]);
  }
}

/** GMT has no editing of its own, so it is given ours. */
async function editedResiduals(input, region) {
  const field = await loadReference({ reference: MODEL }, new Tally());
  const passes = await readFiles(input, { region })
    .compose(edit({ reference: MODEL }))
    .toArray();
  const rows = passes
    .map(goodSamples)
    .flatMap((pass, number) =>
      Array.from(
        residualMetres(pass, field),
        (residual, row) => `${number} ${pass.longitudeDegrees[row]} ${pass.latitudeDegrees[row]} ${residual}\n`,
      ),
    );
  return rows.join("");
}

function truthNodes() {
  const [, ...rows] = readFileSync(TRUTH, "utf8").trim().split("\n");
  return rows.map((row) => {
    const [longitudeDegrees, latitudeDegrees] = row.split(",").map(Number);
    return { longitudeDegrees, latitudeDegrees };
  });
}

/**
 * If `water` is given, the targets apply to those nodes. The others are compared with a run that is told which samples
 * are blunders.
 */
async function blunders(name, passes, options, seeds, water) {
  const geoidOf = async (given) => (await runPasses(given, options)).grids.geoid;
  const clean = await geoidOf(passes);
  const [spoilt, told] = [[], []];
  for (let seed = 1; seed <= seeds; seed++) {
    const given = withBlunders(passes, seed, seed % 2 === 0);
    spoilt.push(await geoidOf(given));
    if (water) told.push(await geoidOf(withoutChanged(passes, given)));
  }
  for (const [figure, target] of Object.entries({ rms: 2, worst: 15 })) {
    const greatest = (grids, nodes) => 100 * Math.max(...grids.map((grid) => gridShift(grid, clean, nodes)[figure]));
    const label = `Blunders, ${name}: ${figure} shift`;
    check(`${label}, ${water ? "on water" : "all nodes"}, cm`, greatest(spoilt, water), [0, target]);
    if (!water) continue;
    console.log(line(`${label}, all nodes, cm`, greatest(spoilt).toFixed(2)));
    console.log(line("  with those samples deleted beforehand", greatest(told).toFixed(2)));
  }
}

/** A moved sea has other nodes, so its score may differ a little by chance. */
async function movedSeas() {
  const moves = [
    ["across 0°, at −28 m", 3, { centre: "0/43", level: -28 }],
    ["across 180°, at 3,800 m", 4, { centre: "180/-20", level: 3800 }],
    ["at 80° N", 5, { centre: "20/80" }],
  ];
  for (const [name, seed, move] of moves) {
    const [home, moved] = [await scoreSea({ seed }), await scoreSea({ seed, ...move })];
    for (const quantity of Object.keys(UNITS)) {
      const label = `Seed ${seed} ${name}: ${quantity}`;
      check(`${label} over unmoved`, moved[quantity].std / home[quantity].std, [0.85, 1.15]);
      check(`${label}, z`, moved[quantity].z, HONEST);
    }
  }
}

async function injected() {
  const level = await scoreSea({ seed: 6, levelAmplitude: 2, biasSigma: 0.05 }, { grid: false });
  const plain = await scoreSea({ seed: 7 }, { grid: false });
  const tilted = await scoreSea({ seed: 8, tiltSigma: 1 }, { grid: false });
  check(`Biases of 1.5 m, found to ${(100 * plain.bias.std).toFixed(1)} cm: z`, plain.bias.z, HONEST);
  check("Tilts of 1 m in 1,000 km: z", tilted.tilt.z, HONEST);
  check(`A level of ±2 m, found to ${(100 * level.level.std).toFixed(1)} cm: z`, level.level.z, HONEST);
}

function check(name, value, [least, greatest], peer = "") {
  const met = value >= least && value <= greatest;
  misses += Number(!met);
  const target = least === 0 ? `≤ ${greatest.toFixed(2)}` : `${least} to ${greatest}`;
  console.log(line(name, value.toFixed(2), target, met ? "ok" : "MISS", peer));
}

function line(name, value, target = "", verdict = "", peer = "") {
  return `${name.padEnd(56)}${value.padStart(8)}  ${target.padEnd(14)}${verdict.padEnd(6)}${peer}`.trimEnd();
}
