const MOST_WARNINGS = 50;

/** What one stage took in, gave out and left behind. Nothing is dropped without a count here. */
export class Tally {
  /** Such as `samplesIn` and `passesOut`. */
  readonly counts: Record<string, number> = {};
  /** How many items were left out, by reason. */
  readonly rejected: Record<string, number> = {};
  readonly warnings: string[] = [];

  count(name: string, amount = 1): void {
    this.counts[name] = (this.counts[name] ?? 0) + amount;
  }

  reject(reason: string, amount = 1): void {
    if (amount > 0) this.rejected[reason] = (this.rejected[reason] ?? 0) + amount;
  }

  /** Says how many of its files a stage has read. Only a tally that shows progress takes note. */
  advance(_filesRead: number, _files: number): void {}

  /** Adds all that another tally holds. */
  add({ counts, rejected, warnings }: Pick<Tally, "counts" | "rejected" | "warnings">): void {
    for (const [name, amount] of Object.entries(counts)) this.count(name, amount);
    for (const [reason, amount] of Object.entries(rejected)) this.reject(reason, amount);
    for (const warning of warnings) this.warn(warning);
  }

  /** Such as `spike: 91, pass too short: 4`. */
  describeRejected(): string {
    return Object.entries(this.rejected)
      .map(([reason, count]) => `${reason}: ${count}`)
      .join(", ");
  }

  warn(message: string): void {
    if (this.warnings.includes(message)) return;
    if (this.warnings.length < MOST_WARNINGS) this.warnings.push(message);
    else this.count("warningsNotShown");
  }
}
