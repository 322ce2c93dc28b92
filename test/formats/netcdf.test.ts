import fc from "fast-check";
import { expect, test } from "vitest";
import { DataError, UsageError } from "../../src/common/errors.js";
import { openNetcdfGrid } from "../../src/formats/grids/netcdf.js";
import { encodeGridNetcdf } from "../../src/formats/netcdf/grid.js";
import { openNetcdf } from "../../src/formats/netcdf/read.js";
import { encodeNetcdf } from "../../src/formats/netcdf/write.js";
import { gridInMemory } from "../../src/io/grids/grids.js";
import { gridLayout } from "../../src/model/grid.js";
import { openBytes as open, writtenGrid } from "../support/netcdf.js";

const grid = {
  layout: gridLayout({ west: -0.5, east: 0.5, south: -16, north: -15.5 }, 0.5),
  values: Float64Array.of(3800.00001, 2, Number.NaN, 4, 5, -6),
  errors: Float64Array.of(0.1, 0.2, Number.NaN, 0.4, 0.5, 0.6),
};
const settings = { reference: "modèle", spacing: 0.5 };
const encode = (value = grid) => Buffer.concat([...encodeGridNetcdf(value, "geoid", settings)]);

test("a grid comes back exactly, with its errors, mask and settings", () => {
  expect(writtenGrid(encode())).toEqual(grid);
  expect(openNetcdfGrid("grid.nc", open(encode())).settings).toEqual(settings);
});

test("a grid without errors has no error variable, and one that is all masked has no range", () => {
  const { variables } = open(encode({ layout: grid.layout, values: new Float64Array(6).fill(Number.NaN) }));
  expect([...variables.keys()]).toEqual(["lon", "lat", "crs", "geoid"]);
  expect(variables.get("geoid").attributes).not.toHaveProperty("actual_range");
});

test("the bits of a NaN do not change the file", () => {
  const values = grid.values.slice();
  new BigUint64Array(values.buffer)[2] = 0xfff8000000000001n;
  expect(encode({ ...grid, values })).toEqual(encode());
});

test("a slice reads only its own bytes", () => {
  const bytes = encode();
  const lengths = [];
  const read = (offset, length) => {
    lengths.push(length);
    return bytes.subarray(offset, offset + length);
  };
  const geoid = openNetcdf({ name: "grid.nc", size: bytes.length, read }).variables.get("geoid");
  lengths.length = 0;
  expect([...geoid.read(1, 1)]).toEqual([4, 5, -6]);
  expect(lengths).toEqual([24]);
  expect(() => geoid.read(1, 2)).toThrow(RangeError);
});

test("a variable of many megabytes comes back whole", () => {
  const values = Float64Array.from({ length: 300_001 }, (_, index) => index);
  const variables = [{ name: "v", dimensions: ["n"], attributes: {}, values }];
  const bytes = Buffer.concat([...encodeNetcdf({ dimensions: { n: values.length }, attributes: {}, variables })]);
  const read = open(bytes).variables.get("v").read();
  expect(Buffer.from(read.buffer).equals(Buffer.from(values.buffer))).toBe(true);
});

test("a file cut at any byte is refused", () => {
  const bytes = encode();
  for (let length = 0; length < bytes.length; length++)
    expect(() => open(bytes.subarray(0, length))).toThrow(DataError);
});

test("a damaged byte gives a refusal or a grid no larger than the file", () => {
  const property = fc.property(fc.nat(encode().length - 1), fc.nat(255), (offset, byte) => {
    const bytes = encode().fill(byte, offset, offset + 1);
    try {
      return gridInMemory(openNetcdfGrid("grid.nc", open(bytes))).values.length < bytes.length;
    } catch (error) {
      return error instanceof DataError || error instanceof UsageError;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
