// Reading a folder of an agency's pass files, cut to one sea, beside a Python loop that also skips files by position.
import { existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { check, folder, measureAll, shell } from "./measure.js";

const DATA = join(process.env.ALTISTREAM_SHARED ?? resolve(import.meta.dirname, "../../../shared"), "data");
const PEER = "/usr/bin/python3 $BENCH/netcdf.py";

/** One pass in this many crosses the sea, which is about the share that crosses the Black Sea. */
const TRACKS = 20;

/** Each region is open water of the Black Sea's size, on the sample's track. */
const CASES = [
  {
    label: "Sentinel-6",
    product: "sentinel-6",
    sample: "products/S6A_P4_2__LR_RED__ST_114_109_20231217T083555_20231217T093208_F08.nc",
    files: 2000,
    region: "-10/6/-30/-22",
    target: 5,
  },
  {
    label: "Sentinel-3 at 20 Hz",
    product: "sentinel-3",
    sample: "products/ref03_standard_measurement_S3.nc",
    files: 1000,
    region: "28/44/-52/-44",
    options: "--high-rate",
  },
  { label: "OpenADB", product: "openadb", sample: "saral-atlantic/passes", files: 9000, region: "330/346/-20/-12" },
];

export function netcdf() {
  for (const { label, product, sample, files, region, options = "", target } of CASES) {
    if (!existsSync(join(DATA, sample))) {
      console.log(`  ${label}: SKIPPED, since ${join(DATA, sample)} is missing; ALTISTREAM_SHARED names its folder`);
      continue;
    }
    shell("/usr/bin/python3 -c 'import netCDF4'", "needs Debian's python3-netcdf4");
    linkArchive(product, join(DATA, sample), files);
    const read = (threads) =>
      `altistream read -q ${product} --region ${region} ${options} --unordered --threads ${threads} --out ${threads}.pb`;
    const [peer, , both] = measureAll(
      2,
      [`python3-netcdf4, ${files} of ${label}`, `${PEER} read ${product} ${product} ${region}`],
      ["read, 1 thread", read(1)],
      ["read, 2 threads", read(2)],
    );
    shell("cmp 1.pb 2.pb", "the threads changed the output");
    const [name, ratio] = [`Python ÷ read, ${label}`, peer.seconds / both.seconds];
    if (target) check(name, ratio, "≥", target);
    else console.log(`  ${name}: ${ratio.toPrecision(3)}`);
  }
}

/** Fills a folder with links, to the passes in the folder `sample` or to copies of the one pass that it is. */
function linkArchive(product, sample, files) {
  const passes = sample.endsWith(".nc") ? join(folder, `${product}-passes`) : sample;
  if (passes !== sample) shell(`mkdir '${passes}' && ${PEER} spread ${product} '${sample}' '${passes}' ${TRACKS}`);
  const names = readdirSync(passes).sort();
  mkdirSync(join(folder, product));
  for (let file = 0; file < files; file++)
    symlinkSync(join(passes, names[file % names.length]), join(folder, product, `${file}.nc`));
}
