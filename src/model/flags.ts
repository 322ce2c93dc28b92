/** What can be said of a pass's level. All but the first two name a `Rejection`, which most of its samples had. */
export const FLAGS = {
  /** The level went into the curve. */
  used: "used",
  /** The pass has a level, but it is taken for a blunder or a very brief flood. */
  stray: "far from the curve",
  /** The input's own flags reject the samples. */
  source: "marked bad in the source",
  /** The heights lie far from their running median. */
  spike: "spike",
  /** The heights lie past a step that is too large for water, or larger than the option `jump`. */
  jump: "beyond a jump",
  /** The pass has too few good samples. */
  shortPass: "pass too short",
  /** The option `dropPasses` names the pass. */
  unwanted: "unwanted pass",
  /** The reference has no value under the pass. */
  noReference: "outside the reference",
  /** The solution that was applied has no bias for the pass. */
  noBias: "not in the solution",
  /** The heights lie outside the option `heightWindow`. */
  window: "outside the height window",
  /** The pass's shape along its track does not fit the surface that the others see. */
  disagrees: "disagrees with other passes",
  /** The altimeter followed the land or another surface. */
  notWater: "not on the water",
  /** The samples lie within the option `shoreMargin`, or climb onto the bank. */
  shore: "at the shore",
  /** The pass saw only another water, at another height. */
  basin: "in another basin",
  /** The pass saw only ice. */
  ice: "on ice",
  /** A swath's pixels are much noisier than the rest. */
  rough: "in a rough patch",
  /** The pixels lie at an edge of a swath, where it is noisy. */
  swathEdge: "at a noisy edge",
} as const;

/** `used`, or why a pass's level did not go into the curve. Later releases may add reasons, so any string fits. */
export type LevelFlag = (typeof FLAGS)[keyof typeof FLAGS] | (string & {});
