import { newTallies } from "../chain/setup.js";
import type { WatersTallies } from "../chain/waters/run.js";
import { Tally } from "../common/tally.js";
import type { StageName, Tallies } from "../model/run-result.js";
import { drawLine, REDRAW_MILLISECONDS, readingLine, showsProgress, WatchedTally } from "./file-progress.js";

/** What the line says once a stage has begun to count, in the order that they do. */
type Lines<Stage extends string> = [Stage, (tallies: Record<Stage, Tally>) => string][];

const LINES: Lines<StageName> = [
  ["read", ({ read }) => readingLine(read)],
  ["edit", ({ edit, read }) => `editing: ${percent(edit.counts.samplesIn, read.counts.samplesIn)}`],
  [
    "cross",
    ({ edit, cross }) =>
      `crossing and adjusting: ${edit.counts.passesOut ?? 0} passes, ${cross.counts.crossoversOut ?? 0} crossovers`,
  ],
  ["covariance", () => "fitting the covariance"],
  ["caps", ({ caps, edit }) => `sorting samples: ${percent(caps.counts.samplesIn, edit.counts.samplesOut)}`],
  ["collocate", ({ collocate, caps }) => `gridding: ${percent(collocate.counts.linesIn, caps.counts.linesOut)}`],
];

const WATERS_LINES: Lines<keyof WatersTallies> = [
  ["read", ({ read }) => readingLine(read)],
  ["waters", ({ waters }) => `waters: ${waters.counts.watersOut ?? 0} of ${waters.counts.watersIn}`],
];

/** Does the work with tallies that, on a terminal, keep one line of progress up to date. The line is then cleared. */
export function withProgress<Result>(work: (tallies: Tallies) => Promise<Result>): Promise<Result> {
  return withLine(newTallies(), LINES, work);
}

export function withWatersProgress<Result>(work: (tallies: WatersTallies) => Promise<Result>): Promise<Result> {
  return withLine({ read: new Tally(), waters: new Tally() }, WATERS_LINES, work);
}

async function withLine<Stage extends string, Result>(
  tallies: Record<Stage, Tally>,
  lines: Lines<Stage>,
  work: (tallies: Record<Stage, Tally>) => Promise<Result>,
): Promise<Result> {
  if (!showsProgress()) return work(tallies);
  let [current, drawnAt] = [-1, 0];
  for (const [index, [stage]] of lines.entries()) {
    // A timer would not fire during a long calculation, so the counting itself draws.
    tallies[stage] = new WatchedTally(() => {
      if (index <= current && performance.now() - drawnAt < REDRAW_MILLISECONDS) return;
      [current, drawnAt] = [Math.max(current, index), performance.now()];
      drawLine(lines[current][1](tallies));
    });
  }
  try {
    return await work(tallies);
  } finally {
    drawLine("");
  }
}

function percent(done = 0, whole = 0): string {
  return `${Math.min(100, Math.floor((100 * done) / Math.max(whole, 1)))}%`;
}
