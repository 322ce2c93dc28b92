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

test("a folder imports only from those before it", () => {
  const upward = FILES.flatMap((file) =>
    [...textOf(file).matchAll(/(?:from |import\()"(\.[^"]*)"/g)]
      .filter(([, path]) => layerOf(join(dirname(file), path)) > layerOf(file))
      .map(([, path]) => `${file} imports ${path}`),
  );
  expect(FILES.filter((file) => layerOf(file) < 0)).toEqual([]);
  expect(upward).toEqual([]);
});

test("only the command line prints or exits", () => {
  const loud = FILES.filter((file) => /console\.|process\.(exit|stdout|stderr)/.test(textOf(file)));
  expect(loud.filter((file) => !file.startsWith("cli"))).toEqual([]);
});
