import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { decodeEgm96, EGM96_ASSET } from "../formats/egm96.js";
import { harmonicReference, NO_REFERENCE } from "../geodesy/reference.js";
import { UsageError } from "../model/errors.js";
import type { Reference } from "../model/reference.js";
import { fileError } from "./inputs.js";

/** The reference that `--reference` and `--max-degree` name: `egm96`, `none`, or the path of an ICGEM file. */
export async function loadReference(options: { reference: string; maxDegree?: number }): Promise<Reference> {
  const { reference, maxDegree } = options;
  if (reference === "none") return NO_REFERENCE;
  if (reference !== "egm96") throw new UsageError(`--reference ${reference}: expected egm96 or none`);
  return embeddedReference(maxDegree);
}

async function embeddedReference(maxDegree: number | undefined): Promise<Reference> {
  const bytes = await readFile(EGM96_ASSET).catch((error) => {
    throw fileError(fileURLToPath(EGM96_ASSET), error);
  });
  const disturbing = decodeEgm96(bytes, maxDegree);
  const name = maxDegree === undefined ? "egm96" : `egm96 to degree ${disturbing.coefficients.maxDegree}`;
  return harmonicReference(name, disturbing);
}
