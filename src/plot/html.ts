import { element, escaped, type Figure, svgOf } from "./svg.js";

/* The parts of a report. Each takes plain text, and gives markup. */

export interface Section {
  title: string;
  /** Markup from the functions here. */
  parts: string[];
}

export interface Headline {
  label: string;
  value: string;
  detail: string;
}

const STYLE = `
body { font: 16px/1.5 system-ui, Arial, sans-serif; color: #222; background: #fff; max-width: 1180px; margin: 0 auto; padding: 24px 20px 60px }
h1 { font-size: 28px; line-height: 1.2; margin: 0 0 6px }
h2 { font-size: 21px; margin: 40px 0 10px; padding-top: 12px; border-top: 1px solid #ddd }
p, figcaption, li { max-width: 52em; overflow-wrap: anywhere }
header p { max-width: none }
header p, figcaption, dt, dd small { color: #555 }
nav a { color: #0062a0; margin-right: 16px; display: inline-block }
dl { display: grid; grid-template-columns: repeat(auto-fit, minmax(220px, 1fr)); gap: 12px; margin: 20px 0 }
dl div { background: #f3f6f8; border-radius: 6px; padding: 12px 16px }
dt, dd small, figcaption { font-size: 14px }
dd { margin: 0; font-size: 20px; font-weight: 600 }
dd small { display: block; font-weight: 400 }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(420px, 100%), 1fr)); gap: 0 20px }
figure { margin: 8px 0 20px; break-inside: avoid }
figure > svg { display: block; max-width: 100%; height: auto }
figcaption b { color: #222 }
table { display: block; overflow-x: auto; border-collapse: collapse; font-size: 15px; margin: 12px 0 }
th, td { text-align: left; padding: 4px 24px 4px 0; border-bottom: 1px solid #e4e4e4; overflow-wrap: break-word }
.number { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap }
th.number { white-space: normal; vertical-align: bottom }
.wide { font-size: 0.92em }
.wide th, .wide td { padding-right: 14px }
.wide th { vertical-align: bottom }
.notice { background: #fff6e0; border-left: 4px solid #e69f00; padding: 10px 16px }
pre { background: #f3f6f8; padding: 12px 16px; overflow-x: auto; font-size: 14px }
@media (max-width: 600px) { th, td { padding-right: 10px } }
`;

/** One file that needs no other: it has no script, and its policy forbids any request. */
export function page(title: string, subtitle: string, lead: string[], sections: Section[]): string {
  const anchor = (section: Section): string => section.title.toLowerCase().replaceAll(" ", "-");
  const links = sections.map((section) => element("a", { href: `#${anchor(section)}` }, escaped(section.title)));
  return [
    '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">`,
    '<link rel="icon" href="data:,">',
    tag("title", `${title}: ${subtitle}`),
    `<style>${STYLE}</style>\n</head>\n<body>`,
    element("header", {}, tag("h1", title) + tag("p", subtitle) + element("nav", {}, links.join(" "))),
    "<main>",
    ...lead,
    ...sections.map((section) =>
      element("section", { id: anchor(section) }, [tag("h2", section.title), ...section.parts].join("\n")),
    ),
    "</main>\n</body>\n</html>\n",
  ].join("\n");
}

export function headlines(items: Headline[]): string {
  const cards = items.map(({ label, value, detail }) =>
    element("div", {}, tag("dt", label) + element("dd", {}, escaped(value) + tag("small", detail))),
  );
  return element("dl", {}, cards.join(""));
}

export function captioned(figure: Figure, title: string, caption: string): string {
  return element(
    "figure",
    {},
    svgOf(figure, title) + element("figcaption", {}, `${tag("b", `${title}.`)} ${escaped(caption)}`),
  );
}

/** Sets two figures side by side where there is room. */
export function pair(first: string, second: string): string {
  return element("div", { class: "pair" }, first + second);
}

export function paragraph(words: string): string {
  return tag("p", words);
}

export function notice(words: string): string {
  return tag("p", words, "notice");
}

export function bullets(items: string[]): string {
  return element("ul", {}, items.map((item) => tag("li", item)).join(""));
}

export function preformatted(lines: string): string {
  return element("pre", {}, lines.trimEnd().split("\n").map(escaped).join("\n"));
}

/** The columns from `firstNumber` on hold numbers. */
export function table(heads: string[], rows: string[][], firstNumber: number): string {
  const row = (cells: string[], name: string): string =>
    element(
      "tr",
      {},
      cells.map((cell, column) => tag(name, cell, column >= firstNumber ? "number" : undefined)).join(""),
    );
  return element("table", {}, row(heads, "th") + rows.map((cells) => row(cells, "td")).join(""));
}

function tag(name: string, words: string, style?: string): string {
  return element(name, { class: style }, escaped(words));
}
