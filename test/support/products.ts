import { Tally } from "../../src/common/tally.js";
import { encodeNetcdf } from "../../src/formats/netcdf/write.js";
import { openBytes, openFile } from "../../src/io/files/inputs.js";
import { decodeSource } from "../../src/io/passes/decode.js";
import { readOptions, readPasses } from "../../src/io/passes/read.js";
import { parseOptions } from "../../src/stages/options/schema.js";
import { collect, streamOf } from "./passes.js";

/** Decodes a path or bytes: the pieces, their samples end to end, and what was left out. */
export async function decoded(input, options = {}, { skipBad = false, name = "made.nc" } = {}) {
  const source = typeof input === "string" ? await openFile(input) : await openBytes(name, [input]);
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

/** Each variable is a list, or a list of rows, with or without attributes. Dimensions are named by their lengths. */
export function netcdfFile(variables, attributes = {}) {
  const dimensions = {};
  const entries = Object.entries(variables)
    .filter(([, given]) => given !== undefined)
    .map(([name, given]) => {
      const { values, ...own } = Array.isArray(given) ? { values: given } : given;
      const shape = Array.isArray(values[0]) ? [values.length, values[0].length] : [values.length];
      const names = shape.map((length, axis) => `axis${axis}_${length}`);
      for (const [axis, length] of shape.entries()) dimensions[names[axis]] = length;
      return {
        name,
        dimensions: names,
        attributes: own,
        values: Float64Array.from(values.flat()),
      };
    });
  return Buffer.concat([...encodeNetcdf({ dimensions, attributes, variables: entries })]);
}

/** Reads bytes as the read stage does, with selection and grouping: the passes, or the error, and the tally. */
export async function readWhole(bytes, options = {}) {
  const tally = new Tally();
  const sources = streamOf([await openBytes("made.nc", [bytes])]);
  const outcome = await collect(readPasses(sources, parseOptions(readOptions, options), tally, true)).catch(
    (error) => error,
  );
  const [passes, error] = Array.isArray(outcome) ? [outcome] : [[], outcome];
  return { passes, error, rejected: tally.rejected, warnings: tally.warnings };
}
