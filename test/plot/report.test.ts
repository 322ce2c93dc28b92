import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { NO_REFERENCE } from "../../src/geodesy/reference.js";
import { encode, run, simulate } from "../../src/index.js";
import { trackOf } from "../../src/model/crossover.js";
import { gridLayout } from "../../src/model/grid.js";
import { Random } from "../../src/numerics/random.js";
import { reportHtml } from "../../src/report/report.js";
import { ReportSketch } from "../../src/report/sketch.js";
import { collect, makePass, shuffled } from "../support/passes.js";
import { scratchFolder } from "../support/scratch.js";

const passes = (await collect(simulate({ passes: 30 }))).map((pass) => ({ ...pass, geodyn: undefined }));

async function reportOf(given, options = {}) {
  const out = scratchFolder();
  const result = await run(Readable.from(given).pipe(encode()), { out, threads: 1, ...options });
  return { result, html: readFileSync(join(out, "report.html"), "utf8") };
}

const sectionsOf = (html) => [...html.matchAll(/<h2>(.*?)</g)].map(([, title]) => title);
const whole = await reportOf(passes);

test("the report leads with the maps, and is the same in any order of input", async () => {
  expect(sectionsOf(whole.html).join()).toMatch(
    /^Maps,.*Water level,Tracks,Crossovers,Covariance,Cross-validation,What was left out,Warnings,Settings$/,
  );
  expect(whole.html).toContain(`<td>spike</td><td class="number">${whole.result.tallies.edit.rejected.spike} samples`);
  expect(whole.html).toContain(`${whole.result.tallies.apply.counts.samplesOut.toLocaleString("en")} of `);
  expect(whole.html).toContain(`<td class="number">${whole.result.grids.validation.z.toFixed(2)}</td>`);
  expect(whole.html).not.toMatch(/NaN|Infinity|undefined/);
  expect((await reportOf(shuffled(passes, new Random(1)))).html === whole.html).toBe(true);
});

test("it maps the samples that editing and the adjustment left out, with their counts", () => {
  const { edit, apply } = whole.result.tallies;
  const [, map] = /<h2>What was left out.*?(<svg.*)Where samples were left out/s.exec(whole.html);
  for (const [reason, count] of Object.entries({ ...edit.rejected, ...apply.rejected }))
    expect(map).toContain(`>${reason} (${count})<`);
  expect(edit.rejected.spike).toBeGreaterThan(0);
});

test("without a grid it says why and leads with the level, and a mission's name stays text", async () => {
  const { html } = await reportOf([{ ...passes[0], mission: "<b>&" }], { mission: "<b>&" });
  expect(html).toContain("There are no geoid and gravity maps: the passes follow only one ground track");
  expect(sectionsOf(html)).toEqual(["Water level", "Tracks", "What was left out", "Warnings", "Settings"]);
  expect(html).toContain("&#60;b&#62;&#38; (1 pass)");
  expect(html).not.toMatch(/<b>&|NaN|Infinity|undefined/);
});

test("it stays under 5 MB with 10,000 passes, 500,000 crossovers and a noisy grid among Arctic islands", () => {
  const [random, sketch] = [new Random(1), new ReportSketch()];
  const region = { west: -130, east: -10, south: 58, north: 83 };
  const place = () => [random.uniform(region.west, region.east), random.uniform(region.south, region.north)];
  const tracks = [];
  for (let number = 0; number < 10_000; number++) {
    const pass = makePass({
      from: place(),
      to: place(),
      count: 200,
      number,
      start: 1e9 + 1e5 * number,
      mission: `m${number % 12}`,
    });
    pass.timeSeconds = pass.timeSeconds.map((time, row) => time + 20 * Math.floor(row / 9));
    tracks.push(trackOf(pass));
    sketch.seePass(pass, NO_REFERENCE);
    sketch.leftOut.add({ ...pass, rejection: pass.rejection.map((_, row) => row % 14) });
    const partners = Array.from({ length: 50 }, () => tracks[Math.floor(random.uniform(0, number))]);
    const column = (value) => Float64Array.from(partners, value);
    sketch.seeCrossings({
      track: tracks[number],
      partners,
      longitudeDegrees: column(() => place()[0]),
      latitudeDegrees: column(() => place()[1]),
      timeASeconds: column((partner) => partner.startSeconds),
      timeBSeconds: column((_, row) => pass.timeSeconds[row]),
      heightAMetres: column(() => random.normal()),
      heightBMetres: column(() => 0),
    });
  }
  const layout = gridLayout(region, 0.05);
  const noise = () =>
    new Float64Array(layout.columns * layout.rows).map(() => (random.uniform() < 0.1 ? Number.NaN : random.uniform()));
  const grid = { layout, values: noise(), errors: noise() };
  const { solution, series } = whole.result;
  const levels = tracks.map((track) => ({ ...series.levels[0], track, levelMetres: random.normal() }));
  const result = {
    ...whole.result,
    region,
    grids: { geoid: grid, gravity: grid, settings: {} },
    solution: { ...solution, biases: tracks.map((track) => ({ ...solution.biases[0], track })) },
    levels,
    series: { ...series, levels },
  };
  const html = reportHtml({ result, pipelineText: "", sketch });
  expect(html).toContain("1,200 of 10,000 passes are drawn");
  expect(Buffer.byteLength(html)).toBeLessThan(5e6);
});

test("passes that no crossover joins are in the report, and get no warning", async () => {
  const [first] = passes;
  const lone = { ...first, mission: "lone", longitudeDegrees: first.longitudeDegrees.map((east) => east + 17) };
  const { html, result } = await reportOf([...passes, lone], { grid: false });
  expect(html).toMatch(/cross(es)? no other: [^<]*lone\/0\/\d+/);
  expect(Object.values(result.tallies).flatMap(({ warnings }) => warnings)).toEqual([]);
});
