import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeCovarianceCsv, encodeCovarianceCsv } from "../../src/formats/covariance/csv.js";
import { sourceOf } from "../support/passes.js";

const decode = (text, sizes) => decodeCovarianceCsv(sourceOf(text, sizes, "c.csv"));
const PLAIN = "distance,cnn,cng,cgg\n0,1.5,7.25,250.5\n0.25,1.25,4.5,90.5\n0.5,0.5,-0.25,-12.5\n";
const TABLE = {
  distanceDegrees: Float64Array.of(0, 0.25, 0.5),
  geoid: Float64Array.of(1.5, 1.25, 0.5),
  cross: Float64Array.of(7.25, 4.5, -0.25),
  gravity: Float64Array.of(250.5, 90.5, -12.5),
};

test("a covariance comes back to the last bit, also with more missions than rows", () => {
  const positive = fc.double({ min: 1e-300, max: 1e6, noNaN: true });
  const optional = fc.option(positive, { nil: undefined });
  const noise = fc.uniqueArray(
    fc.record({
      mission: fc.constantFrom("geos-3", "a,b", 'the "b"', "6", "é"),
      sigmaMetres: optional,
      scale: optional,
    }),
    { selector: ({ mission }) => mission },
  );
  return fc.assert(
    fc.asyncProperty(positive, noise, fc.integer({ min: 1, max: 99 }), async (factor, noise, size) => {
      const covariance = {
        table: { ...TABLE, cross: TABLE.cross.map((value) => value * factor) },
        noise,
        model: { geoidSigmaMetres: factor, gravitySigmaMilligals: 16, distanceDegrees: 0.38 },
        reference: "EGM2008, to degree 2190",
      };
      expect(await decode(encodeCovarianceCsv(covariance), [size])).toEqual(covariance);
    }),
    { seed: 1989, numRuns: 60 },
  );
});

test.each([
  ["only its four columns", PLAIN],
  ["no last line end", PLAIN.trimEnd()],
  ["a title, capitals and CRLF", `Black Sea\n${PLAIN.toUpperCase()}`.replaceAll("\n", "\r\n")],
  ["semicolons and decimal commas", PLAIN.replaceAll(",", ";").replaceAll(".", ",")],
  ["UTF-16", Buffer.from(`\uFEFF${PLAIN}`, "utf16le")],
  ["columns in another order", PLAIN.replace(/^([^,\n]+),(.+)$/gm, "$2,$1")],
])("a table with %s is read", async (_, text) => {
  expect(await decode(text)).toEqual({ table: TABLE, noise: [] });
});

const withNoise = (first, second) =>
  PLAIN.replace("cgg", "cgg,mission,noise").replace("250.5", `250.5,${first}`).replace("90.5", `90.5,${second}`);

test.each([
  ["no header", PLAIN.replace(/.*\n/, ""), /no header names distance/],
  ["two rows", PLAIN.replace(/0\.5,0.*\n/, ""), /3 rows or more/],
  ["an empty cell", PLAIN.replace("4.5", ""), /line 3: cng has no value/],
  ["a word", PLAIN.replace("4.5", "about 4"), /line 3: cng is "about 4"/],
  ["a cell too many", PLAIN.replace("4.5", "4,5"), /line 3: 5 cells under 4 names/],
  ["no row at zero", PLAIN.replace("\n0,", "\n0.1,"), /line 2: the first row must be at distance 0/],
  ["falling distances", PLAIN.replace("\n0.5,", "\n0.2,"), /line 4: the distances must rise/],
  ["a negative noise", withNoise("seasat,-1", ","), /line 2: noise is "-1"/],
  ["a noise for no mission", withNoise(",0.1", ","), /line 2: a noise is given for no mission/],
  ["a mission twice", withNoise("seasat,0.1", "Seasat,0.2"), /line 3: the mission "seasat" comes twice/],
  [
    "a cut in its last number",
    encodeCovarianceCsv({ table: TABLE, noise: [] }).replace(/2\.5,+\n$/, ""),
    /line 4: .*cut/,
  ],
])("a table with %s is refused", async (_, text, message) => {
  await expect(decode(text)).rejects.toThrow(new RegExp(`^c\\.csv: .*${message.source}`));
});
