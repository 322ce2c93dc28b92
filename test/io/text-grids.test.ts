import { buffer } from "node:stream/consumers";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { convertFile } from "../../src/api/convert.js";
import { DataError, UsageError } from "../../src/common/errors.js";
import { Tally } from "../../src/common/tally.js";
import { coalesced } from "../../src/io/files/content.js";
import { gridInMemory, loadGrid, openGrid } from "../../src/io/grids/grids.js";
import { loadReference } from "../../src/io/grids/reference.js";
import { loadCovariance } from "../../src/io/loaders/results.js";
import { netcdfGrid, saved, steps } from "../support/grids.js";

// Three columns at 30, 30.5 and 31° E, and two rows at 1 and 0.75° S. The middle of the southern row is missing.
const LAYOUT = {
  westDegrees: 30,
  southDegrees: -1,
  longitudeStepDegrees: 0.5,
  latitudeStepDegrees: 0.25,
  columns: 3,
  rows: 2,
};
const VALUES = Float64Array.of(4.25, Number.NaN, 6.25, 1.25, 2.25, 3.25);
const nodes = (fill, line) =>
  [3, 4, 5, 0, 1, 2]
    .map((node) => `${line(30 + (node % 3) / 2, node < 3 ? -1 : -0.75, (VALUES[node] || fill).toFixed(2), node)}\n`)
    .join("");
const isg = (fields, body = "1.25 2.25 3.25\n4.25 -88.00 6.25\n") =>
  `Cite as: someone\nbegin_of_head ===\n${fields.replaceAll("; ", "\n")}\nnodata = -88.0\nend_of_head ===\n${body}`;
const STEPS = "delta lat = 0.25; delta lon = 0.5; nrows = 2; ncols = 3";
const CELLS = `lat min = -1.125; lat max = -0.625; lon min = 29.75; lon max = 31.25; ${STEPS}`;
const gdf = (names, units, line) =>
  `tide_system zero_tide\nrefsysname GRS80\nnumber_of_gridpoints 6\ngapvalue 77.0\n\n${names}\n${units}\nend_of_head ==\n${nodes(77, line)}`;

const FILES = {
  gdf: gdf("longitude latitude geoid", "[deg.] [deg.] [meter]", (x, y, z) => `${x} ${y} ${z}`),
  "gdf with heights": gdf(
    "longitude latitude h_over_geoid height_anomaly",
    "[deg.] [deg.] [meter] [meter]",
    (x, y, z) => `${x} ${y} 812.0 ${z}`,
  ),
  dat: `1 identifier (from input)\n2 longitude (from input) [degree]\n3 latitude (from input) [degree]\n4 h_over_ell (from input) [meter]\n-----\n5 geoid [meter] h + Topo\nend_of_head ==\n${nodes(Number.NaN, (x, y, z, id) => `P${id} ${x} ${y} 0.0 ${z}`)}`,
  "ISG 1 with cell bounds": isg(`units : meters; reference : GRS80; ${CELLS}; ISG format = 1.0`),
  "ISG after long prose": `${"Words about the model.\n".repeat(300)}${isg(CELLS)}`,
  "ISG 2 with node bounds in dms": isg(
    `coord units : dms; lat min = -1°00'00"; lat max = -0°45'00"; lon min = 30°00'00"; lon max = 31°00'00"; delta lat = 0°15'00"; delta lon = 0°30'00"; nrows = 2; ncols = 3`,
  ),
  "sparse ISG": isg(
    "data format : sparse; data ordering : lat, lon, N; delta lat = ---; nrows = 6; ISG format = 2.0",
    nodes(-88, (x, y, z) => `${y} ${x} ${z}`),
  ),
  gri: "-1.0 -0.75 30.0 31.0 0.25 0.5\n\n1.25 2.25\n3.25 4.25 9999.00\n6.25\n",
  "CSV with a row of units": `lon,lat,n\ndegrees_east,degrees_north,cm\n${nodes(Number.NaN, (x, y, z) => `${x},${y},${100 * z}`)}`,
};

async function converted(text, to, tally = new Tally()) {
  let bytes = Buffer.alloc(0);
  await convertFile(saved(text), { to }, tally, async (content) => {
    bytes = await buffer(coalesced(content));
  });
  return bytes;
}

async function described(bytes) {
  const grid = await openGrid(saved(bytes), new Tally());
  grid.close();
  return grid;
}

describe.each(Object.entries(FILES))("%s", (name, text) => {
  test("is read", async () => {
    const tally = new Tally();
    expect(await loadGrid(saved(text), undefined, tally)).toEqual({ layout: LAYOUT, values: VALUES });
    expect(tally.warnings).toEqual([]);
  });

  test("cut or changed, gives a clear error or a grid", async () => {
    const clear = (error) => {
      expect(error instanceof DataError || error instanceof UsageError, error.stack).toBe(true);
    };
    const change = fc.tuple(fc.nat(Math.min(text.length, 400) - 1), fc.constantFrom(..."09-.e \n:=[°x", "", "1e9"));
    await fc.assert(
      fc.asyncProperty(change, async ([fromEnd, put]) => {
        const at = text.length - 1 - fromEnd;
        await loadGrid(saved(text.slice(0, at) + put + text.slice(at + 1))).catch(clear);
        const cut = await loadGrid(saved(text.slice(0, at))).catch(clear);
        // The others state no count, so they may be cut between lines.
        if (cut && /gdf|ISG|gri/.test(name)) expect(cut.values).toEqual(VALUES);
      }),
      { seed: 15, numRuns: 60 },
    );
  });
});

test("a step that was rounded to four decimals stands for whole minutes", async () => {
  const bounds =
    "lat min = 40; lat max = 40.0333333; lon min = 0; lon max = 10; delta lat = 0.0167; delta lon = 0.0167";
  const { layout } = await loadGrid(saved(isg(`${bounds}; nrows = 2; ncols = 600`, "1.0 ".repeat(1200))));
  expect([layout.westDegrees, layout.longitudeStepDegrees]).toEqual([1 / 120, 1 / 60]);
});

test.each([
  [isg(`coord type : projected; ${CELLS}`), /projected/],
  [isg(CELLS.replace("nrows = 2", "nrows = 5")), /do not give the 5 nodes of nrows/],
  [`${FILES.gri}7.25\n`, /line 6: has more values than the header's 3 × 2/],
  ["6000000 6100000 400000 500000 50000 50000\n1 32\n", /not degrees/],
])("a header that does not fit is refused (%#)", async (text, message) => {
  await expect(loadGrid(saved(text))).rejects.toThrow(message);
});

test("units, ellipsoid and tide system pass from ICGEM through ISG to netCDF", async () => {
  const asIsg = await converted(FILES.gdf, "isg");
  for (const bytes of [FILES.gdf, asIsg, await converted(asIsg, "netcdf")]) {
    expect(await described(bytes)).toMatchObject({
      ellipsoid: "grs80",
      tideSystem: "zero",
      units: expect.stringMatching(/^m/),
    });
    expect(await loadGrid(saved(bytes))).toEqual({ layout: LAYOUT, values: VALUES });
  }
  expect(await loadGrid(saved(await converted(asIsg, "gri")))).toEqual({ layout: LAYOUT, values: VALUES });
});

describe("impossible values", () => {
  const holed = (fill, level) =>
    saved(netcdfGrid(steps(30, 35, 1), steps(40, 45, 1), (x, y) => (y === 41 && x < 32 ? fill : level + x - 30)));

  test.each([-9999, 9999, 999, -999.9, 99999, 1e20, -32768, -3.4e38])(
    "%d is masked, and counted once",
    async (fill) => {
      const tally = new Tally();
      const grid = await openGrid(holed(fill, 20), tally);
      expect(grid.node(0, 1)).toBeNaN();
      expect(gridInMemory(grid).values.filter(Number.isNaN)).toHaveLength(2);
      grid.close();
      expect(tally.counts).toEqual({ impossibleNodes: 2 });
      expect(tally.warnings).toEqual([
        expect.stringContaining(`masked 2 nodes with an impossible value, such as ${fill}`),
      ]);
    },
  );

  test.each([
    [999, 990],
    [-9999, -9900],
    [-5000, 20],
  ])("%d among values near %d is kept when the use is not known", async (value, level) => {
    expect((await loadGrid(holed(value, level))).values[6]).toBe(value);
  });

  test("a reference cannot be 5 km deep", async () => {
    const tally = new Tally();
    const { geoidAt } = await loadReference({ reference: holed(-5000, 20), referenceEllipsoid: "wgs84" }, tally);
    expect([geoidAt(30, 41), geoidAt(33, 41)]).toEqual([Number.NaN, 23]);
    expect(tally.counts.impossibleNodes).toBe(2);
  });
});

test("a reference's ellipsoid is stated, or assumed with a warning, or refused", async () => {
  const [reference, assumed, stated] = [saved(FILES.gri), new Tally(), new Tally()];
  expect((await loadReference({ reference }, assumed)).geoidAt(30, -1)).toBe(4.25);
  expect(assumed.warnings).toEqual([expect.stringMatching(/WGS84 is assumed.*--reference-ellipsoid/)]);
  const topex = await loadReference({ reference, referenceEllipsoid: "topex" }, stated);
  expect(topex.geoidAt(30, -1)).toBeCloseTo(4.25 - 0.7, 4);
  expect(stated.warnings).toEqual([]);
  const bessel = saved(isg(`ref ellipsoid : Bessel 1841; ${CELLS}`));
  await expect(loadReference({ reference: bessel }, stated)).rejects.toThrow(/above the ellipsoid "Bessel 1841"/);
  await expect(loadReference({ reference: "egm96", referenceEllipsoid: "topex" }, stated)).rejects.toThrow(UsageError);
});

describe("a covariance table", () => {
  const ROWS = "0,4,2,50\n0.5,2,1,20\n1,1,0.5,5\n";

  test("of four columns is no grid", async () => {
    expect(String(await converted(`distance,cnn,cng,cgg\n${ROWS}`, "csv"))).toMatch(/^distance,cnn.*\n0,4,2,50,/);
  });

  test.each([
    ["distance,cnn,cng,cgg\ndeg,m^2,m*mGal,mGal^2", 4],
    ["distance,cnn,cng,cgg\n[°],[cm²],[m mGal],[mGal²]", 4e-4],
    ["distance (deg),cnn (cm2),cng,cgg", 4e-4],
  ])("may state its units (%#)", async (head, variance) => {
    expect((await loadCovariance(saved(`${head}\n${ROWS}`))).table.geoid[0]).toBe(variance);
  });

  test("in unknown units is refused", async () => {
    const path = saved(`distance,cnn,cng,cgg\nmiles,m2,m mGal,mGal2\n${ROWS}`);
    await expect(loadCovariance(path)).rejects.toThrow(/line 2: distance is in "miles"/);
  });
});
