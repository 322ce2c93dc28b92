import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { decodeEgm96, EGM96_ASSET } from "../formats/egm96.js";
import { decodeIcgem } from "../formats/icgem.js";
import { removeNormalField } from "../geodesy/normal-field.js";
import { harmonicReference, NO_REFERENCE } from "../geodesy/reference.js";
import type { Reference } from "../model/reference.js";
import { fileError, openFile } from "./inputs.js";

/** The reference that `--reference` and `--max-degree` name: `egm96`, `none`, or the path of an ICGEM file. */
export async function loadReference(options: { reference: string; maxDegree?: number }): Promise<Reference> {
  const { reference, maxDegree } = options;
  if (reference === "none") return NO_REFERENCE;
  if (reference === "egm96") return embeddedReference(maxDegree);
  const { name, potential } = await decodeIcgem(await openFile(reference), maxDegree);
  removeNormalField(potential);
  return harmonicReference(`${name} to degree ${potential.coefficients.maxDegree}`, potential);
}

async function embeddedReference(maxDegree: number | undefined): Promise<Reference> {
  const bytes = await readFile(EGM96_ASSET).catch((error) => {
    throw fileError(fileURLToPath(EGM96_ASSET), error);
  });
  const disturbing = decodeEgm96(bytes, maxDegree);
  const name = maxDegree === undefined ? "egm96" : `egm96 to degree ${disturbing.coefficients.maxDegree}`;
  return harmonicReference(name, disturbing);
}
