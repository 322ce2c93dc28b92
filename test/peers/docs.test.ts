import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { COMMANDS } from "../../src/cli/command-list.js";
import { CHECKOUT, workspace } from "../support/command.js";

const PAGES = ["README.md", ...readdirSync(join(CHECKOUT, "docs")).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith(".md"),
);
const textOf = (page) => readFileSync(join(CHECKOUT, page), "utf8");
const blocksOf = (page, language) =>
  [...textOf(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, block]) => block);

// The npm commands are the installation test's, and Slurm needs the cluster that its own test starts.
const scriptOf = (page) =>
  blocksOf(page, "sh")
    .filter((block) => !/^npm |slurm/m.test(block))
    .join("");

const TUTORIAL = "docs/tutorial.md";
const OTHER_SCRIPTED_PAGES = PAGES.filter((page) => page !== TUTORIAL && scriptOf(page));

test.each(OTHER_SCRIPTED_PAGES)("the commands of %s run as printed", { timeout: 600_000 }, async (page) => {
  await workspace().shell(`ln -s "$CHECKOUT/pipelines" .\n${scriptOf(page)}`);
});

test("the tutorial's commands give the output that it shows", { timeout: 600_000 }, async () => {
  const output = await workspace().shell(`exec 2>&1\n${scriptOf(TUTORIAL)}cat data/seasat.csv result/levels.csv`);
  const shown = blocksOf(TUTORIAL, "text");
  expect(shown).not.toEqual([]);
  for (const block of shown) expect(output).toContain(block);
});

test("the library's example runs as printed", async () => {
  const { shell, write } = workspace();
  write("example.mjs", blocksOf("docs/library.md", "js")[0]);
  const output = await shell('mkdir node_modules && ln -s "$CHECKOUT" node_modules/altistream && node example.mjs');
  expect(output).toMatch(/^0\.\d+\n.*spike/s);
});

test("every command and flag is in the docs", async () => {
  const [manual, { shell }] = [PAGES.map(textOf).join(), workspace()];
  const missing = [];
  for (const name of Object.keys(COMMANDS)) {
    const flags = (await shell(`altistream ${name} --help`)).match(/(?<=^ {2}(?:-\w, )?)--[\w-]+/gm);
    missing.push(...[name, ...flags].filter((word) => !new RegExp(`${word}(?![\\w-])`).test(manual)));
  }
  expect([...new Set(missing)]).toEqual([]);
});

test("the index of commands.md names every command", () => {
  const index = textOf("docs/commands.md").split(/^## /m)[0];
  const firstWords = Object.keys(COMMANDS).map((name) => name.split(" ")[0]);
  expect(firstWords.filter((word) => !new RegExp(`\`${word}[\` ]`).test(index))).toEqual([]);
});

test("every link between the pages leads to a file and a heading", () => {
  const anchorsOf = (page) =>
    textOf(page)
      .match(/^#+ .*/gm)
      .map((line) =>
        line
          .replace(/^#+ /, "")
          .toLowerCase()
          .replace(/[^\w\- ]/g, "")
          .replaceAll(" ", "-"),
      );
  for (const page of PAGES) {
    for (const [, file, anchor] of textOf(page).matchAll(/\]\((?!http)([^)#]*)(?:#([^)]*))?\)/g)) {
      const target = file === "" ? page : join(page, "..", file);
      expect(() => textOf(target), `${page}: ${file}`).not.toThrow();
      if (anchor) expect(anchorsOf(target), `${page}: ${file}`).toContain(anchor);
    }
  }
});
