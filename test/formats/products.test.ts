import { describe, expect, test } from "vitest";
import { missionInLabel } from "../../src/formats/decoding/missions.js";
import { NotAltimetry } from "../../src/formats/decoding/source.js";
import { UNNUMBERED } from "../../src/model/pass.js";
import { decoded, netcdfFile as file } from "../support/products.js";

const EPOCH_2000 = 946684800;
const SECONDS = { units: "seconds since 2000-01-01 00:00:00.0" };
const near = (values) => values.map((value) => expect.closeTo(value, 6));

// On the equator, TOPEX heights are 0.7 m too high.
const track = { time: { values: [0, 1, 2, 3], ...SECONDS }, lon: [50, 50.1, 50.2, 50.3], lat: [0, 0, 0, 0] };
const all = (value) => [value, value, value, value];

/** Sea, sea, a lake at 1,000 m that the agency left empty, and land. */
function jason(changes = {}, attributes = {}) {
  return file(
    {
      ...track,
      ssha: { values: [100, 200, 32767, 32767], scale_factor: 0.001, _FillValue: 32767, units: "m" },
      mean_sea_surface: all(20),
      surface_type: [0, 0, 1, 3],
      alt: { values: all(0), add_offset: 1_300_000 },
      range_ku: [1_299_982.9, 1_299_983, 1_299_002.3, 1_299_000],
      model_dry_tropo_corr: all(-2),
      model_wet_tropo_corr: all(-0.3),
      iono_corr_gim_ku: all(-0.1),
      solid_earth_tide: all(0.07),
      pole_tide: all(0.01),
      load_tide_sol2: all(0.02),
      ocean_tide_sol2: all(5),
      ...changes,
    },
    { mission_name: "OSTM/Jason-2", cycle_number: 7, pass_number: "092", ...attributes },
  );
}

describe("agency products", () => {
  test("a GDR gives anomaly plus mean surface on WGS84, named by its attributes", async () => {
    const { pieces, heights, column } = await decoded(jason());
    expect(pieces).toMatchObject([{ mission: "jason-2", cycle: 7, number: 92, anomaly: false }]);
    expect(heights).toEqual(near([19.4, 19.5]));
    expect(column("timeSeconds")).toEqual([EPOCH_2000, EPOCH_2000 + 1]);
    expect(column("sigmaMetres")).toEqual([Number.NaN, Number.NaN]);
  });

  test("an empty lake is counted under a reason that names the option", async () => {
    expect((await decoded(jason())).rejected).toEqual({
      "no height in the product (--heights inland builds one)": 1,
      "over land or ice": 1,
    });
  });

  test("inland heights take the models and the solid earth's tides, and no ocean tide", async () => {
    expect((await decoded(jason(), { heights: "inland" })).heights).toEqual(near([18.7, 18.6, 999.3]));
  });

  test("a large correction that is missing is named, never taken as zero", async () => {
    await expect(decoded(jason({ solid_earth_tide: undefined }), { heights: "inland" })).rejects.toThrow(
      /made.nc: variable solid_earth_tide: is needed/,
    );
  });

  test("ocean editing spares a lake, and a bad range does not", async () => {
    const flagged = { ssha: all(0.7), ice_flag: all(1) };
    expect(await decoded(jason(flagged))).toMatchObject({ heights: near([20]), rejected: { "sea ice": 2 } });
    expect((await decoded(jason({ ...flagged, qual_alt_1hz_range_ku: all(1) }))).heights).toEqual([]);
    expect((await decoded(jason(flagged), { ignoreFlags: true })).heights).toHaveLength(4);
  });

  test("the finer of two masks decides what is land", async () => {
    const bytes = jason({ ssha: [1, 2, 3, 4], surface_type_globcover: [1, 0, 2, 2] });
    expect((await decoded(bytes)).heights).toEqual(near([21.3, 22.3, 23.3]));
  });

  test("the mean surface is the one that the anomaly's comment names, or else there is none", async () => {
    const ssha = { values: all(0.7), comment: "altitude - range - mean sea surface (mean_sea_surface_sol2)" };
    expect((await decoded(jason({ ssha, mean_sea_surface_sol2: all(30) }))).heights).toEqual(near([30, 30, 30]));
    expect(await decoded(jason({ ssha }))).toMatchObject({
      heights: near([0.7, 0.7, 0.7]),
      pieces: [{ anomaly: true }],
    });
  });

  test("a stated ellipsoid wins over the product's and over the option", async () => {
    const bytes = jason({}, { ellipsoid_axis: 6378137, ellipsoid_flattening: 1 / 298.257223563 });
    expect(await decoded(bytes, { ellipsoid: "topex" })).toMatchObject({
      heights: near([20.1, 20.2]),
      warnings: [expect.stringMatching(/not applied/)],
    });
  });

  test("at the high rate corrections are linear between records, and held beside an empty one", async () => {
    const rows = (value) => track.time.values.map((seconds) => [value(seconds - 0.25), value(seconds + 0.25)]);
    const bytes = jason({
      time_20hz: { values: rows((seconds) => seconds), ...SECONDS },
      lon_20hz: rows((seconds) => 50 + seconds / 10),
      lat_20hz: rows(() => 0),
      alt_20hz: rows(() => 1_300_000),
      range_20hz_ku: rows(() => 1_299_983),
    });
    // The corrections of the first two records are -3 m and -3.2 m.
    const { heights, rejected } = await decoded(bytes, { highRate: true });
    expect(heights).toEqual(near([19.3, 19.35, 19.45, 19.5]));
    expect(Object.values(rejected)).toEqual([2, 2]);
  });

  test("a file with no high rate is read at its own, with a warning", async () => {
    expect(await decoded(jason(), { highRate: true })).toMatchObject({
      heights: near([19.4, 19.5]),
      warnings: [expect.stringMatching(/^--high-rate/)],
    });
  });

  test("OpenADB counts days from noon, and its valid_range rejects nothing", async () => {
    const bytes = file({
      "jday.00": { values: [0, 0.5, 1, 1.5], units: "d" },
      "glon.00": track.lon,
      "glat.00": track.lat,
      "ssh.40": { values: [1.7, 2.7, 3.7, 4.7], valid_range: [2, 3] },
      "sflag.40": { values: [0, 0, 32, 0], valid_range: [0, 0] },
      "iflags.00": [3, 2, 0, 8],
    });
    const { heights, column } = await decoded(bytes);
    expect(heights).toEqual(near([1, 2]));
    expect(column("timeSeconds")).toEqual([EPOCH_2000 + 43200, EPOCH_2000 + 86400]);
  });

  test("RADS with two mean surfaces asks which, and takes the answer", async () => {
    const bytes = file(
      { ...track, sla: all(0.7), mss_dtu15: all(10), mss_cnescls15: all(11) },
      { title: "RADS 4 pass file" },
    );
    await expect(decoded(bytes)).rejects.toThrow(/--columns mss=NAME/);
    expect(await decoded(bytes, { columns: "mss=mss_cnescls15" })).toMatchObject({
      heights: near(all(11)),
      pieces: [{ cycle: 0, number: UNNUMBERED }],
    });
  });

  test("a daily file of anomalies gives a piece for each pass, with no ellipsoid shift", async () => {
    const bytes = file({
      time: track.time,
      longitude: track.lon,
      latitude: track.lat,
      sla_filtered: [1, 2, 3, 4],
      cycle: all(3),
      track: [5, 6, 5, 6],
    });
    const { pieces, heights } = await decoded(bytes, { ellipsoid: "topex" });
    expect(pieces).toMatchObject([5, 6].map((number) => ({ cycle: 3, number, anomaly: true })));
    expect(heights).toEqual([1, 3, 2, 4]);
  });

  test("a long file comes in slices that lose nothing", async () => {
    const values = Array.from({ length: 300_000 }, (_, row) => row);
    const small = values.map((row) => row / 1e4);
    const { pieces, heights } = await decoded(
      file({ time: { values, ...SECONDS }, lon: small, lat: small, ssh: small }),
    );
    expect(pieces.length).toBeGreaterThan(1);
    expect(heights).toEqual(small);
  });

  test.each([
    ["Sentinel 3B", "sentinel-3b"],
    ["SNTNL-3A", "sentinel-3a"],
    ["Sentinel-6", "sentinel-6a"],
    ["AltiKa", "saral"],
    ["TOPEX/Poseidon", "topex"],
    ["envisat_em_v3", "envisat"],
    ["Jason-3 Interleaved", "jason-3"],
    ["ICESat-2", "icesat-2"],
  ])("the mission %s is %s", (given, name) => expect(missionInLabel(given)).toBe(name));
});

describe("other netCDF", () => {
  const cf = (changes = {}) =>
    file({
      a: { values: [0, 1, 2, 3], units: "hours since 2015-03-04 06:00" },
      b: { values: track.lon, units: "degrees_east" },
      c: { values: track.lat, standard_name: "latitude" },
      d: {
        values: [100, 200, -1, 400],
        standard_name: "sea_surface_height_above_reference_ellipsoid",
        units: "cm",
        missing_value: -1,
        ancillary_variables: "e f",
      },
      e: { values: [0, 1, 0, 2], flag_values: [0, 1, 2], flag_meanings: "good suspect bad" },
      f: { values: all(30), standard_name: "sea_surface_height_above_reference_ellipsoid standard_error", units: "mm" },
      ...changes,
    });

  test("CF attributes give the variables, units, errors and flags", async () => {
    const { heights, column, rejected, warnings } = await decoded(cf());
    expect(heights).toEqual([1, 2]);
    expect(column("timeSeconds")).toEqual([6, 7].map((hour) => Date.UTC(2015, 2, 4, hour) / 1000));
    expect(column("sigmaMetres")).toEqual(near([0.03, 0.03]));
    expect(rejected).toEqual({ "no height": 1, "height flagged bad": 1 });
    expect(warnings).toEqual([expect.stringMatching(/--ellipsoid/)]);
  });

  test("options name the variables, their units and the ellipsoid", async () => {
    const bytes = file({ p: [57000, 57001, 57002, 57003], q: track.lon, r: track.lat, s: [1700, 2700, 3700, -5] });
    await expect(decoded(bytes)).rejects.toThrow(NotAltimetry);
    const options = { columns: "time=p,lon=q,lat=r,height[mm]=s", ellipsoid: "topex", fill: -5 };
    await expect(decoded(bytes, options)).rejects.toThrow(/--time-units/);
    expect((await decoded(bytes, { ...options, timeUnits: "mjd" })).heights).toEqual(near([1, 2, 3]));
    await expect(decoded(bytes, { columns: "height=t" })).rejects.toMatchObject({
      name: "DataError",
      message: expect.stringMatching(/no variable "t"/),
    });
  });

  test("a height above the geoid is not taken for one above the ellipsoid", async () => {
    const ssh = { values: all(1), standard_name: "sea_surface_height_above_geoid" };
    await expect(decoded(file({ ...track, ssh }))).rejects.toThrow(NotAltimetry);
  });

  test("a grid is not along a track, whatever its variable is called", async () => {
    const grid = file({
      time: { values: [0], ...SECONDS },
      lon: [1, 2, 3],
      lat: [1, 2],
      sla: [
        [1, 2, 3],
        [4, 5, 6],
      ],
    });
    await expect(decoded(grid)).rejects.toThrow(NotAltimetry);
    await expect(decoded(grid, { columns: "height=ssh_ku" })).rejects.toThrow(NotAltimetry);
  });

  test("a model's calendar is refused", async () => {
    await expect(decoded(cf({ a: { ...track.time, calendar: "360_day" } }))).rejects.toThrow(/calendar "360_day"/);
    const early = { ...track.time, units: "days since 1800-01-01", calendar: "julian" };
    await expect(decoded(cf({ a: early }))).rejects.toThrow(/calendar "julian"/);
  });

  test("an impossible position is a bad record, with its number", async () => {
    const bytes = cf({ c: { values: [0, 91, 0, 0], standard_name: "latitude" } });
    await expect(decoded(bytes)).rejects.toThrow(/made.nc: sample 2: the latitude is 91/);
    expect((await decoded(bytes, {}, { skipBad: true })).heights).toEqual([1]);
  });
});
