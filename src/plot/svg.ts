/** A piece of a picture, with its corner at the origin. Lengths are CSS pixels. */
export interface Figure {
  width: number;
  height: number;
  body: string;
}

export type Point = [number, number];
type Attributes = Record<string, string | number | undefined>;

export const INK = "#222";
export const FAINT_INK = "#666";
const FONT_SIZE = 12;
const MARGIN = 10;

/** A whole SVG, for a file or for use within HTML. `description` is what a screen reader says. */
export function svgOf(figure: Figure, description: string): string {
  const [width, height] = [figure.width, figure.height].map((length) => Math.ceil(length) + 2 * MARGIN);
  const attributes = {
    xmlns: "http://www.w3.org/2000/svg",
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    role: "img",
    "aria-label": description,
    "font-family": "Arimo, Arial, Helvetica, 'Liberation Sans', sans-serif",
    "font-size": FONT_SIZE,
    fill: INK,
    "stroke-linejoin": "round",
  };
  return `${element("svg", attributes, element("rect", { width, height, fill: "#fff" }) + moved(figure.body, MARGIN, MARGIN))}\n`;
}

/** Attributes are escaped here. `inner` is markup already. */
export function element(name: string, attributes: Attributes, inner?: string): string {
  const written = Object.entries(attributes)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => ` ${key}="${typeof value === "number" ? rounded(value) : escaped(String(value))}"`);
  return `<${name}${written.join("")}${inner === undefined ? "/>" : `>${inner}</${name}>`}`;
}

/** Any text, safe in XML and HTML. XML cannot hold control characters or half a surrogate pair at all. */
export function escaped(words: string): string {
  return words.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ").replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

export function text(words: string, x: number, y: number, attributes: Attributes = {}): string {
  return element("text", { x, y, ...attributes }, escaped(words));
}

/** Estimates the width of text. It cannot be measured, since the font is the viewer's. */
export function textWidth(words: string, size = FONT_SIZE): number {
  return 0.55 * size * words.length;
}

export function shortened(words: string, mostLetters: number): string {
  return words.length > mostLetters ? `${words.slice(0, mostLetters - 1)}…` : words;
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${grouped(count)} ${count === 1 ? one : many}`;
}

export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** Writes a number with a true minus sign, and never as −0. */
export function decimal(value: number, decimals: number): string {
  const digits = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(digits) !== 0 ? `−${digits}` : digits;
}

/** Lines as path data, in steps of a tenth of a pixel. A lone point is a dot, if the line's cap is round. */
export function pathData(lines: Point[][], closed = false): string {
  let data = "";
  for (const line of lines) {
    let [x, y] = line[0].map((length) => Math.round(10 * length));
    let steps = "";
    data += `M${x / 10} ${y / 10}l`;
    for (const point of line) {
      const [right, down] = [Math.round(10 * point[0]) - x, Math.round(10 * point[1]) - y];
      if (right === 0 && down === 0) continue;
      steps += `${steps === "" || right < 0 ? "" : " "}${right / 10}${down < 0 ? "" : " "}${down / 10}`;
      x += right;
      y += down;
    }
    data += (steps || "0 0") + (closed ? "z" : "");
  }
  return data;
}

export function strokes(lines: Point[][], stroke: string, width: number, attributes: Attributes = {}): string {
  if (lines.length === 0) return "";
  const style = { fill: "none", stroke, "stroke-width": width, "stroke-linecap": "round" };
  return element("path", { d: pathData(lines), ...style, ...attributes });
}

export function segment(fromX: number, fromY: number, toX: number, toY: number): Point[] {
  return [
    [fromX, fromY],
    [toX, toY],
  ];
}

export function dots(points: Point[], colour: string, diameter: number, attributes: Attributes = {}): string {
  const lines = distinct(points).map((point) => [point]);
  return strokes(lines, colour, diameter, attributes);
}

/** Keeps one point in each pixel, which bounds the size of a picture however many points there are. */
export function distinct(points: Point[]): Point[] {
  const seen = new Set<number>();
  return points.filter(([x, y]) => seen.size < seen.add(Math.round(x) * 65_536 + Math.round(y)).size);
}

export function moved(body: string, x: number, y: number): string {
  return element("g", { transform: `translate(${rounded(x)} ${rounded(y)})` }, body);
}

/** What lies outside the box is hidden, and the box is outlined. */
export function framed(body: string, width: number, height: number): string {
  return element("svg", { width, height }, body) + element("rect", { width, height, fill: "none", stroke: INK });
}

export function beside(figures: Figure[], gap = 8): Figure {
  const row = { width: -gap, height: Math.max(...figures.map(({ height }) => height)), body: "" };
  for (const { width, body } of figures) {
    row.body += moved(body, row.width + gap, 0);
    row.width += width + gap;
  }
  return row;
}

/** Centres the figures one under another. */
export function stacked(figures: Figure[], gap = 8): Figure {
  const column = { width: Math.max(...figures.map(({ width }) => width)), height: -gap, body: "" };
  for (const { width, height, body } of figures) {
    column.body += moved(body, (column.width - width) / 2, column.height + gap);
    column.height += height + gap;
  }
  return column;
}

/** A line of text as a figure: a title, or a note. */
export function heading(words: string, size = 15): Figure {
  return textLine(words, size, { "font-weight": "bold" });
}

export function note(words: string): Figure {
  return textLine(words, 11, { fill: FAINT_INK });
}

function textLine(words: string, size: number, attributes: Attributes): Figure {
  const width = textWidth(words, size);
  const body = text(words, width / 2, size, { "text-anchor": "middle", "font-size": size, ...attributes });
  return { width, height: size + 2, body };
}

function rounded(value: number): number {
  return Math.round(100 * value) / 100;
}
