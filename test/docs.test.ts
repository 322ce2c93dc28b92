// The checks of the manual that run no command. test/peers/docs.test.ts runs its examples.
import { join } from "node:path";
import { expect, test } from "vitest";
import { COMMANDS } from "../src/cli/command-list.js";
import { mentions, PAGES, textOf } from "./support/docs.js";

import { flagsIn as flagsOfHelp, helpOf } from "./support/help.js";

const proseOf = (page) => textOf(page).replace(/^```.*?^```/gms, "");
const flagsIn = (text) => text.match(/(?<![\w-])--[a-z][a-z-]*/g) ?? [];

const linksIn = (text, page) =>
  Array.from(text.matchAll(/\[([^\]]*)\]\((?!http)([^)#]*)(?:#([^)]*))?\)/g), ([, label, file, anchor]) => ({
    label,
    target: file === "" ? page : join(page, "..", file),
    anchor,
  }));

const anchorsOf = (page) =>
  proseOf(page)
    .match(/^#+ .*/gm)
    .map((line) =>
      line
        .replace(/^#+ /, "")
        .toLowerCase()
        .replace(/[^\w\- ]/g, "")
        .replaceAll(" ", "-"),
    );

/** The table rows of some prose, and the sentences of its paragraphs and list items. */
const statementsIn = (prose) =>
  prose.split(/\n(?=\n|\||- |\d+\. )/).flatMap((part) => (part.startsWith("|") ? part : part.split(/(?<=\.)\s/)));

/**
 * A reader who meets a flag beside a link follows the link to learn of the flag. So a flag in a link's own text must be on
 * that link's page, and any other flag must be on one of the other pages that its statement links to.
 */
function flagsNotFound(prose, page) {
  return statementsIn(prose).flatMap((statement) => {
    const links = linksIn(statement, page).filter(({ target }) => target !== page);
    return flagsIn(statement).flatMap((flag) => {
      const named = links.filter(({ label }) => mentions(label, flag));
      const targets = (named.length > 0 ? named : links).map(({ target }) => target);
      const found = targets.length === 0 || targets.some((target) => mentions(textOf(target), flag));
      return found ? [] : `${page} sends readers to ${targets.join(" and ")} for ${flag}`;
    });
  });
}

test("a flag that a page is linked for is on that page", () => {
  expect(PAGES.flatMap((page) => flagsNotFound(proseOf(page), page))).toEqual([]);
});

test.each([
  ["Give [`--height-datum geoid`](LICENSE), as [tables](docs/reference/tables.md) says.", 1],
  ["Give `--height-datum`\nfor [a table](LICENSE).", 1],
  ["| `--height-datum` | It is for tables. See [there](LICENSE). |", 1],
  ["Give `--height-datum` for [a table](docs/reference/tables.md).", 0],
  ["Give `--height-datum`. There is [a licence](LICENSE).", 0],
  ["- `--height-datum`\n- [a licence](LICENSE)", 0],
])("the check of flags finds in %j %i fault", (prose, faults) => {
  expect(flagsNotFound(prose, "README.md")).toHaveLength(faults);
});

test("every link between the pages leads to a file and a heading", () => {
  for (const page of PAGES) {
    for (const { target, anchor } of linksIn(proseOf(page), page)) {
      expect(() => textOf(target), `${page}: ${target}`).not.toThrow();
      if (anchor) expect(anchorsOf(target), `${page}: ${target}`).toContain(anchor);
    }
  }
});

test("the README lists every page of the three parts", () => {
  const listed = linksIn(textOf("README.md").split("## Documentation")[1], "README.md").map(({ target }) => target);
  expect(PAGES.filter((page) => !page.endsWith("README.md") && !listed.includes(page))).toEqual([]);
});

test("every command and flag is in the docs", async () => {
  const [manual, missing] = [PAGES.map(textOf).join(), []];
  for (const name of Object.keys(COMMANDS))
    missing.push(...[name, ...flagsOfHelp(await helpOf(`${name} --help`))].filter((word) => !mentions(manual, word)));
  expect([...new Set(missing)]).toEqual([]);
});

test("the index of commands.md names every command", () => {
  const index = textOf("docs/reference/commands.md").split(/^## /m)[0];
  const firstWords = Object.keys(COMMANDS).map((name) => name.split(" ")[0]);
  expect(firstWords.filter((word) => !new RegExp(`\`${word}[\` ]`).test(index))).toEqual([]);
});
