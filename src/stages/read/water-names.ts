/* What reading does with the names that a source gives its water bodies. */
import * as z from "zod";
import { DataError, quoted } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import type { Source } from "../../formats/decoding/source.js";
import { nameInBeam, waterNameOf } from "../../formats/decoding/water-names.js";
import type { Pass } from "../../model/pass.js";
import type { WaterName } from "../../model/water-name.js";
import { help } from "../options/schema.js";

export const waterNameOptions = z.object({
  watersBy: z
    .string()
    .regex(/[\p{L}\p{N}]/u, "expected the name of a column, as in lake_id")
    .optional()
    .meta(help("COLUMN", "the column or variable that names the lakes; each value gets its own result folder")),
  onlyWater: z
    .string()
    .min(1)
    .optional()
    .meta(help("NAME", "with --waters-by, run for this one alone, and put its result in --out itself")),
});
export type WaterNameOptions = z.output<typeof waterNameOptions>;

/** Leaves out the pieces that `--waters-by` finds no name for, and those that `--only-water` does not want. */
export class NameSelector {
  /** Says which source was the first to have no such column at all. */
  private lack?: string;
  private anyNamed = false;

  constructor(
    private readonly options: WaterNameOptions,
    private readonly tally: Tally,
  ) {}

  select(piece: Pass, source: Pick<Source, "name" | "isStore">): Pass | undefined {
    const { watersBy, onlyWater } = this.options;
    if (watersBy === undefined) return piece;
    const name = waterNameOf(piece, watersBy);
    if (name === undefined) this.lack ??= describeLack(piece, watersBy, source);
    else this.anyNamed = true;
    if (!name || name !== (onlyWater ?? name)) {
      this.tally.reject(name ? "another water body" : "no name for its water body", piece.timeSeconds.length);
      return undefined;
    }
    // A name that the beam holds is not kept twice, so that a store has the same pass with or without the option.
    const bare = { ...piece, water: undefined };
    return waterNameOf(bare, watersBy) === name ? bare : piece;
  }

  /** A store may hold other missions beside the named passes, so the lack of names is an error only if it is total. */
  end(): void {
    if (!this.lack) return;
    if (!this.anyNamed) throw new DataError(this.lack);
    this.tally.warn(this.lack);
  }
}

function describeLack(piece: Pass, column: string, { name, isStore }: Pick<Source, "name" | "isStore">): string {
  const other = piece.water ?? nameInBeam(piece);
  const found = `has passes with no ${quoted(column)}${other?.column ? `, which are named by ${quoted(other.column)}` : ""}`;
  const advice = isStore
    ? `ingest their files again with --waters-by ${column}`
    : "give the table or product that has the names";
  return `${name}: ${found}; ${advice}, or give outlines with --waters`;
}

/** Keeps the first two names that differ, which are enough to tell that the input is of many water bodies. */
export class NamesMet {
  readonly names: WaterName[] = [];

  add(water: WaterName | undefined): void {
    const [first, second] = this.names;
    if (!water?.name || second) return;
    if (!first || (first.column === water.column && first.name !== water.name)) this.names.push(water);
  }

  /** For a run that would take them all for one. */
  advice(): string | undefined {
    const [first, second] = this.names;
    if (!second) return undefined;
    const option = /^[\w.-]+$/.test(first.column) ? first.column : quoted(first.column);
    return `the input names several water bodies, such as ${quoted(first.name)} and ${quoted(second.name)}, and one result can hold only one; give --waters-by ${option} for a result for each`;
  }
}
