/** Times are seconds since 1970 without leap seconds, so every day has this many. */
export const SECONDS_PER_DAY = 86_400;

export const DAYS_PER_YEAR = 365.25;
