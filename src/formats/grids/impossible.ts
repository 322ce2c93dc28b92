import type { Tally } from "../../common/tally.js";
import type { GridFile, Window } from "./grid-file.js";
import { type GridUnit, gridUnit } from "./units.js";

/** Water lies between the Dead Sea and the highest summit, and no gravity anomaly reaches 1,000 mGal. */
const POSSIBLE: Record<GridUnit["quantity"], [number, number]> = { height: [-600, 9000], gravity: [-1500, 1500] };

/** No quantity that is mapped comes near this, and the fills of floating-point formats all pass it. */
const HUGE = 1e15;

/** The sizes of the usual fills, in single precision: rows of nines, and the ends of the integer types. */
const FILLS = new Set(
  [
    ...[3, 4, 5, 6, 7, 8, 9, 10, 11, 12].flatMap((digits) => [1, 0.1, 0.01, 0.001].map((less) => 10 ** digits - less)),
    ...[15, 16, 31, 32].flatMap((bits) => [2 ** bits - 1, 2 ** bits]),
  ].map(Math.fround),
);
const LEAST_FILL = 999;

/** A number that looks like a fill is a true value if others come within this share of it, as in a grid of depths. */
const NEAR = 0.1;

/** Masks the values that a grid cannot truly hold, as its parts are read, and keeps a tally's account of them. */
export class ImpossibleValues {
  private count = 0;
  private example?: number;
  private warning = "";
  /** A bit for each masked node, by row, since a node may be read more than once. */
  private readonly seen = new Map<number, Uint8Array>();

  constructor(
    private readonly grid: GridFile,
    private readonly tally: Tally,
    private readonly kind = "value",
  ) {}

  /** Reads the grid without undeclared fills and, given a `quantity`, without any value that it cannot take. */
  reader(quantity?: GridUnit["quantity"]): GridFile["read"] {
    const { grid } = this;
    if (grid.label?.name === "count") return grid.read;
    const scale = gridUnit(grid.units)?.scale ?? 1;
    const [least, most] = quantity ? POSSIBLE[quantity].map((limit) => limit / scale) : [-HUGE, HUGE];
    return (window) => {
      const values = grid.read(window);
      const [fills, before] = [fillsAmong(values), this.count];
      for (let node = 0; node < values.length; node++) {
        const value = values[node];
        if (!(value < least || value > most || (fills.size > 0 && fills.has(value)))) continue;
        this.note(window, node, value);
        values[node] = Number.NaN;
      }
      if (this.count > before) this.report(this.count - before);
      return values;
    };
  }

  private note(window: Window, node: number, value: number): void {
    const [column, row] = [window.column + (node % window.columns), window.row + Math.floor(node / window.columns)];
    const bits = this.seen.get(row) ?? new Uint8Array(Math.ceil(this.grid.layout.columns / 8));
    if (bits[column >> 3] & (1 << (column & 7))) return;
    bits[column >> 3] |= 1 << (column & 7);
    this.seen.set(row, bits);
    this.example ??= Number(value.toPrecision(7));
    this.count++;
  }

  /** A large grid is read as it is needed, so its one warning is brought up to date. */
  private report(added: number): void {
    const nodes = this.count === 1 ? "1 node" : `${this.count} nodes`;
    const warning = `${this.grid.name}: masked ${nodes} with an impossible ${this.kind}, such as ${this.example}`;
    const place = this.tally.warnings.indexOf(this.warning);
    if (place < 0) this.tally.warn(warning);
    else this.tally.warnings[place] = warning;
    this.warning = warning;
    this.tally.count("impossibleNodes", added);
  }
}

function fillsAmong(values: Float64Array): Set<number> {
  const looksLikeFill = (value: number): boolean =>
    Math.abs(value) >= LEAST_FILL && FILLS.has(Math.fround(Math.abs(value)));
  const suspects = new Set<number>();
  for (const value of values) if (looksLikeFill(value)) suspects.add(value);
  const standsApart = (fill: number): boolean =>
    !values.some((value) => Math.abs(value / fill - 1) < NEAR && !suspects.has(value));
  // Many doubles round to one fill, and each would cost a pass over the values.
  return new Set([...suspects].slice(0, FILLS.size).filter(standsApart));
}
