import { quoted, UsageError } from "../../common/errors.js";

/**
 * How records are delimited. `vbs` is IBM's variable blocked spanned format, in which a 4-byte word leads each block
 * and each segment of a record. `segments` has lost the block words, `fortran` has the length before and after each
 * record, and `raw` has nothing.
 */
export type Framing = "vbs" | "segments" | "fortran" | "raw";

/** Big-endian with hexadecimal reals, or big- or little-endian with IEEE reals. */
export type Numbers = "ibm" | "be" | "le";

export interface Form {
  framing: Framing;
  numbers: Numbers;
}

const FORMS = new Map<string, Form>();
for (const framing of ["vbs", "segments", "raw", "fortran"] as const) {
  for (const numbers of ["ibm", "be", "le"] as const) FORMS.set(formName({ framing, numbers }), { framing, numbers });
}

export const GEODYN_FORMS: readonly string[] = [...FORMS.keys()];

export function formName({ framing, numbers }: Form): string {
  return framing === "vbs" && numbers === "ibm" ? "vbs" : `${framing}-${numbers}`;
}

export function parseForm(name: string): Form {
  const form = FORMS.get(name);
  if (!form) throw new UsageError(`${quoted(name)} is not a GEODYN form; use one of ${GEODYN_FORMS.join(", ")}`);
  return form;
}
