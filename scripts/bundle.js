// Replaces dist/cli with a few CommonJS files, which start in half the time of some two hundred ES modules.
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "rolldown";

/** What every command loads, and what `require` cannot. Other packages stay where npm puts them. */
const BUNDLED = /^(commander|zod|protobufjs|long|flatbush|flatqueue|internmap|d3-[a-z-]+)(\/|$)/;

/** Commander would load this at every start, for subcommands in files of their own. There are none. */
const noChildProcess = {
  name: "no-child-process",
  transform: (code, id) => (id.includes("commander") ? code.replace("require('node:child_process')", "{}") : undefined),
};

const output = await bundle(["program"]);
const starter = await bundle(["main", "chunks"]);
rmSync("dist/cli", { recursive: true });
mkdirSync("dist/cli");
// src/cli/chunks.ts gives each chunk `importModule`.
for (const { fileName, code } of output)
  writeFileSync(join("dist/cli", fileName), code.replace(/\bimport\(/g, "importModule("));
for (const { fileName, code } of starter) writeFileSync(join("dist/cli", fileName), code);
writeFileSync("dist/cli/package.json", '{ "type": "commonjs" }\n');
chmodSync("dist/cli/main.js", 0o755);

const folders = output.flatMap(({ moduleIds }) => moduleIds.map((id) => /^.*node_modules[\\/]([^\\/]+)/.exec(id)));
const packages = new Map(folders.filter(Boolean).map(([folder, name]) => [name, folder]));
const licences = [...packages].map(([name, folder]) => `${name}\n\n${readFileSync(join(folder, "LICENSE"), "utf8")}`);
writeFileSync("dist/cli/LICENSES.txt", licences.sort().join("\n\n"));

async function bundle(entries) {
  const { output } = await build({
    input: entries.map((name) => `./dist/cli/${name}.js`),
    platform: "node",
    external: (name) => name.endsWith("/hdf5-factory.js") || (/^[@a-z][^:\\]*$/.test(name) && !BUNDLED.test(name)),
    plugins: [noChildProcess],
    write: false,
    // The files lie two folders down, as do the modules that find assets by their own place.
    output: { dir: "dist/cli", format: "cjs", comments: false, paths: toDist },
    onLog: (_level, log) => {
      throw new Error(log.message);
    },
  });
  return output;
}

function toDist(name) {
  return name.endsWith("hdf5-factory.js") ? "../formats/netcdf/hdf5-factory.js" : name;
}
