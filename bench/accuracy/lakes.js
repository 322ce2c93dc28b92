// The accuracy of water levels, against gauges and simulated truths.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { compare, run, runWaters } from "../../dist/index.js";
import { median } from "../../dist/numerics/statistics.js";

const RELAY_OFFSETS_METRES = { "jason-3": 0, "sentinel-3a": 0.06, saral: -0.09, "cryosat-2": 0.25 };

/** `data` gives the path of a test file, `folder` is for results, and `check` prints a figure beside its target. */
export async function checkLevels(data, folder, check) {
  async function against(name, out, gauge, centimetres, honest) {
    const { std, z } = await compare(join(out, "levels.csv"), data(gauge));
    check(`${name}: level, cm`, 100 * std, [0, centimetres]);
    check(`${name}: level, z`, z, honest);
  }
  const out = join(folder, "levels");
  const stamford = await run(data("lakes/stamford/jason2.csv"), { region: "-99.7/-99.5/33.05/33.08", out });
  await against("Stamford", out, "lakes/stamford/gauge.csv", 10, [0.6, 1.6]);
  check("Stamford: rows", stamford.series.levels.length, [297, 297]);

  await runWaters(data("simulated-lakes/three.csv.gz"), { waters: data("simulated-lakes/three.geojson"), out });
  for (const [name, target] of Object.entries({ Narrow: 10, Middle: 2, Broad: 2 }))
    await against(name, join(out, name), `simulated-lakes/${name}-levels.csv`, target, [0.5, 1.6]);

  const { series } = await run(data("simulated-modern-sea/relay.csv.gz"), { grid: false, out });
  await against("Missions in relay", out, "simulated-modern-sea/levels.csv", 2, [0.6, 1.6]);
  const misses = series.offsets
    .filter(({ kind }) => kind === "mission")
    .map(
      ({ name, offsetMetres }) => offsetMetres - RELAY_OFFSETS_METRES[name] + RELAY_OFFSETS_METRES[series.datumMission],
    );
  check("Missions in relay: worst offset, cm", 100 * Math.max(...misses.map(Math.abs)), [0, 2]);

  const { levels } = (await run(data("lakes/namco/cryosat2.csv"))).series;
  const [, ...peer] = readFileSync(data("lakes/namco/tshydro.csv"), "utf8").trim().split("\n");
  const differences = peer.map((row, pass) => Math.abs(levels[pass].smoothedMetres - Number(row.split(",")[1])));
  check("Nam Co: rows", levels.length, [86, 86]);
  check("Nam Co: median difference from tsHydro, cm", 100 * median(differences), [0, 5]);
}
