// The manual's examples, run as a reader would run them. test/docs.test.ts checks its links.
import { expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { PAGES, textOf } from "../support/docs.js";

// An `sh` block is run, and a `text` block is output. A block with no language needs the reader's own data.
const blocksOf = (page, language) =>
  [...textOf(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, block]) => block);

// The npm commands are the installation test's, and Slurm needs the cluster that its own test starts.
const scriptOf = (page) =>
  blocksOf(page, "sh")
    .filter((block) => !/^npm |slurm/m.test(block))
    .join("");

const isStart = (page) => page.startsWith("docs/start/");

test.each(PAGES.filter((page) => scriptOf(page) || blocksOf(page, "text").length > 0))(
  "the commands of %s run as printed, and give the output that it shows",
  { timeout: 600_000 },
  async (page) => {
    const { code, stdout, stderr } = await workspace().attempt(`ln -s "$CHECKOUT/pipelines" .\n${scriptOf(page)}`);
    expect(code, stderr).toBe(0);
    const shown = blocksOf(page, "text");
    if (isStart(page)) expect(shown).not.toEqual([]);
    for (const block of shown) expect(stdout + stderr).toContain(block);
    if (isStart(page) || page === "README.md") expect(stderr).not.toMatch(/^warning: /m);
  },
);

test("the library's example runs as printed", async () => {
  const { shell, write } = workspace();
  write("example.mjs", blocksOf("docs/reference/library.md", "js")[0]);
  const output = await shell('mkdir node_modules && ln -s "$CHECKOUT" node_modules/altistream && node example.mjs');
  expect(output).toMatch(/^0\.\d+\n.*spike/s);
});
