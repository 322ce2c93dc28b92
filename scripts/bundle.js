// Replaces the modules of dist/cli with a bundle, so that a command starts by loading a few files and not hundreds.
import { chmodSync, copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "rolldown";

/** The packages that most commands load. The others are loaded from node_modules when they are needed. */
const BUNDLED = /^(commander|zod|protobufjs|long|flatbush|flatqueue|internmap|d3-[a-z-]+)(\/|$)/;
const PACKAGE_NAME = /^[@a-z][^:\\]*$/;

// tsc passes over JavaScript files.
copyFileSync("src/cli/node-version.js", "dist/cli/node-version.js");
const { output } = await build({
  input: "./dist/cli/main.js",
  platform: "node",
  external: (name) => PACKAGE_NAME.test(name) && !BUNDLED.test(name),
  // `builtFile` finds the assets by a path from its own file, so the bundle must lie two folders down, as that does.
  output: { dir: "dist/cli", cleanDir: true, comments: false },
  onLog: (_level, log) => {
    throw new Error(log.message);
  },
});
chmodSync("dist/cli/main.js", 0o755);

// The bundle holds copies of other packages, so their licences go with it.
const folders = output.flatMap(({ moduleIds }) => moduleIds.map((id) => /^.*node_modules[\\/]([^\\/]+)/.exec(id)));
const packages = new Map(folders.filter(Boolean).map(([folder, name]) => [name, folder]));
const licences = [...packages].map(([name, folder]) => `${name}\n\n${readFileSync(join(folder, "LICENSE"), "utf8")}`);
writeFileSync("dist/cli/LICENSES.txt", licences.sort().join("\n\n"));
