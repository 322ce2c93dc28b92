import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { CHECKOUT } from "./command.js";

export const PAGES = [
  "README.md",
  ...readdirSync(join(CHECKOUT, "docs"), { recursive: true }).map((name) => `docs/${name}`),
].filter((name) => name.endsWith(".md"));

export const textOf = (page) => readFileSync(join(CHECKOUT, page), "utf8");

/** Whether a text has a command or a flag as a whole word, so that `--gauge-unit` does not stand for `--gauge`. */
export const mentions = (text, word) => new RegExp(`${word}(?![\\w-])`).test(text);
