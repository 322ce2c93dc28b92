import { chmodSync, existsSync, lstatSync, mkdirSync, readdirSync, statSync, symlinkSync, utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { writeFileWhole, writeFolderWhole } from "../../src/io/files/outputs.js";
import { processMark } from "../../src/io/files/processes.js";
import { workspace } from "../support/command.js";

function* failing() {
  yield "x".repeat(100_000);
  throw new Error("the source failed");
}

test("a file has its name only once it is whole", async () => {
  const { path, files } = workspace();
  function* content() {
    yield "x".repeat(100_000);
    yield String(existsSync(path("new/folder/file")));
  }
  await writeFileWhole(path("new/folder/file"), content());
  expect(files("new/folder")).toEqual({ file: `${"x".repeat(100_000)}false` });
});

test("a failure leaves earlier files as they were, and nothing new", async () => {
  const { path, write, files } = workspace();
  write("first", "earlier");
  for (const attempt of [
    () => writeFileWhole(path("first"), failing()),
    () => writeFileWhole(path("new/folder/file"), failing()),
    () => writeFolderWhole(path("."), { first: ["later"], second: failing() }),
    () => writeFolderWhole(path("new/folder"), { first: ["later"], second: failing() }),
  ]) {
    await expect(attempt()).rejects.toThrow("the source failed");
    expect(files(".")).toEqual({ first: "earlier" });
  }
});

test("a folder's results are replaced, stale ones go, and the user's files stay", async () => {
  const { path, write, files } = workspace();
  for (const name of ["result", "stale", "notes"]) write(name, "earlier");
  await writeFolderWhole(path("."), { result: ["later"], stale: undefined });
  expect(files(".")).toEqual({ result: "later", notes: "earlier" });
});

test("a private file stays private when it is replaced", async () => {
  const { path, write } = workspace();
  write("file", "earlier");
  chmodSync(path("file"), 0o600);
  await writeFileWhole(path("file"), ["later"]);
  await writeFolderWhole(path("."), { file: ["last"] });
  expect(statSync(path("file")).mode & 0o777).toBe(0o600);
});

test("a link is written through, whether or not its file exists yet", async () => {
  const { path, read } = workspace();
  symlinkSync("file", path("link"));
  for (const text of ["first", "second"]) {
    await writeFileWhole(path("link"), [text]);
    expect(String(read("file"))).toBe(text);
  }
  expect(lstatSync(path("link")).isSymbolicLink()).toBe(true);
});

test("a file and a folder are never put in each other's place", async () => {
  const { path, write } = workspace();
  write("file", "earlier");
  mkdirSync(path("folder"));
  await expect(writeFileWhole(path("folder"), ["x"])).rejects.toThrow(/folder: is a folder/);
  await expect(writeFileWhole(`${path("new")}/`, ["x"])).rejects.toThrow(/new\/: is a folder/);
  await expect(writeFolderWhole(path("file/below"), { a: ["x"] })).rejects.toThrow(/file is a file/);
  await expect(writeFolderWhole(path("."), { a: ["x"], folder: ["x"] })).rejects.toThrow(/folder: is a folder/);
  expect(readdirSync(path("."))).toEqual(["file", "folder"]);
});

test("a killed writer's part goes at the next write, and a living one's stays", async () => {
  const { path, write, leftovers } = workspace();
  const [pid, start, space] = processMark().split("-");
  const [dead, living] = [`${2 ** 30}-${start}-${space}`, `${pid}-${start}-${space}`];
  const kept = [`.out.${living}.00000001.part`, ".out.1-1-1.00000002.part", ".other.00000003.part"];
  const silent = ".out.1-1-1.00000004.part";
  for (const name of [...kept, silent]) write(name, "half");
  utimesSync(path(silent), 1e9, 1e9);
  for (const name of [`.out.${dead}.00000005.part/a`, "out/.out.00000006.part/a", `.file.${dead}.00000007.part`])
    write(name, "half");
  await writeFolderWhole(path("out"), { a: ["whole"] });
  await writeFileWhole(path("file"), ["whole"]);
  expect(leftovers().sort()).toEqual(kept.sort());
});
