import { expect, test } from "vitest";
import { Random } from "../../src/numerics/random.js";
import { Rows } from "../../src/store/rows.js";

test.each([1, 2, 3])("rows follow a plain map through tables, replacements and removals, seed %i", (seed) => {
  const random = new Random(seed);
  const [rows, plain] = [new Rows(2), new Map()];
  const drawId = () => Math.floor(random.uniform(0, 60)) ** 2;
  for (let step = 0; step < 30; step++) {
    const pairs = Array.from({ length: step % 7 }, () => [drawId(), random.normal()]);
    const table = Float64Array.from(pairs.flat());
    const among = step % 3 === 0 ? { has: (id) => id % 2 === 0 } : undefined;
    rows.addTable(table, (at) => [table[at], table[at + 1]], among);
    for (const [id, value] of pairs.filter(([id]) => among?.has(id) ?? true)) {
      plain.delete(id);
      plain.set(id, value);
    }
    const gone = drawId();
    expect(rows.delete(gone)).toBe(plain.delete(gone));
    expect([rows.size, rows.has(gone), ...rows.values()]).toEqual([plain.size, false, ...plain]);
    expect(rows.ids().map((id) => rows.field(id, 1))).toEqual([...plain.values()]);
  }
});
