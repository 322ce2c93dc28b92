import { scaleLinear, scaleUtc } from "d3-scale";
import { isoTime } from "../formats/text/time.js";
import { type Figure, framed, INK, moved, segment, strokes, text } from "./svg.js";

export interface Axis {
  low: number;
  high: number;
  ticks: { value: number; label: string }[];
  title: string;
}

/** A frame with two axes. `x` and `y` give pixels inside it. */
export interface Chart {
  width: number;
  height: number;
  x(value: number): number;
  y(value: number): number;
  draw(body: string): Figure;
}

const MARGINS = { left: 64, right: 16, top: 6, bottom: 40 };

/** d3 takes the nearest round step, and so may give about this many times the ticks that it is asked for. */
const TICK_EXCESS = 1.5;

/** Makes a chart whose size, with its labels, is `outerWidth` by `outerHeight`. */
export function chart(across: Axis, up: Axis, outerWidth: number, outerHeight: number): Chart {
  const [width, height] = [outerWidth - MARGINS.left - MARGINS.right, outerHeight - MARGINS.top - MARGINS.bottom];
  const x = scaleLinear([across.low, across.high], [0, width]);
  const y = scaleLinear([up.low, up.high], [height, 0]);
  function draw(body: string): Figure {
    const { rules, labels } = tickMarks(across.ticks, up.ticks, { width, height, x, y });
    const middle = { "text-anchor": "middle" };
    const titles =
      text(across.title, width / 2, height + 35, middle) +
      text(up.title, -height / 2, 11 - MARGINS.left, { ...middle, transform: "rotate(-90)" });
    const all = framed(strokes(rules, "#e6e6e6", 0.7) + body, width, height) + labels + titles;
    return { width: outerWidth, height: outerHeight, body: moved(all, MARGINS.left, MARGINS.top) };
  }
  return { width, height, x, y, draw };
}

/** The lines across a frame at its ticks, and the ticks and labels outside it. */
export function tickMarks(across: Axis["ticks"], up: Axis["ticks"], { width, height, x, y }: Omit<Chart, "draw">) {
  const rules = [
    ...across.map(({ value }) => segment(x(value), 0, x(value), height)),
    ...up.map(({ value }) => segment(0, y(value), width, y(value))),
  ];
  const marks = [
    ...across.map(({ value }) => segment(x(value), height, x(value), height + 4)),
    ...up.map(({ value }) => segment(0, y(value), -4, y(value))),
  ];
  const labels = [
    ...across.map(({ value, label }) => text(label, x(value), height + 17, { "text-anchor": "middle" })),
    ...up.map(({ value, label }) => text(label, -7, y(value) + 4, { "text-anchor": "end" })),
  ];
  return { rules, labels: strokes(marks, INK, 1) + labels.join("") };
}

/** An axis with at most about `count` ticks at round numbers. */
export function numberAxis([low, high]: [number, number], count: number, title: string): Axis {
  const scale = scaleLinear().domain([low, high]);
  const label = scale.tickFormat(count / TICK_EXCESS, "f");
  const ticks = scale.ticks(count / TICK_EXCESS).map((value) => ({ value, label: label(value) }));
  return { low, high, ticks, title };
}

/** An axis of seconds since 1970, with ticks at round dates or times. */
export function timeAxis([low, high]: [number, number], count: number): Axis {
  const dates = scaleUtc()
    .domain([1000 * low, 1000 * high])
    .ticks(count / TICK_EXCESS);
  const values = dates.map((date) => date.getTime() / 1000);
  const axis = (from: number, to: number, title = "Date (UTC)"): Axis => {
    return { low, high, title, ticks: values.map((value) => ({ value, label: timeText(value).slice(from, to) })) };
  };
  // The labels leave out the ending that all the ticks share.
  const allEndWith = (ending: string): boolean => values.every((value) => timeText(value).endsWith(ending));
  if (allEndWith("01-01 00:00:00")) return axis(0, 4);
  if (allEndWith("01 00:00:00")) return axis(0, 7);
  if (allEndWith("00:00:00")) return axis(0, 10);
  return axis(5, 16, `Time (UTC) in ${timeText(low).slice(0, 4)}`);
}

/** Writes a time such as `1978-07-04 12:30:05`. */
export function timeText(seconds: number): string {
  return isoTime(Math.floor(seconds)).slice(0, 19).replace("T", " ");
}

/** The range with some room at each end, and at least `leastSpan` wide. */
export function padded([low, high]: [number, number], leastSpan: number, share = 0.05): [number, number] {
  const room = Math.max(share * (high - low), (leastSpan - (high - low)) / 2);
  return [low - room, high + room];
}
