// Builds dist/ from proto/, assembly/ and src/.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { promisify } from "node:util";
import "../src/cli/node-version.js";

// Static imports would be linked before the version is checked, and might crash an unsupported Node.
const { default: assemblyScript } = await import("assemblyscript/asc");
const { pbjs, pbts } = await import("protobufjs-cli");

const MESSAGES_FOLDER = "src/formats/protobuf/generated";
const KERNELS_FOLDER = "src/numerics/generated";

rmSync("dist", { recursive: true, force: true });
await generateMessages();
for (const name of ["kernel", "legendre"]) await compileAssembly(name);
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
await import("./bundle.js");
await import("./egm96.js");
await import("./plot-assets.js");

async function generateMessages() {
  const built = MESSAGES_FOLDER.replace("src", "dist");
  for (const folder of [MESSAGES_FOLDER, built]) mkdirSync(folder, { recursive: true });
  // Packed doubles, nested messages and bytes are all the same on the wire. A column that is declared as bytes moves
  // in one copy, not value by value. A nested Pass is declared as bytes too, so that one function encodes every Pass.
  const schema = readFileSync("proto/altistream.proto", "utf8").replace(/repeated double|Pass(?= profile)/g, "bytes");
  writeFileSync(`${MESSAGES_FOLDER}/messages.proto`, schema);
  const leftOut = ["create", "verify", "convert", "delimited", "typeurl", "service"].map((part) => `--no-${part}`);
  const flags = ["--target", "static-module", "--wrap", "esm", "--root", "altistream", ...leftOut];
  const code = await promisify(pbjs.main)([...flags, `${MESSAGES_FOLDER}/messages.proto`]);
  for (const folder of [MESSAGES_FOLDER, built]) writeFileSync(`${folder}/messages.js`, code);
  const types = await promisify(pbts.main)([`${MESSAGES_FOLDER}/messages.js`]);
  for (const folder of [MESSAGES_FOLDER, built]) writeFileSync(`${folder}/messages.d.ts`, types);
}

/** Compiles a file of assembly/ into a TypeScript module that holds the WebAssembly as base64. */
async function compileAssembly(name) {
  mkdirSync(KERNELS_FOLDER, { recursive: true });
  const flags = ["-O3", "--enable", "simd", "--runtime", "stub", "--noAssert", "--importMemory"];
  const { error, stderr } = await assemblyScript.main([
    `assembly/${name}.ts`,
    "-o",
    `${KERNELS_FOLDER}/${name}.wasm`,
    ...flags,
  ]);
  if (error) throw new Error(stderr.toString());
  const base64 = readFileSync(`${KERNELS_FOLDER}/${name}.wasm`).toString("base64");
  writeFileSync(`${KERNELS_FOLDER}/${name}.ts`, `export const ${name.toUpperCase()}_BASE64: string = "${base64}";\n`);
}
