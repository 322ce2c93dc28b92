/* Files often mark a missing value with a number that they do not declare. These rules find such numbers. */

/** The user's own fill value, or one that is a fill wherever it stands. */
export function isFill(number: number, fill?: number): boolean {
  return number === fill || number === -9999 || number === -99999;
}

/**
 * Runs of nines, the ends of integer types at any scale, netCDF's 9.97e36, GEODYN's -1000, and -1E+12, to which a
 * spreadsheet rounds SWOT's nines. Such a number is a fill only where it is not a usual value of its quantity.
 */
export function looksLikeFill(number: number): boolean {
  const digits = String(Math.abs(number)).replace(".", "");
  if (/^-10{3,}$/.test(String(number)) || Math.abs(number) >= 1e19) return true;
  return /^(99+|3276[78]|65535|214748364[78]|4294967295)$/.test(digits);
}
