// The dense arithmetic of collocation, in AssemblyScript for WebAssembly SIMD. src/numerics/kernel.ts lays out the
// memory. Matrices are float64 by rows, `stride` is in bytes, and row and column counts are multiples of 4.

/** Writes, at `sums`, the dot products of 4 rows with 2 rows. Eight sums and six loads fit the vector registers. */
function tileProducts(rows: usize, others: usize, stride: usize, from: usize, to: usize, sums: usize): void {
  let sum00 = f64x2.splat(0);
  let sum01 = sum00;
  let sum10 = sum00;
  let sum11 = sum00;
  let sum20 = sum00;
  let sum21 = sum00;
  let sum30 = sum00;
  let sum31 = sum00;
  const row1 = rows + stride;
  const row2 = row1 + stride;
  const row3 = row2 + stride;
  const other1 = others + stride;
  for (let at = from; at < to; at += 16) {
    const first = v128.load(others + at);
    const second = v128.load(other1 + at);
    let value = v128.load(rows + at);
    sum00 = f64x2.add(sum00, f64x2.mul(value, first));
    sum01 = f64x2.add(sum01, f64x2.mul(value, second));
    value = v128.load(row1 + at);
    sum10 = f64x2.add(sum10, f64x2.mul(value, first));
    sum11 = f64x2.add(sum11, f64x2.mul(value, second));
    value = v128.load(row2 + at);
    sum20 = f64x2.add(sum20, f64x2.mul(value, first));
    sum21 = f64x2.add(sum21, f64x2.mul(value, second));
    value = v128.load(row3 + at);
    sum30 = f64x2.add(sum30, f64x2.mul(value, first));
    sum31 = f64x2.add(sum31, f64x2.mul(value, second));
  }
  v128.store(sums, addLanes(sum00, sum01), 0);
  v128.store(sums, addLanes(sum10, sum11), 16);
  v128.store(sums, addLanes(sum20, sum21), 32);
  v128.store(sums, addLanes(sum30, sum31), 48);
}

function lowLanes(first: v128, second: v128): v128 {
  return v128.shuffle<f64>(first, second, 0, 2);
}

function highLanes(first: v128, second: v128): v128 {
  return v128.shuffle<f64>(first, second, 1, 3);
}

function addLanes(first: v128, second: v128): v128 {
  return f64x2.add(lowLanes(first, second), highLanes(first, second));
}

/**
 * Factorises by Cholesky's method, row by row. The first `size` rows become L, and every later row r becomes L⁻¹r
 * by the same recurrence. `work` has room for 8 + `size` numbers.
 * Returns false if the matrix is not positive definite.
 */
export function factor(matrix: usize, stride: usize, size: usize, rowCount: usize, work: usize): bool {
  const inverses = work + 64;
  for (let row: usize = 0; row < rowCount; row += 4) {
    const rows = matrix + row * stride;
    const columnCount = min(row + 4, size);
    // Leading zeros stay zeros. Skipping them makes an inverse three times cheaper.
    const firstColumn: usize = row < size ? 0 : leadingZeros(rows, stride, size);
    for (let column = firstColumn; column < columnCount; column += 2) {
      const others = matrix + column * stride;
      const at = column * 8;
      tileProducts(rows, others, stride, firstColumn * 8, at, work);
      let subdiagonal = load<f64>(others + stride + at);
      if (column >= row) {
        const sums = work + (column - row) * 16;
        const firstPivot = load<f64>(others + at) - load<f64>(sums);
        subdiagonal = (subdiagonal - load<f64>(sums, 16)) / sqrt(firstPivot);
        const secondPivot = load<f64>(others + stride + at, 8) - load<f64>(sums, 24) - subdiagonal * subdiagonal;
        if (!(firstPivot > 0 && secondPivot > 0)) return false;
        store<f64>(inverses + at, 1 / sqrt(firstPivot));
        store<f64>(inverses + at, 1 / sqrt(secondPivot), 8);
      }
      const firstInverse = load<f64>(inverses + at);
      const secondInverse = load<f64>(inverses + at, 8);
      for (let step: usize = 0; step < 4; step++) {
        const cell = rows + step * stride + at;
        const sums = work + step * 16;
        const first = (load<f64>(cell) - load<f64>(sums)) * firstInverse;
        store<f64>(cell, first);
        store<f64>(cell, (load<f64>(cell, 8) - load<f64>(sums, 8) - first * subdiagonal) * secondInverse, 8);
      }
    }
  }
  return true;
}

/** Counts the columns that are zero at the start of all 4 rows, rounded down to an even number. */
function leadingZeros(rows: usize, stride: usize, size: usize): usize {
  for (let column: usize = 0; column < size; column += 2) {
    for (let step: usize = 0; step < 4; step++) {
      if (v128.any_true(v128.load(rows + step * stride + column * 8))) return column;
    }
  }
  return size;
}

/** Writes the lower triangle of R Rᵀ at `products`, as a square matrix. R is the `count` rows at `matrix`. */
export function gram(matrix: usize, stride: usize, size: usize, count: usize, products: usize, work: usize): void {
  for (let row: usize = 0; row < count; row += 4) {
    const rows = matrix + row * stride;
    const firstColumn = leadingZeros(rows, stride, size);
    for (let column: usize = 0; column < row + 4; column += 2) {
      tileProducts(rows, matrix + column * stride, stride, firstColumn * 8, size * 8, work);
      for (let step: usize = 0; step < 4; step++) {
        v128.store(products + ((row + step) * count + column) * 8, v128.load(work + step * 16));
      }
    }
  }
}

/**
 * Fills a row with f(distance from x, y, z to each point), two at a time. `points` holds all x, then all y, then all
 * z, `stride` apart. `table` holds f as cubics, four coefficients an interval, and `last` is the last interval.
 */
export function fillRow(
  row: usize,
  count: usize,
  points: usize,
  stride: usize,
  x: f64,
  y: f64,
  z: f64,
  table: usize,
  intervalsPerUnit: f64,
  last: f64,
): void {
  for (let at: usize = 0; at < count * 8; at += 16) {
    const alongX = f64x2.sub(v128.load(points + at), f64x2.splat(x));
    const alongY = f64x2.sub(v128.load(points + stride + at), f64x2.splat(y));
    const alongZ = f64x2.sub(v128.load(points + 2 * stride + at), f64x2.splat(z));
    const square = f64x2.add(
      f64x2.add(f64x2.mul(alongX, alongX), f64x2.mul(alongY, alongY)),
      f64x2.mul(alongZ, alongZ),
    );
    const position = f64x2.pmin(f64x2.splat(last), f64x2.mul(f64x2.sqrt(square), f64x2.splat(intervalsPerUnit)));
    const whole = f64x2.floor(position);
    const fraction = f64x2.sub(position, whole);
    // Adding 2^52 leaves the integer in the low bits, without a checked conversion.
    const indices = f64x2.add(whole, f64x2.splat(4503599627370496));
    const first = table + 32 * usize(i32x4.extract_lane(indices, 0));
    const second = table + 32 * usize(i32x4.extract_lane(indices, 2));
    const firstLow = v128.load(first);
    const secondLow = v128.load(second);
    const firstHigh = v128.load(first, 16);
    const secondHigh = v128.load(second, 16);
    let value = f64x2.add(f64x2.mul(highLanes(firstHigh, secondHigh), fraction), lowLanes(firstHigh, secondHigh));
    value = f64x2.add(f64x2.mul(value, fraction), highLanes(firstLow, secondLow));
    v128.store(row + at, f64x2.add(f64x2.mul(value, fraction), lowLanes(firstLow, secondLow)));
  }
}
