/**
 * Passes within this distance to the side of each other follow one ground track. Repeat orbits are held to ±1 km, and
 * the rest allows for their drift.
 */
export const SAME_TRACK_METRES = 2_500;
