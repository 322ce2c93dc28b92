import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { unbatched } from "../../src/common/batches.js";
import { decodeGeodyn } from "../../src/formats/geodyn/decode.js";
import { detectGeodyn } from "../../src/formats/geodyn/detect.js";
import { encodeGeodyn } from "../../src/formats/geodyn/encode.js";
import { collect, makePass, sourceOf, streamOf, strictLog } from "../support/passes.js";
import { scratchFolder } from "../support/scratch.js";
import { peer, shared } from "../support/shared.js";

const SAMPLE_FORMS = ["vbs", "raw-ibm", "raw-be", "raw-le", "fortran-be", "fortran-le"];
const sample = (name) => readFileSync(shared(`data/simulated-black-sea/${name}`));
const decode = (bytes) =>
  collect(unbatched(decodeGeodyn(sourceOf(bytes, [5000, 77]), detectGeodyn(bytes.subarray(0, 65536)), strictLog())));
const encode = async (passes, form) => Buffer.concat(await collect(encodeGeodyn(streamOf(passes), form)));

test.each(SAMPLE_FORMS)("first5.%s is recognised, decodes to first5.csv and is written back whole", async (form) => {
  const bytes = sample(`first5.${form}`);
  expect(detectGeodyn(bytes)).toBe(form);
  const pieces = await decode(bytes);
  const lines = sample("first5.csv").toString().trim().split("\n").slice(1);
  const rows = pieces.flatMap((piece) => Array.from(piece.timeSeconds, (_, row) => ({ piece, row })));
  expect(rows).toHaveLength(lines.length);
  for (const [index, { piece, row }] of rows.entries()) {
    const [satellite, revolution, day, longitude, latitude, height, sigma] = lines[index].split(",").map(Number);
    expect([piece.mission, piece.number]).toEqual([{ 7502701: "geos-3", 7806401: "seasat" }[satellite], revolution]);
    expect(piece.timeSeconds[row] / 86400 + 40587).toBeCloseTo(day, 8);
    expect([piece.longitudeDegrees[row], piece.latitudeDegrees[row]]).toEqual([longitude, latitude]);
    expect(piece.heightMetres[row]).toBe(height);
    expect(piece.sigmaMetres[row]).toBeCloseTo(sigma, 6);
  }
  expect((await encode(pieces)).equals(bytes)).toBe(true);
});

test.each([
  ["raw-ibm", "vbs"],
  ["raw-be", "fortran-le"],
  ["fortran-le", "fortran-be"],
  ["fortran-be", "raw-le"],
])("first5.%s converts to the bytes of first5.%s", async (from, to) => {
  expect((await encode(await decode(sample(`first5.${from}`)), to)).equals(sample(`first5.${to}`))).toBe(true);
});

test("archive.vbs has 9,655 records in 142 revolutions, and is written back whole", async () => {
  const bytes = sample("archive.vbs");
  const pieces = await decode(bytes);
  expect(pieces.reduce((sum, piece) => sum + piece.timeSeconds.length, 0)).toBe(9655);
  expect(new Set(pieces.map((piece) => `${piece.mission}/${piece.number}`)).size).toBe(142);
  expect((await encode(pieces)).equals(bytes)).toBe(true);
});

const READER = `program reader
  character(len=500) :: path, order
  integer(4) :: satellite, skipped(2), day, latitude, longitude, corrections(5), elevation, revolution
  integer(2) :: kinds(2)
  real(8) :: fraction, range
  real(4) :: sigma
  call get_command_argument(1, path)
  call get_command_argument(2, order)
  open(10, file=path, form='unformatted', status='old', convert=order)
  do
    read(10, end=9) satellite, kinds, skipped, day, fraction, range, latitude, longitude, sigma, &
      corrections, elevation, revolution
    print '(7I12,2F14.9)', satellite, kinds(1), day, latitude, longitude, elevation, revolution, fraction, sigma
  end do
9 end program
`;

test("gfortran reads the Fortran forms that we write", async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "reader.f90"), READER);
  peer("gfortran", ["-o", "reader", "reader.f90"], { cwd: folder });
  const pass = makePass({ mission: "seasat", number: 77, count: 2, start: 21600, sigma: 0.125, height: () => -28.5 });
  for (const [form, order] of Object.entries({ "fortran-be": "big_endian", "fortran-le": "little_endian" })) {
    writeFileSync(join(folder, form), await encode([pass], form));
    const lines = peer(join(folder, "reader"), [form, order], { cwd: folder }).trim().split("\n");
    expect(lines.map((line) => line.trim().split(/ +/).map(Number))).toEqual([
      [7806401, 43, 40587, 42e6, 30e6, -28500, 77, 0.25, 0.125],
      [7806401, 43, 40587, 45e6, 33e6, -28500, 77, 0.250011574, 0.125],
    ]);
  }
});
