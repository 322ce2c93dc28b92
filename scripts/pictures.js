// `node scripts/pictures.js` makes the pictures in docs/images again, from simulated data, with the built command.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const CHECKOUT = join(import.meta.dirname, "..");
const folder = mkdtempSync(join(tmpdir(), "altistream-pictures-"));
try {
  altistream("simulate --lakes 1 --out lake.csv --outlines lake.geojson --levels gauge.csv");
  altistream("run lake.csv --polygon lake.geojson --no-grid --out lake");
  plot("levels lake/solution.pb --gauge gauge.csv --width 760", "Simulated lake", "lake-level.png");

  altistream("simulate --to geodyn --out archive.vbs");
  altistream("run archive.vbs --region 26.5/42.5/40/48 --out sea");
  plot("contour sea/gravity.nc --width 640", "Simulated Black Sea", "black-sea-gravity.png");
} finally {
  rmSync(folder, { recursive: true });
}

function plot(words, title, name) {
  altistream(`plot ${words}`, "--title", title, "--out", join(CHECKOUT, "docs/images", name));
}

/** `wholeWords` may hold spaces. */
function altistream(words, ...wholeWords) {
  const command = [join(CHECKOUT, "dist/cli/main.js"), ...words.split(" "), ...wholeWords];
  execFileSync(process.execPath, command, { cwd: folder, stdio: "inherit" });
}
