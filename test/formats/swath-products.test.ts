import { expect, test } from "vitest";
import { reasonsToPassOver } from "../../src/io/passes/product-files.js";
import { decoded, netcdfFile, readWhole } from "../support/products.js";

const FILL = 2_147_483_647;

/** A Basic file that goes north along 35° E, with lines 0.02° apart. `changes` are functions of the line and the pixel. */
function granule(changes = {}, { lines = 4, width = 69, attributes = {} } = {}) {
  const byPixel = {
    longitude: (_, pixel) => 35 + (pixel - 34) / 40,
    latitude: (line) => 42 + line / 50,
    ssha_karin_2: () => 0.5,
    mean_sea_surface_cnescls: () => 20,
    height_cor_xover: (_, pixel) => (pixel - 34) / 100,
    height_cor_xover_qual: () => 0,
    ...changes,
  };
  const variables = {
    time: { values: Array.from({ length: lines }, (_, line) => 7.6e8 + 0.3 * line), units: "seconds since 2000-01-01" },
  };
  for (const [name, valueAt] of Object.entries(byPixel)) {
    if (!valueAt) continue;
    const values = Array.from({ length: lines }, (_, line) =>
      Array.from({ length: width }, (_, pixel) => valueAt(line, pixel)),
    );
    variables[name] = { values, _FillValue: FILL };
  }
  return netcdfFile(variables, { platform: "SWOT", cycle_number: 3, pass_number: 27, ...attributes });
}

test("a Basic file is one calibrated swath of the pixels 10 to 60 km from the track", async () => {
  const { passes, rejected, warnings } = await readWhole(granule());
  expect([passes.length, rejected, warnings]).toEqual([1, {}, []]);
  const [pass] = passes;
  expect(pass).toMatchObject({ mission: "swot-karin", cycle: 3, number: 27, tideSystem: "mean" });
  expect([pass.rejection.length, pass.uncalibrated]).toEqual([4 * 52, undefined]);
  expect([0, 25, 26, 51].map((row) => pass.crossTrackMetres[row])).toEqual([-60_000, -10_000, 10_000, 60_000]);
  expect([pass.heightMetres[0], pass.heightMetres[51]]).toEqual([expect.closeTo(20.2, 9), expect.closeTo(20.8, 9)]);
  expect(new Set(pass.timeSeconds).size).toBe(4);
});

test.each([
  ["bad", { height_cor_xover_qual: (line) => (line === 3 ? 2 : 1) }],
  ["empty", { height_cor_xover: (line) => (line === 3 ? FILL : 0.1) }],
])(
  "a calibration that is %s on one line is left off them all, unless that line is not selected",
  async (_, changes) => {
    const [whole] = (await readWhole(granule(changes))).passes;
    expect([whole.uncalibrated, new Set(whole.heightMetres)]).toEqual([true, new Set([20.5])]);
    const [part] = (await readWhole(granule(changes), { region: "30/40/41/42.05" })).passes;
    expect([part.uncalibrated, part.heightMetres.includes(20.5)]).toEqual([undefined, false]);
  },
);

test("a file without the calibration is uncalibrated, and a sum that names it has it once", async () => {
  expect((await readWhole(granule({ height_cor_xover: undefined }))).passes[0].uncalibrated).toBe(true);
  const { heights } = await decoded(granule(), { columns: "height=ssha_karin_2+height_cor_xover" });
  expect(heights[0]).toBeCloseTo(0.2, 9);
});

test("flags leave out what is bad or degraded, and keep what is suspect", async () => {
  const at = (values) => (line, pixel) => (line === 0 && values[pixel]) || 0;
  const bytes = granule({
    ssha_karin_2_qual: at({
      4: 2 ** 31,
      5: 2 ** 30 + 2 ** 18,
      6: 2 ** 13 + 1,
      7: 2 ** 30 + 2 ** 15,
      8: 2 ** 30 + 2 ** 15,
    }),
    ancillary_surface_classification_flag: at({ 8: 2, 9: 1 }),
    rain_flag: at({ 10: 1, 11: 2, 12: 3 }),
    dynamic_ice_flag: at({ 13: 2, 14: 3 }),
  });
  expect((await decoded(bytes)).rejected).toEqual({
    "height flagged bad": 1,
    "height flagged degraded": 2,
    "over land or ice": 1,
    rain: 2,
    "sea ice": 1,
  });
  expect((await decoded(bytes, { ignoreFlags: true })).rejected).toEqual({});
});

test("inland heights need the Expert file's tides", async () => {
  const basic = { ssh_karin_2: () => 372, ssha_karin_2: () => FILL };
  const expert = granule({ ...basic, solid_earth_tide: () => 0.1, pole_tide: () => 0.01, load_tide_fes: () => 0.001 });
  expect((await decoded(expert, { heights: "inland" })).heights[0]).toBeCloseTo(372 - 0.111 - 0.3, 9);
  expect((await decoded(expert)).rejected).toEqual({ "no height in the product (--heights inland builds one)": 208 });
  await expect(decoded(granule(basic), { heights: "inland" })).rejects.toThrow(/solid_earth_tide.*use the Expert file/);
});

test("lines that were cut need their distances", async () => {
  const cut = granule({ cross_track_distance: (_, pixel) => 2000 * pixel + 300 }, { width: 8 });
  expect((await decoded(cut)).column("crossTrackMetres").slice(0, 4)).toEqual([10_300, 12_300, 14_300, 10_300]);
  await expect(decoded(granule({}, { width: 8 }))).rejects.toThrow(/made.nc: variables: the lines are cut to 8 of 69/);
});

test("a selection gives the same pixels as reading all, and counts the rest", async () => {
  const bytes = granule({}, { lines: 200 });
  // The region holds the two outermost columns of eleven lines, and not the ground track.
  const { passes, rejected } = await readWhole(bytes, { region: "35.71/36/43.99/44.21" });
  expect([passes[0].rejection.length, rejected]).toEqual([22, { "outside the region": 200 * 52 - 22 }]);
  const early = await readWhole(bytes, { until: "2024-01-31T07:06:41Z" });
  expect(early.rejected).toEqual({ "outside the period": 196 * 52 });
});

test("an impossible height names its line", async () => {
  const bytes = granule({ ssha_karin_2: (line) => (line === 2 ? 12_345 : 0) });
  await expect(decoded(bytes)).rejects.toThrow(/made.nc: line 3: the height is 12365 m/);
});

test("Level 3 is calibrated already, and is numbered by its name", async () => {
  const levelTwo = { ssha_karin_2: null, mean_sea_surface_cnescls: null, height_cor_xover: null };
  const bytes = granule(
    { ...levelTwo, ssha_unfiltered: () => 0.5, mss: () => 20, quality_flag: (line) => [0, 3, 25, 101][line] },
    { attributes: { cycle_number: "", pass_number: "" } },
  );
  const name = "SWOT_L3_LR_SSH_Expert_041_149_20251101T175404_20251101T184531_v3.0.nc";
  const { pieces, heights, rejected } = await decoded(bytes, {}, { name });
  expect([pieces[0].cycle, pieces[0].number, pieces[0].uncalibrated]).toEqual([41, 149, undefined]);
  expect([new Set(heights), rejected]).toEqual([new Set([20.5]), { "height flagged bad": 52, "over land or ice": 52 }]);
});

test("pixel clouds, rasters and unsmoothed files say what they are", async () => {
  await expect(decoded(netcdfFile({ "pixel_cloud/height": [1, 2] }))).rejects.toThrow(/is a SWOT pixel cloud.*LakeSP/);
  const raster = netcdfFile({ wse: [[1, 2]], wse_qual: [[0, 0]] });
  await expect(decoded(raster)).rejects.toThrow(/is a SWOT raster.*L2_LR_SSH/);
  const unsmoothed = granule({ ssha_karin_2: null, ssha_unedited: () => 0 }, { width: 519 });
  await expect(decoded(unsmoothed)).rejects.toThrow(/is an unsmoothed SWOT swath.*Basic or Expert/);
});

test("of one granule's files, only the latest Expert one is opened", () => {
  const files = ["Basic PGC0_01", "Expert PIC0_02", "Expert PGC0_01"].map((text) => ({
    path: `SWOT_L2_LR_SSH_${text.replace(" ", "_010_027_20240125T000000_20240125T005100_")}.nc`,
    foundInFolder: true,
  }));
  expect(reasonsToPassOver(files).map(Boolean)).toEqual([true, true, false]);
});
