import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, test } from "vitest";

const SOURCE = join(import.meta.dirname, "../src");
const LAYERS =
  "common model numerics geodesy formats collocation stages plot io store report chain api cli index.ts".split(" ");
const FILES = readdirSync(SOURCE, { recursive: true }).filter(
  (name) => /\.c?ts$/.test(name) && !name.includes("generated"),
);
const layerOf = (path) => LAYERS.indexOf(path.split(sep)[0]);
const textOf = (file) => readFileSync(join(SOURCE, file), "utf8");

/** Imports of types and dynamic imports count too. */
const importsOf = (file) =>
  [...textOf(file).matchAll(/(?:from |import\()"(\.[^"]*)"/g)].map(([, path]) =>
    join(dirname(file), path).replace(/js$/, "ts"),
  );

test("a folder imports only from those before it", () => {
  const upward = FILES.flatMap((file) =>
    importsOf(file)
      .filter((path) => layerOf(path) > layerOf(file))
      .map((path) => `${file} imports ${path}`),
  );
  expect(FILES.filter((file) => layerOf(file) < 0)).toEqual([]);
  expect(upward).toEqual([]);
});

test("no file imports itself, directly or through others", () => {
  const [cycles, visited] = [[], new Set()];
  function visit(file, trail) {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(" → "));
    if (visited.has(file) || !FILES.includes(file)) return;
    visited.add(file);
    for (const path of importsOf(file)) visit(path, [...trail, file]);
  }
  for (const file of FILES) visit(file, []);
  expect(cycles).toEqual([]);
});

test("the model is plain data, with no classes and no streams", () => {
  const active = FILES.filter((file) => file.startsWith("model") && /\bclass\b|\basync\b|"node:/.test(textOf(file)));
  expect(active).toEqual([]);
});

test("only the command line prints or exits", () => {
  const loud = FILES.filter((file) => /console\.|process\.(exit|stdout|stderr)/.test(textOf(file)));
  expect(loud.filter((file) => !file.startsWith("cli"))).toEqual([]);
});
