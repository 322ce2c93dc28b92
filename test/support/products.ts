import { Tally } from "../../src/common/tally.js";
import { decodeSource } from "../../src/io/decode.js";
import { openBytes, openFile } from "../../src/io/inputs.js";

/** Decodes a path or bytes: the pieces, their samples end to end, and what was left out. */
export async function decoded(input, options = {}, { skipBad = false } = {}) {
  const source = typeof input === "string" ? await openFile(input) : await openBytes("made.nc", [input]);
  const tally = new Tally();
  const badRecord = (error) => {
    if (!skipBad) throw error;
    tally.reject("bad record");
  };
  const pieces = [];
  for await (const batch of (await decodeSource(source, options, { tally, badRecord })).pieces) pieces.push(...batch);
  const column = (name) => pieces.flatMap((piece) => Array.from(piece[name]));
  return { pieces, column, heights: column("heightMetres"), rejected: tally.rejected, warnings: tally.warnings };
}
