import { inverse, Matrix, solve } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { CholeskySystem, cubicTable, invertSymmetric, productNumbers } from "../../src/numerics/kernel.js";
import { Random } from "../../src/numerics/random.js";
import { worstDifference } from "../support/answers.js";

const random = new Random(1);
const randomMatrix = (rows, columns) => Matrix.rand(rows, columns, { random: () => random.normal() });

function positiveDefinite(size) {
  const root = randomMatrix(size, size);
  return root.mmul(root.transpose()).div(size).add(Matrix.eye(size));
}

// Large before small too, since a system inherits the memory of the one before.
describe.each([1, 2, 3, 4, 5, 7, 31, 32, 33, 129, 64, 6])("the kernel at size %i", (size) => {
  it.each([1, 4, 7])("gives r C⁻¹ s for %i rows as ml-matrix does, from the lower triangle alone", (count) => {
    const [matrix, rows] = [positiveDefinite(size), randomMatrix(count, size)];
    const system = new CholeskySystem(size, count, productNumbers(count));
    for (let row = 0; row < size; row++) system.values.set(matrix.getRow(row).slice(0, row + 1), row * system.stride);
    for (let row = 0; row < count; row++) system.values.set(rows.getRow(row), system.below(row));
    expect(system.factor()).toBe(true);
    const expected = rows.mmul(solve(matrix, rows.transpose())).to1DArray();
    const dots = expected.map((_, at) => system.dot(Math.floor(at / count), at % count));
    expect(worstDifference(dots, expected)).toBeLessThan(1e-11);
    expect(worstDifference(system.products(), expected)).toBeLessThan(1e-11);
  });

  it("inverts as ml-matrix does", () => {
    const matrix = positiveDefinite(size);
    const found = invertSymmetric(Float64Array.from(matrix.to1DArray()), size);
    expect(worstDifference(found, inverse(matrix).to1DArray())).toBeLessThan(1e-12);
  });

  it.each([-1, 0, Number.NaN])("refuses a matrix with %f anywhere on its diagonal", (value) => {
    for (const place of [0, size >> 1, size - 1]) {
      const matrix = positiveDefinite(size).set(place, place, value);
      expect(invertSymmetric(Float64Array.from(matrix.to1DArray()), size)).toBeUndefined();
    }
  });

  it("fills rows with a function of distance", () => {
    const shape = (distance) => Math.exp(-distance) * (1 + distance);
    const table = cubicTable(shape, 12, 1024);
    const [points, targets] = [randomMatrix(size, 3), randomMatrix(3, 3)];
    const system = new CholeskySystem(size, 4, table.coefficients.length);
    system.fillMatrix(Float64Array.from(points.to1DArray()), table);
    system.fillBelow(1, Float64Array.from(targets.to1DArray()), table);
    const missOf = (start, from, count) =>
      worstDifference(
        system.values.subarray(start, start + count),
        Array.from({ length: count }, (_, to) =>
          shape(Math.hypot(...points.getRow(to).map((x, axis) => x - from[axis]))),
        ),
      );
    for (let row = 0; row < size; row++)
      expect(missOf(row * system.stride, points.getRow(row), row + 1)).toBeLessThan(1e-9);
    for (let row = 0; row < 3; row++)
      expect(missOf(system.below(row + 1), targets.getRow(row), size)).toBeLessThan(1e-9);
  });
});

it("refuses an indefinite matrix whose diagonal is positive", () => {
  expect(invertSymmetric(Float64Array.of(1, 2, 2, 1), 2)).toBeUndefined();
});

it("keeps a table's last value past its end", () => {
  const table = cubicTable((distance) => 5 - distance, 2, 8);
  const system = new CholeskySystem(2, 0, table.coefficients.length);
  system.fillMatrix(Float64Array.of(0, 0, 0, 1e6, 0, 0), table);
  expect(system.values[system.stride]).toBe(3);
});
