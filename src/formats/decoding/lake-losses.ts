/** Each search reads a file several times more, so only the first few files that lost most samples are searched. */
const MOST_SEARCHES = 5;

/** Counts the samples of lakes that products kept and lost over a whole run, and holds advice on keeping more. */
export class LakeLosses {
  private kept = 0;
  private lost = 0;
  private searches = 0;
  private remedy?: string;

  /** Adds one file's counts. `findRemedy` tries other options on that file, which is still open. */
  add(kept: number, lost: number, findRemedy: () => string | undefined): void {
    this.kept += kept;
    this.lost += lost;
    if (lost > kept && !this.remedy && this.searches++ < MOST_SEARCHES) this.remedy = findRemedy();
  }

  /** Undefined unless most were lost and some option would keep more. */
  advice(): string | undefined {
    if (this.lost <= this.kept || !this.remedy) return undefined;
    return `${this.lost} of ${this.kept + this.lost} samples that may be on a lake were left out; ${this.remedy}`;
  }
}
