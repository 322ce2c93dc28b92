// Loaded with --import. FAULT=kill:N or full:N strikes at the Nth call that changes the disk; count:0 prints how many there are.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";

const [kind, when] = process.env.FAULT.split(":");
const { writeSync } = fs;
let calls = 0;
for (const name of ["mkdirSync", "openSync", "writeSync", "fsyncSync", "renameSync", "rmSync"]) {
  const real = fs[name];
  fs[name] = (...given) => {
    const harmless = (name === "openSync" && given[1] !== "wx") || (name === "writeSync" && given[0] <= 2);
    if (harmless || ++calls !== Number(when)) return real(...given);
    if (name === "writeSync") real(given[0], given[1].subarray(0, given[1].length >> 1));
    if (kind === "kill") process.kill(process.pid, "SIGKILL");
    throw Object.assign(new Error("no space left on device"), { code: "ENOSPC" });
  };
}
syncBuiltinESMExports();
if (kind === "count") process.on("exit", () => writeSync(1, String(calls)));
