// `npm run bench [-- PART...]` measures the wall time and peak memory of whole commands, each beside its peer.
// docs/reference/speed.md has the method and the targets.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { granules } from "./speed/granules.js";
import { check, figure, folder, measure, measureAll, shell } from "./speed/measure.js";
import { netcdf } from "./speed/netcdf.js";
import { repeats } from "./speed/repeats.js";
import { reruns } from "./speed/reruns.js";
import { swaths } from "./speed/swaths.js";

const PARTS = {
  crossovers,
  growth,
  streaming,
  netcdf,
  granules,
  swaths,
  collocation,
  ingest,
  waters,
  reruns,
  repeats,
  record,
};
const REGION = "26.5/42.5/40/48";
const PYTHON = "env -u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE OPENBLAS_NUM_THREADS=1 /usr/bin/python3";

const results = new Map();
shell(
  `command -v gmt /usr/bin/time md5sum && ${PYTHON} -c 'import scipy'`,
  "needs Debian's gmt, time, python3-scipy and libopenblas0",
);
console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}`);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) {
  if (!PARTS[name]) throw new Error(`no part ${name}; choose from ${Object.keys(PARTS).join(", ")}`);
  console.log(`\n${name}`);
  PARTS[name]();
}

/** The comparison stops at 1,420 passes, because x2sys_cross would take hours on 14,200. */
function crossovers() {
  shell("gmt x2sys_init SEA -Dgeoz -Egeoz -F -Gd -R-180/180/-90/90 -Wd20");
  mkdirSync(join(folder, "tracks"));
  for (const [pass, rows] of groupByPass(samplesOf(1420)))
    writeFileSync(join(folder, `tracks/p${pass}.geoz`), rows.map((row) => `${row.slice(4, 7).join(" ")}\n`).join(""));
  const peer = measure(
    "x2sys_cross, 1420 passes",
    "cd tracks && ls > ../list && gmt x2sys_cross =../list -TSEA -Qe -Il > ../peer.txt",
    1,
  );
  const ours = measure("cross, 1420 passes", `altistream cross -q ${archive(1420)} > crossovers.pb`);
  const counts = [
    `grep -c '^[^#>]' peer.txt`,
    `altistream cross -q ${archive(1420)} --to csv | tail -n +2 | wc -l`,
  ].map((count) => shell(count).trim());
  console.log(`  crossovers: ${counts[0]} by GMT, ${counts[1]} by altistream`);
  check("x2sys_cross ÷ cross", peer.seconds / ours.seconds, "≥", 50);
  figure("x2sys_cross ÷ run", peer.seconds / run(1420).seconds);
}

function growth() {
  const [middle, large] = [1420, 14200].map(run);
  check("time at 14,200 ÷ at 1,420", large.seconds / middle.seconds, "≤", 12);
  check("MB at 14,200", large.megabytes, "≤", 600);
  check("geoid error at 1,420, cm", middle.centimetres, "≤", 3);
  check("geoid error at 14,200, cm", large.centimetres, "≤", middle.centimetres);
}

/** A sea's whole record. Only the fit with the surface rejects samples that disagree, so they show that it was made. */
function record() {
  const [year, whole] = [1, 30].map((years) => {
    shell(
      `altistream simulate -q --missions jason-3,sentinel-3a,saral,cryosat-2 --years ${years} --out record.pb --truth record.csv`,
    );
    const cost = measure(
      `run, four missions, years: ${years}`,
      `altistream run -q record.pb --region ${REGION} --out record${years}`,
      years > 1 ? 1 : 3,
    );
    return { ...cost, centimetres: geoidError(`record${years}`, "record.csv") };
  });
  check("time of 30 years ÷ of one", whole.seconds / year.seconds, "≤", 8);
  check("MB at 30 years", whole.megabytes, "≤", 700);
  check("geoid error at 30 years, cm", whole.centimetres, "≤", year.centimetres);
  const disagreeing = shell(`grep -oP -m1 '"disagrees with other passes": \\K\\d+' record30/summary.json || true`);
  check("samples found to disagree", Number(disagreeing), "≥", 1);
}

function streaming() {
  shell(
    `altistream read -q ${archive(1420)} --to geodyn --form raw-le > seed.raw && node $BENCH/repeat.js seed.raw 1e9 > large.raw`,
  );
  const stages = (input) =>
    `/usr/bin/time -f %M -o read.kb altistream read -q ${input} | /usr/bin/time -f %M -o edit.kb altistream edit -q > /dev/null`;
  const [md5sum, ours] = measureAll(
    3,
    ["md5sum, 1 GB", "md5sum large.raw"],
    ["read | edit, 1 GB", stages("large.raw")],
  );
  figure("read | edit ÷ md5sum", ours.seconds / md5sum.seconds);
  checkPeaks("1 GB");
  shell(
    "{ altistream read -q large.raw --to csv || true; } | head -c 1000000000 | sed '$d' > large.csv && rm large.raw",
  );
  const text = measureAll(
    2,
    ["md5sum, 1 GB of CSV", "md5sum large.csv"],
    ["read | edit, 1 GB of CSV", stages("large.csv")],
  );
  figure("read | edit ÷ md5sum, CSV", text[1].seconds / text[0].seconds);
  checkPeaks("1 GB of CSV");
  shell("rm large.csv");
  const [small, large] = [1, 10].map((gigabytes) => {
    const script = `node $BENCH/repeat.js seed.raw ${gigabytes}e9 | ${stages("")}`;
    measure(`read | edit, ${gigabytes} GB from a pipe`, script, 1);
    return checkPeaks(`${gigabytes} GB`);
  });
  // Peaks differ by a few percent from run to run.
  check("memory at 10 GB ÷ at 1 GB", Math.max(large[0] / small[0], large[1] / small[1]), "≤", 1.05);
}

function checkPeaks(input) {
  return ["read", "edit"].map((stage) => {
    const megabytes = Number(readFileSync(join(folder, `${stage}.kb`), "utf8")) / 1024;
    check(`MB of ${stage}, ${input}`, megabytes, "≤", 250);
    return megabytes;
  });
}

function collocation() {
  const grid = `--region ${REGION} --spacing 0.125 --cap 1`;
  shell(`altistream edit -q ${archive(142)} > edited.pb && altistream cross -q edited.pb | altistream adjust -q > solution.pb
    altistream apply -q --solution solution.pb edited.pb > adjusted.pb && altistream covariance fit -q adjusted.pb > covariance.csv
    altistream list -q --records adjusted.pb --to csv > samples.csv
    altistream caps -q ${grid} adjusted.pb | LC_ALL=C sort > blocks.txt
    altistream caps -q --region ${REGION} --spacing 0.025 --cap 1 --block 2 adjusted.pb | LC_ALL=C sort > fine.txt`);
  const collocate = (lines, threads) =>
    `altistream collocate -q ${lines}.txt --covariance covariance.csv --threads ${threads} --out ${lines}`;
  const peer = measure(
    "SciPy, node by node",
    `${PYTHON} $BENCH/collocate.py samples.csv covariance.csv ${REGION} 0.125 1 peer.npy`,
    1,
  );
  const ours = measure("collocate, 1 thread", collocate("blocks", 1));
  console.log(shell(`${PYTHON} $BENCH/collocate.py peer.npy blocks`).trimEnd());
  check("SciPy ÷ collocate", peer.seconds / ours.seconds, "≥", 5);
  const [one, two] = measureAll(
    2,
    ["collocate at 0.025°, 1 thread", collocate("fine", 1)],
    ["collocate at 0.025°, 2 threads", collocate("fine", 2)],
  );
  check("1 thread ÷ 2 threads, at 0.025°", one.seconds / two.seconds, "≥", 1.6);
}

/** Adds the latest 1% of an archive to a store of the rest. Each trial starts from hard links to the same store. */
function ingest() {
  const start = shell(`altistream list -q ${archive(14342)} | sed -n 14202p`).split(",")[4];
  const before = new Date(Date.parse(start) - 1000).toISOString();
  shell(`altistream read -q ${archive(14342)} --until ${before} --to geodyn --out old.vbs
    altistream read -q ${archive(14342)} --from ${start} --to geodyn --out new.vbs`);
  const [build, add] = measureAll(
    3,
    ["ingest, 14,200 passes", "altistream ingest -q store old.vbs", "rm -rf store"],
    ["ingest, 142 more", "altistream ingest -q grown new.vbs", "rm -rf grown && cp -al store grown"],
    ["ingest, nothing new", "altistream ingest -q grown old.vbs new.vbs"],
  );
  check("adding 1% ÷ building", add.seconds / build.seconds, "≤", 0.2);
  shell(
    `altistream run -q grown --region ${REGION} --out stored && altistream run -q ${archive(14342)} --region ${REGION} --out direct`,
  );
  const [stored, direct] = ["stored", "direct"].map(geoidOf);
  const steps = [...direct].map(([node, value]) =>
    Object.is(stored.get(node), value) ? 0 : Math.abs(stored.get(node) - value),
  );
  check("the store's geoid less the archive's, mm", 1000 * Math.max(...steps), "≤", 1);
}

/** The threads are fixed at two, because each one adds to the memory. */
function waters() {
  const [few, many] = [100, 1000].map((lakes) => {
    shell(`altistream simulate -q --lakes ${lakes} --years 1 --out lakes.pb --outlines lakes.geojson`);
    const cost = measure(
      `run --waters, ${lakes} lakes`,
      `altistream run -q lakes.pb --waters lakes.geojson --no-grid --threads 2 --out lakes${lakes}`,
      1,
    );
    const solved = rowsOf(`lakes${lakes}/waters.csv`).filter(([, , status]) => status === "ok").length;
    check(`share of ${lakes} lakes with levels`, solved / lakes, "≥", 0.95);
    return cost;
  });
  check("time at 1,000 lakes ÷ at 100", many.seconds / few.seconds, "≤", 12);
  check("MB at 1,000 lakes", many.megabytes, "≤", 600);
}

function run(passes) {
  return once(`run ${passes}`, () => {
    const cost = measure(
      `run, ${passes} passes`,
      `altistream run -q ${archive(passes)} --region ${REGION} --out run${passes}`,
      passes > 1420 ? 1 : 3,
    );
    return { ...cost, centimetres: geoidError(`run${passes}`, "truth.csv") };
  });
}

/** The standard deviation about the truth, in centimetres. */
function geoidError(result, truth) {
  const geoid = geoidOf(result);
  const errors = rowsOf(truth)
    .map(([longitude, latitude, value]) => geoid.get(`${+longitude} ${+latitude}`) - value)
    .filter(Number.isFinite);
  const mean = errors.reduce((sum, error) => sum + error) / errors.length;
  return 100 * Math.sqrt(errors.reduce((sum, error) => sum + (error - mean) ** 2, 0) / errors.length);
}

function geoidOf(result) {
  shell(`altistream convert -q ${result}/geoid.nc --out nodes.csv`);
  return new Map(
    rowsOf("nodes.csv").map(([longitude, latitude, value]) => [`${+longitude} ${+latitude}`, Number.parseFloat(value)]),
  );
}

function archive(passes) {
  once(passes, () =>
    shell(`altistream simulate -q --passes ${passes} --to geodyn --out ${passes}.vbs --truth truth.csv`),
  );
  return `${passes}.vbs`;
}

function samplesOf(passes) {
  shell(`altistream read -q ${archive(passes)} --out samples.csv`);
  return rowsOf("samples.csv");
}

function groupByPass(rows) {
  const tracks = new Map();
  for (const row of rows) if (!tracks.get(row[2])?.push(row)) tracks.set(row[2], [row]);
  return tracks;
}

function rowsOf(name) {
  return readFileSync(join(folder, name), "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(","));
}

function once(key, make) {
  if (!results.has(key)) results.set(key, make());
  return results.get(key);
}
