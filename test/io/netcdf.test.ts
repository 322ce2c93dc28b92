import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import * as h5wasm from "h5wasm/node";
import { describe, expect, test } from "vitest";
import { DataError } from "../../src/common/errors.js";
import { readUnpacked } from "../../src/formats/netcdf/unpack.js";
import { encodeNetcdf } from "../../src/formats/netcdf/write.js";
import { openBytes, openFile } from "../../src/io/files/inputs.js";
import { withNetcdf } from "../../src/io/files/netcdf.js";
import { decoded } from "../support/products.js";
import { scratchFolder } from "../support/scratch.js";

await h5wasm.ready;
const folder = scratchFolder();
const ramp = (start, step) => Float64Array.from({ length: 40 }, (_, row) => start + row * step);
const VARIABLES = [
  { name: "time", values: ramp(0, 1), attributes: { units: "seconds since 2000-01-01" } },
  { name: "longitude", values: ramp(30, 0.03), attributes: { units: "degrees_east" } },
  { name: "latitude", values: ramp(42, 0.04), attributes: { units: "degrees_north" } },
  { name: "ssh", values: ramp(100, 1), attributes: { units: "m", scale_factor: 0.25 } },
];
const HEIGHTS = Array.from(ramp(25, 0.25));

function hdf5(name, fill, libver = "v108") {
  const file = new h5wasm.File(join(folder, name), "w", { libver });
  fill(file);
  file.close();
  return join(folder, name);
}

function track(file) {
  const group = file.create_group("data");
  for (const { name, values, attributes } of VARIABLES) {
    const dataset = group.create_dataset({ name, data: values, chunks: [16], compression: "gzip" });
    for (const [key, value] of Object.entries(attributes)) dataset.create_attribute(key, value);
    if (name === "time") dataset.make_scale("time");
    else dataset.attach_scale(0, "/data/time");
  }
}

const path = hdf5("track.nc", track);
const FORMS = {
  classic: Buffer.concat([
    ...encodeNetcdf({
      dimensions: { time: 40 },
      attributes: {},
      variables: VARIABLES.map((variable) => ({ ...variable, dimensions: ["time"] })),
    }),
  ]),
  "netCDF-4": readFileSync(path),
  "HDF5 without checksums": readFileSync(hdf5("old.nc", track, ["earliest", "v108"])),
};

test("variables in groups are named by their paths, and read in slices", async () => {
  await withNetcdf(await openFile(path), ({ variables }) => {
    const ssh = variables.get("data/ssh");
    expect(ssh).toMatchObject({ type: "double", shape: [40], dimensions: ["data/time"] });
    expect({ ...ssh.attributes }).toEqual({ units: "m", scale_factor: 0.25 });
    expect([...ssh.read(15, 3)]).toEqual([115, 116, 117]);
    expect(() => ssh.read(39, 2)).toThrow(RangeError);
  });
});

test("two files can be open at once", async () => {
  const other = hdf5("other.nc", (file) => file.create_dataset({ name: "x", data: BigInt64Array.of(-5n) }));
  await withNetcdf(await openFile(path), async (outer) => {
    await withNetcdf(await openFile(other), ({ variables }) => expect([...variables.get("x").read()]).toEqual([-5]));
    expect(outer.variables.get("data/ssh").read()[0]).toBe(100);
  });
});

test("a link to another file is not followed", async () => {
  const linked = hdf5("linked.nc", (file) => file.create_external_link(path, "/data", "data"));
  await expect(decoded(linked)).rejects.toThrow(DataError);
});

test.each([
  ["default fills", Int16Array.of(-32767, 5), {}, [Number.NaN, 5]],
  ["no default fill for bytes", Int8Array.of(-127, 5), {}, [-127, 5]],
  ["a stated fill in place of the default", Int16Array.of(-32767, 9), { _FillValue: 9 }, [-32767, Number.NaN]],
  ["unsigned values and their fill", Int8Array.of(-2, -1), { _Unsigned: "true", _FillValue: -1 }, [254, Number.NaN]],
  ["a double's missing value in floats", Float32Array.of(-99.9, 1), { missing_value: -99.9 }, [Number.NaN, 1]],
  ["scale and offset in float64", Int32Array.of(1), { scale_factor: 1e-4, add_offset: 1.3e6 }, [1300000.0001]],
])("unpacking honours %s", async (_, data, attributes, expected) => {
  const packed = hdf5("packed.nc", (file) => {
    const dataset = file.create_dataset({ name: "x", data });
    for (const [key, value] of Object.entries(attributes)) dataset.create_attribute(key, value);
  });
  expect(await withNetcdf(await openFile(packed), ({ variables }) => [...readUnpacked(variables.get("x"))])).toEqual(
    expected,
  );
});

test("bytes that are not netCDF are refused by name", async () => {
  await expect(withNetcdf(await openBytes("notes", ["hello"]), () => {})).rejects.toThrow(
    "notes: byte 0: is not a netCDF file",
  );
});

test("a heap with an empty entry is refused, where the library would loop", async () => {
  const bytes = Buffer.from(FORMS["netCDF-4"]);
  const heap = bytes.indexOf("GCOL");
  await expect(decoded(bytes.fill(0, heap + 16, heap + 32))).rejects.toThrow(/heap's sizes/);
});

describe.each(Object.entries(FORMS))("%s", (_, bytes) => {
  test("reads alike from a file, a stream and gzip", async () => {
    writeFileSync(join(folder, "plain"), bytes);
    writeFileSync(join(folder, "zipped"), gzipSync(bytes));
    for (const input of [bytes, join(folder, "plain"), join(folder, "zipped")])
      expect((await decoded(input)).heights).toEqual(HEIGHTS);
  });

  test("is refused wherever it is cut", async () => {
    const cut = fc.asyncProperty(fc.integer({ min: 8, max: bytes.length - 1 }), async (length) => {
      await expect(decoded(bytes.subarray(0, length))).rejects.toThrow(/^made.nc: .*cut short or damaged/);
    });
    await fc.assert(cut, { seed: 1, numRuns: 25 });
  });

  test("with changed bytes gives samples or a short DataError, and leaves the next file unharmed", async () => {
    const places = [...bytes.keys()].filter((place) => bytes.subarray(Math.max(0, place - 4), place + 4).some(Boolean));
    const changes = fc.array(fc.tuple(fc.nat(places.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 });
    const damaged = fc.asyncProperty(fc.noBias(changes), async (edits) => {
      const copy = Buffer.from(bytes);
      for (const [place, value] of edits) copy[places[place]] = value;
      const result = await decoded(copy).catch((error) => error);
      if (result instanceof DataError) expect(result.message).toMatch(/^made.nc: .{1,300}$/);
      else expect(result.heights.every(Number.isFinite)).toBe(true);
    });
    await fc.assert(damaged, { seed: 2, numRuns: 80 });
    expect((await decoded(bytes)).heights).toEqual(HEIGHTS);
  });
});
