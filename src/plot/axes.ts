import { isoTime } from "../formats/text/time.js";
import { SECONDS_PER_DAY } from "../model/time.js";
import { decimal, type Figure, framed, INK, moved, segment, strokes, text } from "./svg.js";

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
const SECONDS_PER_MONTH = 30.44 * SECONDS_PER_DAY;
const CLOCK_STEPS_SECONDS = [60, 300, 900, 3600, 10_800, 21_600, 43_200, 86_400, 172_800, 432_000, 1_209_600];

/** `outerWidth` and `outerHeight` take in the labels. */
export function chart(across: Axis, up: Axis, outerWidth: number, outerHeight: number): Chart {
  const [width, height] = [outerWidth - MARGINS.left - MARGINS.right, outerHeight - MARGINS.top - MARGINS.bottom];
  const x = (value: number): number => (width * (value - across.low)) / (across.high - across.low);
  const y = (value: number): number => (height * (up.high - value)) / (up.high - up.low);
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
  const step = roundStep((high - low) / count);
  const ticks = multiples(low, high, step).map((value) => ({ value, label: decimal(value, placesOf(step)) }));
  return { low, high, ticks, title };
}

/** An axis of seconds since 1970, with ticks at round dates or times. */
export function timeAxis([low, high]: [number, number], count: number): Axis {
  const least = (high - low) / count;
  const clockStep = CLOCK_STEPS_SECONDS.find((step) => step >= least);
  const axis = (values: number[], from: number, to: number, title = "Date (UTC)"): Axis => {
    const ticks = values.filter((value) => value >= low && value <= high);
    return { low, high, title, ticks: ticks.map((value) => ({ value, label: timeText(value).slice(from, to) })) };
  };
  if (clockStep && clockStep >= SECONDS_PER_DAY) return axis(multiples(low, high, clockStep), 0, 10);
  if (clockStep) return axis(multiples(low, high, clockStep), 5, 16, `Time (UTC) in ${timeText(low).slice(0, 4)}`);
  const leastMonths = least / SECONDS_PER_MONTH;
  const months = [1, 2, 3, 6, 12].find((step) => step >= leastMonths) ?? 12 * roundStep(leastMonths / 12);
  const [first, last] = [low, high].map((seconds) => 12 * new Date(1000 * seconds).getUTCFullYear());
  const starts = multiples(first, last + 12, months).map((month) => new Date(0).setUTCFullYear(0, month) / 1000);
  return axis(starts, 0, months < 12 ? 7 : 4);
}

/** Such as `1978-07-04 12:30:05`. */
export function timeText(seconds: number): string {
  return isoTime(Math.floor(seconds)).slice(0, 19).replace("T", " ");
}

/** The range with some room at each end, and at least `leastSpan` wide. */
export function padded([low, high]: [number, number], leastSpan: number, share = 0.05): [number, number] {
  const room = Math.max(share * (high - low), (leastSpan - (high - low)) / 2);
  return [low - room, high + room];
}

/** The least of 1, 2 and 5 times a power of ten that is `least` or more. */
export function roundStep(least: number): number {
  const power = Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${power}`)).find((step) => step >= least * (1 - 1e-9)) ?? least;
}

export function multiples(low: number, high: number, step: number): number[] {
  const [first, last] = [Math.ceil(low / step - 1e-9), Math.floor(high / step + 1e-9)];
  return Array.from({ length: last - first + 1 }, (_, place) => tidy((first + place) * step));
}

/** Without the binary dust of 0.30000000000000004. */
export function tidy(value: number): number {
  return Number(value.toFixed(10)) + 0;
}

/** How many decimal places show the value in full. */
export function placesOf(value: number): number {
  return value.toFixed(10).replace(/0+$/, "").split(".")[1]?.length ?? 0;
}
