/** Orders text by code unit, as `LC_ALL=C sort` does, whatever the locale. */
export function compareText(first: string, second: string): number {
  return first < second ? -1 : Number(first > second);
}
