/** Times are seconds since 1970 without leap seconds, so every day has this many. */
export const SECONDS_PER_DAY = 86_400;

export const DAYS_PER_YEAR = 365.25;

/** About how fast an altimeter's footprint moves. */
export const GROUND_METRES_PER_SECOND = 7_000;
