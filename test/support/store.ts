import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { encodePassStream } from "../../src/formats/protobuf/passes.js";
import { readFiles } from "../../src/index.js";
import { collect, streamOf } from "./passes.js";

export const bytesOf = (passes) => encodePassStream(streamOf(passes));

/** Each pass as text that changes with any time or height, in time order. */
export const described = (passes) =>
  passes
    .toSorted((one, other) => one.timeSeconds[0] - other.timeSeconds[0])
    .map((pass) => `${pass.mission}/${pass.number} ${pass.timeSeconds} ${pass.heightMetres}`);

export const contentOf = async (store) => described(await collect(readFiles(store)));

/** Every file under a folder, by name. */
export const filesIn = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true, withFileTypes: true })
      .map((entry) => [join(entry.parentPath, entry.name), entry.isFile()])
      .map(([path, isFile]) => [path.slice(folder.length), isFile ? readFileSync(path, "latin1") : ""]),
  );
