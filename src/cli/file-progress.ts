import { Tally } from "../common/tally.js";
import { messages } from "./messages.js";

export const REDRAW_MILLISECONDS = 100;

/** The first files are slow, while threads start, and would give a wild estimate. */
const SETTLING_SECONDS = 3;

export function showsProgress(): boolean {
  return !messages.quiet && process.stderr.isTTY && process.env.TERM !== "dumb";
}

/** Replaces the line of progress. Empty text clears it. */
export function drawLine(text: string): void {
  process.stderr.write(`\r\x1b[K${text.slice(0, (process.stderr.columns || 80) - 1)}`);
}

/** A tally that calls `onChange` whenever it counts, and knows how far its files have been read. */
export class WatchedTally extends Tally {
  /** Such as `1200 of 96000 files, 4 min left`, while several files are being read. */
  files?: string;
  private startedAt?: number;

  constructor(private readonly onChange: () => void) {
    super();
  }

  override count(name: string, amount = 1): void {
    super.count(name, amount);
    this.onChange();
  }

  override advance(filesRead: number, files: number): void {
    this.startedAt ??= performance.now();
    const seconds = (performance.now() - this.startedAt) / 1000;
    this.files = files > 1 && filesRead < files ? describeFiles(filesRead, files, seconds) : undefined;
    this.onChange();
  }
}

export function describeFiles(filesRead: number, files: number, secondsSoFar: number): string {
  const done = `${filesRead} of ${files} files`;
  if (secondsSoFar < SETTLING_SECONDS || filesRead === 0) return done;
  const seconds = Math.ceil((secondsSoFar * (files - filesRead)) / filesRead);
  const minutes = Math.round(seconds / 60);
  return `${done}, ${seconds < 100 ? `${seconds} s` : minutes < 100 ? `${minutes} min` : `${(minutes / 60).toFixed(1)} h`} left`;
}

export function readingLine(tally: Tally): string {
  const files = tally instanceof WatchedTally && tally.files;
  return `reading: ${files ? `${files}, ` : ""}${tally.counts.samplesIn ?? 0} samples`;
}

/** Does the work with a tally that, on a terminal, shows a line for as long as several files are being read. */
export async function withFileProgress<Result>(
  work: (tally: Tally) => Promise<Result>,
  hidden = false,
): Promise<Result> {
  if (hidden || !showsProgress()) return work(new Tally());
  let [shown, drawnAt] = [false, performance.now()];
  const clear = (): void => {
    if (shown) drawLine("");
    shown = false;
  };
  const tally: WatchedTally = new WatchedTally(() => {
    if (!tally.files) return clear();
    if (performance.now() - drawnAt < REDRAW_MILLISECONDS) return;
    [shown, drawnAt] = [true, performance.now()];
    drawLine(readingLine(tally));
  });
  try {
    return await work(tally);
  } finally {
    clear();
  }
}
