import { allocateSamples, type Pass } from "../../model/pass.js";
import type { DecodeLog } from "../decoding/source.js";
import type { BodyRow } from "../text/delimited.js";
import type { LineBatch } from "../text/lines.js";
import { startsLikeNumber } from "../text/number.js";
import { type PlainBlock, UNSURE } from "../text/plain-block.js";
import { RowError } from "./cell-error.js";
import type { PassIdentity } from "./pass-names.js";
import { PassRows } from "./pieces.js";
import type { RowPlan } from "./row-reader.js";

/**
 * The fast path through a table's body, which reads a batch a column at a time. A row with an unusual cell goes to the
 * row reader. A batch with a bad row, a header or a comment is left to the row reader entirely, so that no rule or
 * message is written twice.
 */
export class PlainRows {
  private samples = allocateSamples(0);

  constructor(
    private readonly block: PlainBlock,
    private readonly plan: RowPlan,
    private readonly log: DecodeLog,
  ) {}

  /** Gives one piece for each pass. If the batch is not plain, it gives undefined and counts nothing. */
  read({ text, count, firstLine }: LineBatch, segment: number): Pass[] | undefined {
    const { block, plan } = this;
    if (!block.load(text, count)) return undefined;
    if (this.samples.rejection.length < count) this.samples = allocateSamples(2 * count);
    plan.readColumns?.(block, this.samples);
    try {
      return this.gather((row) => ({ line: firstLine + row, cells: block.cells(row), segment }));
    } catch (error) {
      if (error instanceof RowError) return undefined;
      throw error;
    }
  }

  private gather(rowAt: (row: number) => BodyRow): Pass[] | undefined {
    const { block, plan, samples } = this;
    const { timeSeconds, longitudeDegrees, latitudeDegrees, heightMetres, sigmaMetres } = samples;
    const passes = new PassRows();
    const reasons: string[] = [];
    let above: { pass: PassIdentity; rows: number[] } | undefined;
    for (let row = 0; row < block.count; row++) {
      const sum = timeSeconds[row] + longitudeDegrees[row] + latitudeDegrees[row] + heightMetres[row];
      if (Number.isFinite(sum) && sigmaMetres[row] !== UNSURE) {
        if (!above || !this.repeatsName(row)) {
          const pass = plan.nameOf(rowAt(row));
          above = { pass, rows: passes.of(pass) };
        }
        above.rows.push(row);
        plan.normalise(samples, row, above.pass);
        continue;
      }
      above = undefined;
      const whole = rowAt(row);
      if (!whole.cells.some(startsLikeNumber)) return undefined;
      const pass = plan.read(whole, samples, row);
      if (typeof pass === "string")
        reasons.push(this.log.selection?.whyOutside(longitudeDegrees[row], latitudeDegrees[row]) ?? pass);
      else passes.of(pass).push(row);
    }
    for (const reason of reasons) this.log.tally.reject(reason);
    return passes.pieces(samples);
  }

  private repeatsName(row: number): boolean {
    const { nameColumns } = this.plan;
    for (let index = 0; index < nameColumns.length; index++)
      if (!this.block.repeats(row, nameColumns[index])) return false;
    return true;
  }
}
