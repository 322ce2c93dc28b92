import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { python, shared } from "../support/shared.js";

const { shell, path, write } = workspace();
const SLOW = 600_000;

// npm must not take its settings from the npm that runs these tests.
const FRESH = `unset $(compgen -e | grep -i '^npm_\\(package\\|lifecycle\\|config_local_prefix\\)')
  export npm_config_prefer_offline=true npm_config_audit=false npm_config_fund=false`;

// A copy, because building empties dist, which other tests are using.
await shell(`mkdir source
  (cd "$CHECKOUT"; git ls-files -z | tar --null -T - -cf -) | tar -C source -xf -
  cd source; git init -q; git add .; git -c user.name=test -c user.email=test@example.invalid commit -qm copy`);

const CONSUMER = `
import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { adjust, cross, DataError, edit, encode, type RunResult, run, simulate } from "altistream";

await pipeline(simulate({ passes: 20 }), edit({ spikeSigmas: 4 }), cross(), adjust(), async (solutions) => {
  for await (const solution of solutions) {
    console.log(solution.biases.length);
    // @ts-expect-error: items have their types
    solution.heightMetres;
  }
});
await pipeline(simulate({ passes: 2 }), encode(), createWriteStream("passes.pb"));
const result: RunResult = await run(process.argv[2], { spacing: 1, threads: 2 });
console.log(result.grids?.geoid.layout.longitudeStepDegrees, new DataError().name);
// @ts-expect-error: options have their types
export const wrong = () => edit({ spikeSigmas: "4" });
`;

async function expectWorks(folder, specifier) {
  const archive = shared("data/simulated-black-sea/archive.vbs");
  write(`${folder}/package.json`, '{ "type": "module", "private": true }');
  write(`${folder}/consumer.ts`, CONSUMER);
  await shell(`${FRESH}; cd ${folder}; npm install ${specifier}`);
  const printed = await shell(`cd ${folder}
    node_modules/.bin/altistream run "${archive}" --config node_modules/altistream/pipelines/black-sea.yaml --out result
    "$CHECKOUT/node_modules/.bin/tsc" --strict --module nodenext --target es2022 --types node consumer.ts
    node consumer.js "${archive}"`);
  expect(printed).toBe("20\n1 DataError\n");
  const truth = shared("data/simulated-black-sea/truth.csv");
  expect(JSON.parse(python([shared("tools/score.py"), path(`${folder}/result`), truth])).geoid.std).toBeLessThan(0.065);
}

test("a fresh clone runs the demo, and its npm pack installs as a command and a typed library", {
  timeout: SLOW,
}, async () => {
  expect(await shell(`${FRESH}; git clone -q source clone; cd clone; npm ci; npm start`)).toMatch(
    /results are in demo\/result/,
  );
  expect(existsSync(path("clone/demo/result/gravity.nc"))).toBe(true);
  await shell(`${FRESH}; cd clone; npm pack; mv altistream-*.tgz ../altistream.tgz; cd ..; rm -rf clone`);
  await expectWorks("packed", "../altistream.tgz");
});

test("a git+file: URL installs as a command and a typed library", { timeout: SLOW }, async () => {
  await expectWorks("from-git", `"git+file://${path("source")}"`);
});
