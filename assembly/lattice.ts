// Six-point Lagrange interpolation on a lattice, with SIMD. src/geodesy/reference-lattice.ts lays out the memory, and
// does the same sums in the same order for one point.

/**
 * Subtracts the lattice's value from each height, from point `first` on. `rows` holds each row's address, or 0.
 * Returns the first point that lacks a row or is not on the Earth, or else `count`.
 */
export function subtract(
  rows: usize,
  columns: i32,
  longitudes: usize,
  latitudes: usize,
  heights: usize,
  first: usize,
  count: usize,
): usize {
  const nodesPerDegree = f64x2.splat(f64(columns) / 360);
  for (let point = first; point < count; point++) {
    const longitude = load<f64>(longitudes + 8 * point);
    const latitude = load<f64>(latitudes + 8 * point);
    if (!(abs(latitude) <= 90 && abs(longitude) <= 720)) return point;
    // The low lane is for longitude, and the high one for latitude.
    const place = f64x2.mul(f64x2(longitude, latitude + 90), nodesPerDegree);
    const whole = f64x2.floor(place);
    const cell = i32x4.trunc_sat_f64x2_s_zero(whole);
    const table = rows + 4 * usize(i32x4.extract_lane(cell, 1));
    const known = v128.and(i32x4.ne(v128.load(table), i32x4.splat(0)), i32x4.ne(v128.load(table, 8), i32x4.splat(0)));
    if (!i32x4.all_true(known)) return point;
    const column: usize = 4 * usize(i32x4.extract_lane(cell, 0) & (columns - 1));

    const part = f64x2.sub(place, whole);
    const one = f64x2.splat(1);
    const plusOne = f64x2.add(part, one);
    const plusTwo = f64x2.add(plusOne, one);
    const lessOne = f64x2.sub(part, one);
    const lessTwo = f64x2.sub(lessOne, one);
    const lessThree = f64x2.sub(lessTwo, one);
    const front = f64x2.mul(plusTwo, plusOne);
    const middle = f64x2.mul(part, lessOne);
    const back = f64x2.mul(lessTwo, lessThree);
    const weight0 = product(middle, back, plusOne, -1.0 / 120);
    const weight1 = product(middle, back, plusTwo, 1.0 / 24);
    const weight2 = product(front, back, lessOne, -1.0 / 12);
    const weight3 = product(front, back, part, 1.0 / 12);
    const weight4 = product(front, middle, lessThree, -1.0 / 24);
    const weight5 = product(front, middle, lessTwo, 1.0 / 120);

    let sum = f64x2.splat(0);
    for (let pair: usize = 0; pair < 3; pair++) {
      const at = column + 8 * pair;
      let nodes = weighted(load<u32>(table) + at, weight0);
      nodes = f64x2.add(nodes, weighted(load<u32>(table, 4) + at, weight1));
      nodes = f64x2.add(nodes, weighted(load<u32>(table, 8) + at, weight2));
      nodes = f64x2.add(nodes, weighted(load<u32>(table, 12) + at, weight3));
      nodes = f64x2.add(nodes, weighted(load<u32>(table, 16) + at, weight4));
      nodes = f64x2.add(nodes, weighted(load<u32>(table, 20) + at, weight5));
      const west = pair === 0 ? weight0 : pair === 1 ? weight2 : weight4;
      const east = pair === 0 ? weight1 : pair === 1 ? weight3 : weight5;
      sum = f64x2.add(sum, f64x2.mul(nodes, v128.shuffle<f64>(west, east, 0, 2)));
    }
    const value = f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
    store<f64>(heights + 8 * point, load<f64>(heights + 8 * point) - value);
  }
  return count;
}

function product(first: v128, second: v128, third: v128, scale: f64): v128 {
  return f64x2.mul(f64x2.mul(f64x2.mul(first, second), third), f64x2.splat(scale));
}

/** Two neighbouring nodes of a row, times the row's weight. */
function weighted(address: usize, weights: v128): v128 {
  return f64x2.mul(f64x2.promote_low_f32x4(v128.load64_zero(address)), v128.shuffle<f64>(weights, weights, 1, 1));
}
