export interface Term {
  name: string;
  sign: 1 | -1;
}

/**
 * Reads a sum such as `alt-range-dry`. A name may hold a hyphen itself, so the longest one that `exists` is taken at
 * each step. A part that names nothing is given back as it is, for the caller to report.
 */
export function parseSum(text: string, exists: (name: string) => boolean): Term[] {
  if (exists(text)) return [{ name: text, sign: 1 }];
  const signed = /^\s*[-+−]/.test(text) ? text.trimStart() : `+${text}`;
  const parts = signed.split(/(?=[-+−])/);
  const nameOf = (start: number, end: number): string => parts.slice(start, end).join("").slice(1).trim();
  const terms: Term[] = [];
  for (let start = 0; start < parts.length; ) {
    let end = parts.length;
    while (end > start + 1 && !exists(nameOf(start, end))) end--;
    terms.push({ name: nameOf(start, end), sign: parts[start].startsWith("+") ? 1 : -1 });
    start = end;
  }
  return terms;
}
