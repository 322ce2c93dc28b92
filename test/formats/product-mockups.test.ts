/* Each product is built from the names in its documents, with water, land, a fill and a bad flag in it. */

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DataError } from "../../src/common/errors.js";
import { NotAltimetry } from "../../src/formats/decoding/source.js";
import { encodeNetcdf } from "../../src/formats/netcdf/write.js";
import { tideShiftMetres } from "../../src/geodesy/tides.js";
import { passLabel } from "../../src/model/pass.js";
import { decoded, netcdfFile as file, readWhole } from "../support/products.js";

const START = Date.UTC(2016, 2, 1) / 1000;
const near = (values) => values.map((value) => expect.closeTo(value, 4));
const all = (value) => [value, value, value, value];
const since = (year, steps = [0, 1, 2, 3], ahead = 0) => ({
  values: steps.map((step) => START + step + ahead - Date.UTC(year, 0) / 1000),
  units: `seconds since ${year}-01-01 00:00:00.0`,
});
const named = (names, ...values) => Object.fromEntries(names.split(" ").map((name, index) => [name, values[index]]));
const within = (group, variables) =>
  Object.fromEntries(Object.entries(variables).map(([name, values]) => [`${group}/${name}`, values]));

// The four samples are good, on land, empty and flagged. They lie on the equator, where TOPEX heights are 0.7 m too high.
const gap = (value) => ({ values: [value, value, 2147483647, value], _FillValue: 2147483647 });
const fourth = (value = 1, otherwise = 0) => [otherwise, otherwise, otherwise, value];
const [CLASSES, TYPES] = [
  [0, 1, 0, 0],
  [0, 3, 0, 0],
];
const track = (names, time = since(2000)) => named(names, time, [50, 50.1, 50.2, 50.3], all(0));
/** They add up to −2.3 m, so that a range 100 m short of the altitude gives 102.3 m. */
const corrections = (names) => named(names, ...[-2, -0.3, -0.1, 0.07, 0.01, 0.02].map(all));
const [ALTITUDE, RANGE, OCOG] = [all(800_000), gap(799_900), gap(799_899)];
const ESA_TIDES = "solid_earth_tide_01 pole_tide_01 load_tide_sol2_01";
const JASON_TIDES = "solid_earth_tide pole_tide load_tide_sol2";
const S3_CORRECTIONS = corrections(
  `mod_dry_tropo_cor_meas_altitude_01 mod_wet_tropo_cor_meas_altitude_01 iono_cor_gim_01_ku ${ESA_TIDES}`,
);
const ESA_RECORDS = {
  ...track("time_01 lon_01 lat_01"),
  ...named("alt_01 range_ocean_01_ku ssha_01_ku mean_sea_surf_sol1_01", ALTITUDE, RANGE, gap(0.5), all(20)),
};
const SENTINEL_3 = { mission_name: "Sentinel 3B", cycle_number: 5, pass_number: 6 };
const GROUPED = within("data_01", {
  ...track("time longitude latitude"),
  ...named("altitude ku/range_ocean ku/ssha mean_sea_surface_cnescls", ALTITUDE, RANGE, gap(0.5), all(20)),
  surface_classification_flag: CLASSES,
});

const MOCKUPS = {
  "Sentinel-3 hydrology": {
    attributes: SENTINEL_3,
    variables: {
      ...track("time_01 lon_01 lat_01"),
      ...track("time_20_ku lon_20_ku lat_20_ku"),
      ...named("alt_20_ku range_water_20_ku range_ocog_20_ku", ALTITUDE, RANGE, OCOG),
      ...named("surf_class_20_ku range_water_qual_20_ku", [2, 1, 2, 2], fourth()),
      ...S3_CORRECTIONS,
    },
    right: { label: "sentinel-3b/5/6", height: 102.3, reason: "range flagged bad", inland: 102.3, ocog: 103.3 },
  },
  "Sentinel-3 with sea ice": {
    attributes: SENTINEL_3,
    variables: { ...ESA_RECORDS, surf_class_01: CLASSES, open_sea_ice_flag_01_ku: fourth(2, 5), ...S3_CORRECTIONS },
    right: { label: "sentinel-3b/5/6", height: 20.5, reason: "sea ice", inland: 102.3 },
  },
  "CryoSat-2 ocean": {
    attributes: { mission: "Cryosat", cycle_number: 9 },
    variables: {
      ...ESA_RECORDS,
      ...track("time_20_ku lon_20_ku lat_20_ku"),
      ...named("ssha_20_ku surf_type_01 qual_ssha_01_ku range_ocog_01_ku", gap(0.6), TYPES, fourth(), OCOG),
      ...corrections(`mod_dry_tropo_cor_01 mod_wet_tropo_cor_01 iono_cor_gim_01 ${ESA_TIDES}`),
    },
    right: {
      label: "cryosat-2/9/-1",
      height: 20.5,
      reason: "height flagged bad",
      inland: 102.3,
      ocog: 103.3,
      fast: 20.6,
    },
  },
  "CryoSat-2 ice": {
    attributes: { mission: "Cryosat", cycle_number: 9 },
    variables: {
      // TAI was 36 s ahead in 2016.
      ...track("time_20_ku lon_poca_20_ku lat_poca_20_ku", since(2000, undefined, 36)),
      ...named("height_1_20_ku height_3_20_ku surf_type_20_ku", gap(400), gap(401), TYPES),
      flag_prod_status_20_ku: fourth(16777216, 524288),
    },
    right: { label: "cryosat-2/9/-1", height: 400, reason: "height flagged bad", inland: 400, ocog: 401 },
  },
  "Envisat v3": {
    attributes: { title: "Envisat RA2/MWR Level 2 Geophysical Data Record", cycle_number: 80, pass_number: 3 },
    variables: {
      ...ESA_RECORDS,
      ...track("time_20 lon_20 lat_20"),
      ...named("alt_20 range_ocean_20_ku range_ice1_20_ku", ALTITUDE, gap(799_899.9), OCOG),
      ...named("surf_class_01 open_sea_ice_flag_01_ku", CLASSES, fourth()),
      ...corrections(`mod_dry_tropo_cor_01 mod_wet_tropo_cor_01 iono_cor_gim_01_ku ${ESA_TIDES}`),
    },
    right: { label: "envisat/80/3", height: 20.5, reason: "sea ice", inland: 102.3, ocog: 103.3, fast: 20.6 },
  },
  "ERS REAPER": {
    attributes: { mission: "E1", product: "E2_REAP_ERS_ALT_2__19970101T000000", cycle: 18 },
    variables: {
      ...track("time lon lat", since(1990)),
      ...named("alt ocean_range surface_type ice_flag", ALTITUDE, RANGE, TYPES, fourth()),
      ...corrections(`model_dry_tropo_corr model_wet_tropo_corr iono_corr_model ${JASON_TIDES}`),
      iono_corr_gps: all(Number.NaN),
    },
    right: { label: "ers-2/18/-1", height: 102.3, reason: "sea ice", inland: 102.3 },
  },
  "TOPEX GDR-F, a Poseidon pass": {
    attributes: { title: "TOPEX/POSEIDON GDR-F", cycle_number: 20, pass_number: 7 },
    variables: {
      ...track("time longitude latitude"),
      ...named("altitude range_ku_mgdr ssha_mgdr ssha", ALTITUDE, RANGE, gap(0.5), all(Number.NaN)),
      ...named("mean_sea_surface_dtu mean_sea_surface_cnescls", all(21), all(20)),
      ...named("surface_classification_flag ice_flag", CLASSES, fourth()),
      ...corrections(
        "model_dry_tropo_cor_measurement_altitude model_wet_tropo_cor_zero_altitude iono_cor_gim_ku " +
          "solid_earth_tide pole_tide load_tide_fes",
      ),
    },
    right: { label: "topex/20/7", height: 20.5, reason: "sea ice", inland: 102.3 },
  },
  "HY-2": {
    attributes: { Mission_Name: "HY-2A", Cycle_Number: 116, Pass_Number: 105 },
    variables: {
      ...track("time longitude latitude"),
      ...named("altitude range_ku ssha mean_sea_surface", ALTITUDE, RANGE, gap(0.5), all(20)),
      ...named("surface_type ice_flag", TYPES, fourth()),
      ...corrections(`model_dry_tropo_corr model_wet_tropo_corr iono_corr_alt_ku ${JASON_TIDES}`),
    },
    right: { label: "hy-2a/116/105", height: 19.8, reason: "sea ice", inland: 101.6 },
  },
  "SWOT nadir": {
    attributes: { mission_name: "SWOT", cycle_number: 2, pass_number: 4 },
    variables: { ...GROUPED, "data_01/rad_wet_tropo_cor_interp_qual": fourth(2, 1) },
    right: { label: "swot/2/4", height: 20.5, reason: "radiometer flagged bad" },
  },
  "Jason-3 in a manoeuvre": {
    attributes: { mission_name: "Jason-3", cycle_number: 2, pass_number: 4 },
    variables: { ...GROUPED, "data_01/orb_state_rest_flag": fourth(4, 3) },
    right: { label: "jason-3/2/4", height: 20.5, reason: "during a manoeuvre" },
  },
};
const bytesOf = (name, changes = {}, attributes = MOCKUPS[name].attributes) =>
  file({ ...MOCKUPS[name].variables, ...changes }, attributes);

test.each(Object.keys(MOCKUPS))("%s is read with no option, and with each that it supports", async (name) => {
  const { label, height, reason, inland, ocog, fast } = MOCKUPS[name].right;
  const { pieces, heights, rejected, column } = await decoded(bytesOf(name));
  expect(pieces.map(passLabel)).toEqual([label]);
  expect(pieces[0]).toMatchObject({ anomaly: false, tideSystem: "mean" });
  expect([heights, column("timeSeconds")]).toEqual([near([height]), [START]]);
  expect(rejected).toEqual({ "over land or ice": 1, "no height": 1, [reason]: 1 });
  for (const [options, right] of [
    [{ heights: "inland" }, inland],
    [{ retracker: "ocog" }, ocog],
    [{ highRate: true }, fast ?? height],
  ]) {
    const first = await decoded(bytesOf(name), options).then(
      ({ heights }) => heights[0],
      (error) => error,
    );
    expect(first).toEqual(right === undefined ? expect.any(DataError) : expect.closeTo(right, 4));
  }
});

describe("products of other shapes", () => {
  const beam = (name, height) =>
    within(name, {
      delta_time: { values: [0, 1, 2, 3], units: "seconds since 2018-01-01" },
      ...named("segment_lon segment_lat", all(30), [60, 60.001, 60.002, 60.003]),
      ...named("ht_water_surf err_ht_water_surf ice_flag rgt", height, all(0.05), fourth(), all(100)),
    });

  test("ATL13 gives a track for each beam, and a level surface lies level on a tide-free geoid", async () => {
    // Water on the mean-tide geoid stands (1 + k) W/g above the tide-free one, and ICESat-2 takes h W/g off it.
    const potential = 0.099 - 0.296 * 0.75;
    const height = (1.3 - 0.609) * potential;
    const heights = [height, height, 3.4028235e38, height];
    const { pieces, rejected } = await decoded(
      file({ ...beam("gt1l", heights), ...beam("gt2l"), ...beam("gt3r", heights), "orbit_info/cycle_number": [6] }),
    );
    expect(pieces).toMatchObject(
      ["gt1l", "gt3r"].map((beam) => ({ mission: "icesat-2", cycle: 6, number: 100, beam })),
    );
    const [{ heightMetres, tideSystem, timeSeconds, sigmaMetres }] = pieces;
    expect(heightMetres[0] + tideShiftMetres(tideSystem, "free", 60)).toBeCloseTo(0, 3);
    expect([timeSeconds[0], sigmaMetres[0]]).toEqual([Date.UTC(2018, 0) / 1000, 0.05]);
    expect(rejected).toEqual({ "no height": 2, ice: 2 });
  });

  test.each([false, true])("X-TRACK gives a pass for each cycle (cycles first: %s)", async (cyclesFirst) => {
    const table = cyclesFirst ? ["cycles_numbers", "points_numbers"] : ["points_numbers", "cycles_numbers"];
    const variable = (name, dimensions, values, attributes = {}) => ({
      name,
      dimensions,
      attributes,
      values: Float64Array.from(dimensions === table && !cyclesFirst ? [0, 2, 1, 3].map((at) => values[at]) : values),
    });
    const variables = [
      variable("lon", ["points_numbers"], [50, 50.1]),
      variable("lat", ["points_numbers"], [0, 0]),
      variable("mssh", ["points_numbers"], [10.7, 20.7]),
      variable("cycle", ["cycles_numbers"], [17, 18]),
      variable("time", table, [16000, 16000.00001, 16010, 16010.00001], {
        units: "days since 1950-1-1",
        calendar: "julian",
      }),
      variable("sla", table, [0.1, 0.2, 99.9999, 0.4], { _FillValue: 99.9999 }),
    ];
    const dimensions = { points_numbers: 2, cycles_numbers: 2 };
    const { pieces, heights } = await decoded(
      Buffer.concat([...encodeNetcdf({ dimensions, attributes: { Pass: "092" }, variables })]),
    );
    expect(pieces.map(passLabel)).toEqual(["x-track/17/92", "x-track/18/92"]);
    expect(heights).toEqual(near([10.1, 20.2, 20.4]));
    expect(pieces[0].timeSeconds[0]).toBe(Date.UTC(1993, 9, 22) / 1000);
    const joined = encodeNetcdf({ dimensions, attributes: { Mission: "ERS1+ERS2+ENV" }, variables });
    expect((await decoded(Buffer.concat([...joined]))).pieces[0].mission).toBe("ers1+ers2+env");
  });

  test("Cryo-TEMPO's inland heights are above what their description says", async () => {
    const tempo = (long_name) =>
      file(
        {
          ...track("time longitude latitude", { values: [0, 1, 2, 3], units: "UTC seconds since 00:00:00 1-Mar-2016" }),
          wsh: { ...gap(400), long_name },
          wsh_quality_flag: { values: [0, 1, 0, 2], flag_values: [0, 1, 2], flag_meanings: "good medium bad" },
        },
        { project: "ESA Cryo-TEMPO" },
      );
    const plain = await decoded(tempo("water surface height above the ellipsoid"));
    expect(plain).toMatchObject({ heights: [400, 400], warnings: [], pieces: [{ mission: "cryosat-2" }] });
    expect(plain.column("timeSeconds")).toEqual([START, START + 1]);
    expect((await decoded(tempo("height above the EGM2008 geoid"))).pieces[0].aboveGeoid).toBe(true);
    expect((await decoded(tempo("water surface height"))).warnings).toEqual([
      expect.stringMatching(/taken to be on WGS84/),
    ]);
  });

  test("a daily RADS file has its time twice, and a seasonal cycle that is no mean surface", async () => {
    const variables = {
      ...track("time_mjd lon lat", {
        values: [0, 1, 2, 3].map((step) => 57448 + step / 86400),
        units: "days since 1858-11-17",
      }),
      time_dtg: { values: [0, 1, 2, 3].map((step) => 20160301000000 + step), units: "yyyymmddhhmmss" },
      ...named("sla mss_annual", all(0.5), all(0.1)),
    };
    for (const change of [{}, { time_mjd: undefined }]) {
      for (const attributes of [{ title: "RADS 4 pass file" }, {}]) {
        const { column, heights } = await decoded(file({ ...variables, ...change }, attributes));
        expect([column("timeSeconds"), heights]).toEqual([near([0, 1, 2, 3].map((step) => START + step)), all(0.5)]);
      }
    }
  });

  test("a file with a product's names and another mission is not taken for it", async () => {
    const other = await decoded(bytesOf("Sentinel-3 with sea ice", {}, { mission_name: "Newsat" }));
    expect([other.pieces[0].tideSystem, other.warnings]).toEqual([undefined, [expect.stringMatching(/no ellipsoid/)]]);
    await expect(decoded(file({ ...track("time longitude latitude"), elevation: all(5) }))).rejects.toThrow(
      NotAltimetry,
    );
  });
});

describe("inland heights", () => {
  test("OCOG is used where it is the only retracker, and a flag for the sea's 1 Hz range spares a lake", async () => {
    const onlyOcog = bytesOf("Sentinel-3 hydrology", { range_water_20_ku: undefined });
    expect((await decoded(onlyOcog)).heights).toEqual(near([103.3, 103.3]));
    await expect(decoded(onlyOcog, { retracker: "ocean" })).rejects.toThrow(/--retracker ocean/);
    const unused = { range_water_qual_20_ku: { values: all(1), flag_meanings: "Yes No" } };
    expect((await decoded(bytesOf("Sentinel-3 hydrology", unused))).heights).toEqual(near([102.3, 102.3]));
  });

  test("a height can be a sum, with terms in their own units and at 1 Hz", async () => {
    const bytes = file({
      ...track("time lon lat", since(2000, [0, 0.25, 0.5, 1])),
      ...named("alt range-ku", ALTITUDE, RANGE),
      slow_time: since(2000, [0, 1]),
      dry: { values: [-2000, -2400], units: "mm" },
    });
    expect((await decoded(bytes, { columns: "height=alt - range-ku - dry" })).heights).toEqual(
      near([102, 102.1, 102.4]),
    );
    await expect(decoded(bytes, { columns: "height=alt-wet" })).rejects.toThrow(/no variable "wet"/);
  });

  test("a correction that is all fill is named", async () => {
    const bytes = bytesOf("HY-2", { solid_earth_tide: all(Number.NaN), ssha: all(Number.NaN) });
    expect((await readWhole(bytes, { heights: "inland" })).error.message).toMatch(/"solid_earth_tide" is empty/);
    expect((await readWhole(bytes)).error.message).not.toMatch(/--heights/);
  });

  const lake = { ssha_01_ku: all(Number.NaN), surf_class_01: all(2) };
  const adviceOf = async (...given) => {
    const { error, warnings } = await readWhole(...given);
    return error?.message ?? warnings.join();
  };

  test("a lost lake names the options that keep it, and they do", async () => {
    const bytes = bytesOf("Envisat v3", { ...lake, range_ice1_20_ku: all(799_899) });
    expect(await adviceOf(bytes)).toMatch(
      /gave 0, and would give 3 with --heights inland, or 4 with --retracker ocog$/,
    );
    expect(await adviceOf(bytes, { retracker: "ocog" })).toBe("");
    const masked = bytesOf("Envisat v3", { surf_class_01: all(1) });
    expect(await adviceOf(masked, { region: "49/51/-1/1" })).toMatch(/would give 3 with --ignore-flags$/);
  });

  test("a reduced file is advised the sum that its corrections allow", async () => {
    const bytes = bytesOf("Sentinel-3 with sea ice", { ...lake, iono_cor_gim_01_ku: undefined });
    const advice = await adviceOf(bytes);
    expect(advice).not.toMatch(/--heights|--retracker/);
    const [, columns] = /--columns (\S+) \(with no ionosphere\)/.exec(advice);
    expect((await decoded(bytes, { columns })).heights).toEqual(near([102.2, 102.2, 102.2]));
  });

  test("what is left out is counted within the chosen region and period", async () => {
    const bytes = bytesOf("HY-2");
    expect((await readWhole(bytes, { region: "49/50.15/-1/1" })).rejected).toEqual({
      "over land or ice": 1,
      "outside the region": 2,
    });
    expect((await readWhole(bytes, { until: "2016-03-01T00:00:00.5Z" })).rejected).toEqual({ "outside the period": 3 });
    expect((await readWhole(bytes, { mission: "saral" })).rejected).toEqual({ "another mission": 4 });
  });
});

describe("rules that netCDF shares with tables", () => {
  test("single-precision times are made distinct as a table's are, with a warning", async () => {
    const rows = [...Array(200).keys()];
    const seconds = rows.map((row) => Math.fround(5e8 + row));
    const [lon, lat] = [rows.map((row) => 50 + row / 64), rows.map((row) => 10 - row / 16)];
    const units = "seconds since 2000-01-01";
    const product = await decoded(file({ time: { values: seconds, units }, lon, lat, ssh: rows }));
    const text = rows.map((row) => `${seconds[row]},${lon[row]},${lat[row]},${row}\n`).join("");
    const table = await decoded(Buffer.from(`time [${units}],lon,lat,ssh\n${text}`));
    const times = product.column("timeSeconds");
    expect(times).toEqual(table.column("timeSeconds"));
    expect(times.every((time, row) => row === 0 || time > times[row - 1])).toBe(true);
    expect(product.warnings).toContainEqual(expect.stringMatching(/too coarse/));
  });

  test.each([-9999, 32767, 9.96921e36])("an undeclared %d is no value in any variable", async (fill) => {
    const variables = { ...track("time lon lat"), lat: [fill, 0, 0, 0], sla: [1, fill, 1, 1], mss: [2, 2, fill, 2] };
    expect(await decoded(file(variables))).toMatchObject({
      heights: [3],
      rejected: { "no position": 1, "no height": 2 },
    });
  });

  test("an epoch may stand in a description, and TAI in a long name", async () => {
    const first = async (time) =>
      (await decoded(file({ ...track("time lon lat", time), ssh: all(1) }))).column("timeSeconds")[0];
    expect(await first({ values: all(1), units: "d", long_name: "days since 2016-02-29 00:00:00" })).toBe(START);
    expect(await first({ ...since(2000, undefined, 36), long_name: "time in TAI" })).toBe(START);
  });
});

test("a product that lacks variables, or is cut or changed, gives finite samples or a DataError", () =>
  fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...Object.keys(MOCKUPS)),
      fc.array(fc.nat(), { maxLength: 3 }),
      fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 3 }),
      fc.option(fc.nat(), { freq: 2 }),
      fc.constantFrom({}, { heights: "inland" }, { retracker: "ocog" }, { highRate: true }),
      async (name, dropped, changes, cut, options) => {
        const names = Object.keys(MOCKUPS[name].variables);
        const bytes = bytesOf(name, Object.fromEntries(dropped.map((at) => [names[at % names.length], undefined])));
        for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
        const outcome = await decoded(bytes.subarray(0, cut === null ? undefined : cut % bytes.length), options).catch(
          (error) => error,
        );
        if (outcome instanceof Error) expect(outcome).toBeInstanceOf(DataError);
        else expect([...outcome.heights, ...outcome.column("timeSeconds")].every(Number.isFinite)).toBe(true);
      },
    ),
    { seed: 15, numRuns: 300 },
  ));
