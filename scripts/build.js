// Builds dist/ from proto/, assembly/ and src/.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { promisify } from "node:util";
import assemblyScript from "assemblyscript/asc";
import { pbjs, pbts } from "protobufjs-cli";

const MESSAGES = "src/formats/protobuf/generated";
const KERNEL = "src/numerics/generated";

rmSync("dist", { recursive: true, force: true });
await generateMessages();
for (const name of ["kernel", "checksum", "lattice", "legendre"]) await compileAssembly(name);
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
await import("./bundle.js");
await import("./egm96.js");
await import("./plot-assets.js");
await import("./bytecode.js");

async function generateMessages() {
  const built = MESSAGES.replace("src", "dist");
  for (const folder of [MESSAGES, built]) mkdirSync(folder, { recursive: true });
  // Packed doubles and bytes are the same on the wire. As bytes, a column moves in one copy, not value by value.
  // So is a message within another, which lets a profile go through encodePass and decodePass.
  const schema = readFileSync("proto/altistream.proto", "utf8").replace(/repeated double|Pass(?= profile)/g, "bytes");
  writeFileSync(`${MESSAGES}/messages.proto`, schema);
  const leftOut = ["create", "verify", "convert", "delimited", "typeurl", "service"].map((part) => `--no-${part}`);
  const flags = ["--target", "static-module", "--wrap", "esm", "--root", "altistream", ...leftOut];
  const code = await promisify(pbjs.main)([...flags, `${MESSAGES}/messages.proto`]);
  for (const folder of [MESSAGES, built]) writeFileSync(`${folder}/messages.js`, code);
  const types = await promisify(pbts.main)([`${MESSAGES}/messages.js`]);
  for (const folder of [MESSAGES, built]) writeFileSync(`${folder}/messages.d.ts`, types);
}

async function compileAssembly(name) {
  mkdirSync(KERNEL, { recursive: true });
  const flags = ["-O3", "--enable", "simd", "--runtime", "stub", "--noAssert", "--importMemory"];
  const { error, stderr } = await assemblyScript.main([
    `assembly/${name}.ts`,
    "-o",
    `${KERNEL}/${name}.wasm`,
    ...flags,
  ]);
  if (error) throw new Error(stderr.toString());
  const base64 = readFileSync(`${KERNEL}/${name}.wasm`).toString("base64");
  writeFileSync(`${KERNEL}/${name}.ts`, `export const ${name.toUpperCase()}_BASE64: string = "${base64}";\n`);
}
