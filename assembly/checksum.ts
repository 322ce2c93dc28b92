// Shortens a message without changing its CRC-32, by Russell's Chorba method. src/formats/checksum.ts lays out the memory.
//
// The CRC's polynomial divides x³⁰⁰ + x¹⁵⁵ + x¹¹⁷ + x⁸⁹ + 1, and so its eighth power, which has the same terms in bytes.
// A byte can therefore be dropped if it is added to those 145, 183, 211 and 300 places on.

/** What the bytes before `at` add to the 16 that start there. */
function carried(at: usize): v128 {
  const near = v128.xor(v128.load(at - 145), v128.load(at - 183));
  return v128.xor(near, v128.xor(v128.load(at - 211), v128.load(at - 300)));
}

/**
 * Folds the bytes from `start` to `end` into their last `restBytes`, which are written at `rest`. That many zeros lie
 * before `start`. All are multiples of 16, and the message is overwritten.
 */
export function fold(start: usize, end: usize, rest: usize, restBytes: usize): void {
  const last = end - restBytes;
  for (let at = start; at < last; at += 16) v128.store(at, v128.xor(v128.load(at), carried(at)));
  for (let step: usize = 0; step < restBytes; step += 16) {
    v128.store(rest + step, v128.xor(v128.load(last + step), carried(last + step)));
    v128.store(last + step, i64x2.splat(0));
  }
}
