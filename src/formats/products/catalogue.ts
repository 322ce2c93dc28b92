import type { EllipsoidName } from "../../geodesy/ellipsoid-shift.js";
import type { TideSystem } from "../../model/pass.js";

/**
 * The possible names of one variable, separated by spaces. The first that a file has is used. A final `*` matches any
 * ending.
 */
export type Names = string;

/** The variables at one sampling rate. A height is `height`, or `sla` + `mss`, or `sla` alone as an anomaly. */
export interface RateVariables {
  time: Names;
  lon: Names;
  lat: Names;
  height?: Names;
  sla?: Names;
  mss?: Names;
  sigma?: Names;
  cycle?: Names;
  pass?: Names;
  altitude?: Names;
  range?: Names;
  flags?: Flag[];
}

export interface Flag {
  names: Names;
  /**
   * - `surface`: not water. One at the high rate replaces those at 1 Hz.
   * - `lake`: rejects nothing, and sets the `ocean` flags aside.
   * - `range`: a bad range, at its own rate only.
   * - `ocean`: editing that is made for the product's own heights over the open sea.
   * - `any`: bad for every use.
   */
  kind: "surface" | "lake" | "range" | "ocean" | "any";
  isSet(value: number): boolean;
  reason: string;
}

export interface Product {
  name: string;
  /** A global attribute that tells the product from others with the same variables. */
  signature?: [attribute: string, pattern: RegExp];
  /** The variables at 1 Hz, and those at 20 or 40 Hz. */
  records: RateVariables;
  highRate?: RateVariables;
  /** At 1 Hz: model dry and wet troposphere, model ionosphere, and the solid earth, pole and load tides. */
  inlandCorrections?: Names[];
  /** Of its heights. Radar products leave the permanent tide out of their solid-earth correction. */
  tideSystem?: TideSystem;
  /** These three are the defaults for a file that does not state its own. */
  ellipsoid?: EllipsoidName;
  mission?: string;
  timeUnits?: string;
}

const among =
  (...values: number[]) =>
  (value: number) =>
    values.includes(value);
const flag = (kind: Flag["kind"], names: Names, reason: string, isSet = (value: number) => value > 0): Flag => ({
  kind,
  names,
  reason,
  isSet,
});

const NOT_WATER = "over land or ice";
const BAD_RANGE = "range flagged bad";
export const BAD_HEIGHT = "height flagged bad";

/** 0 ocean, 1 land, 2 continental water, 3 aquatic vegetation, 4 continental ice, 5 floating ice, 6 salted basin. */
const surfaceClass = (names: Names): Flag[] => [
  flag("surface", names, NOT_WATER, among(1, 3, 4, 5)),
  flag("lake", names, "lake", among(2, 6)),
];
/** An older and coarser mask, which rejects only where a file has no other: 0 ocean, 1 lake or enclosed sea, 2 ice, 3 land. */
const surfaceType = (names: Names): Flag[] => [
  flag("surface", names, NOT_WATER, among(2, 3)),
  flag("lake", names, "lake", among(1)),
];

/** The first that fits a file is used. */
export const PRODUCTS: Product[] = [
  {
    name: "Jason GDR-F/G and Sentinel-6",
    tideSystem: "mean",
    records: {
      time: "data_01/time",
      lon: "data_01/longitude",
      lat: "data_01/latitude",
      sla: "data_01/ku/ssha",
      mss: "data_01/mean_sea_surface_cnescls data_01/mean_sea_surface_sol1",
      altitude: "data_01/altitude",
      range: "data_01/ku/range_ocean",
      flags: [
        ...surfaceClass("data_01/surface_classification_flag"),
        flag("range", "data_01/ku/range_ocean_qual data_01/ku/range_ocean_compression_qual", BAD_RANGE),
        flag("any", "data_01/manoeuvre_flag", "during a manoeuvre"),
        flag("ocean", "data_01/ice_flag data_01/rad_sea_ice_flag", "sea ice"),
        flag("ocean", "data_01/rad_wet_tropo_cor_qual", "radiometer flagged bad"),
      ],
    },
    highRate: {
      time: "data_20/ku/time data_20/time",
      lon: "data_20/ku/longitude data_20/longitude",
      lat: "data_20/ku/latitude data_20/latitude",
      altitude: "data_20/ku/altitude data_20/altitude",
      range: "data_20/ku/range_ocean",
      flags: [
        ...surfaceClass("data_20/ku/surface_classification_flag data_20/surface_classification_flag"),
        flag("ocean", "data_20/ku/range_ocean_qual data_20/ku/range_ocean_compression_qual", BAD_RANGE),
      ],
    },
    inlandCorrections: [
      "data_01/model_dry_tropo_cor_measurement_altitude",
      "data_01/model_wet_tropo_cor_measurement_altitude",
      "data_01/ku/iono_cor_gim",
      "data_01/solid_earth_tide",
      "data_01/pole_tide",
      "data_01/load_tide_fes data_01/load_tide_sol2 data_01/load_tide_got data_01/load_tide_sol1",
    ],
    ellipsoid: "wgs84",
  },
  {
    name: "Sentinel-3 L2",
    tideSystem: "mean",
    records: {
      time: "time_01",
      lon: "lon_01",
      lat: "lat_01",
      sla: "ssha_01_ku",
      mss: "mean_sea_surf_sol1_01",
      altitude: "alt_01",
      range: "range_ocean_01_ku",
      flags: [
        ...surfaceClass("surf_class_01"),
        ...surfaceType("surf_type_01"),
        flag("range", "range_ocean_qual_01_ku", BAD_RANGE),
        flag("ocean", "quality_ssha_01_ku", BAD_HEIGHT),
      ],
    },
    highRate: {
      time: "time_20_ku",
      lon: "lon_20_ku",
      lat: "lat_20_ku",
      sla: "ssha_20_ku",
      mss: "mean_sea_surf_sol1_20_ku",
      altitude: "alt_20_ku",
      range: "range_ocean_20_ku",
      flags: [
        ...surfaceClass("surf_class_20_ku"),
        ...surfaceType("surf_type_20_ku"),
        flag("ocean", "range_ocean_qual_20_ku", BAD_RANGE),
      ],
    },
    inlandCorrections: [
      "mod_dry_tropo_cor_meas_altitude_01",
      "mod_wet_tropo_cor_meas_altitude_01",
      "iono_cor_gim_01_ku",
      "solid_earth_tide_01",
      "pole_tide_01",
      "load_tide_sol2_01 load_tide_sol1_01",
    ],
    ellipsoid: "wgs84",
  },
  {
    name: "RADS",
    tideSystem: "mean",
    signature: ["title", /\bRADS\b/],
    records: {
      time: "time time_*",
      lon: "lon",
      lat: "lat",
      sla: "sla ssha",
      mss: "mss mss_*",
      cycle: "cycle",
      pass: "pass",
    },
    ellipsoid: "topex",
  },
  {
    name: "Jason-1/2 and SARAL GDR",
    tideSystem: "mean",
    signature: ["mission_name", /jason|saral/i],
    records: {
      time: "time",
      lon: "lon",
      lat: "lat",
      sla: "ssha",
      mss: "mean_sea_surface mean_sea_surface_sol1",
      altitude: "alt",
      range: "range_ku range",
      flags: [
        ...surfaceClass("surface_type_globcover surf_class"),
        ...surfaceType("surface_type"),
        flag("range", "qual_alt_1hz_range_ku qual_alt_1hz_range", BAD_RANGE),
        flag("ocean", "ice_flag", "sea ice"),
      ],
    },
    highRate: {
      time: "time_20hz time_40hz",
      lon: "lon_20hz lon_40hz",
      lat: "lat_20hz lat_40hz",
      altitude: "alt_20hz alt_40hz",
      range: "range_20hz_ku range_40hz",
      flags: [flag("ocean", "range_used_20hz_ku range_used_40hz", BAD_RANGE)],
    },
    inlandCorrections: [
      "model_dry_tropo_corr",
      "model_wet_tropo_corr",
      "iono_corr_gim_ku iono_corr_gim",
      "solid_earth_tide",
      "pole_tide",
      "load_tide_sol2 load_tide_sol1",
    ],
    ellipsoid: "topex",
  },
  {
    name: "OpenADB",
    tideSystem: "mean",
    records: {
      time: "jday.*",
      lon: "glon.*",
      lat: "glat.*",
      height: "ssh.*",
      sla: "sla.*",
      mss: "mssh.*",
      flags: [
        flag("any", "sflag.*", BAD_HEIGHT),
        // 8 is too few ranges in the second, 64 ice and 128 no range.
        // 1 and 2, for noisy gain and waves, are set on most good samples.
        flag("range", "iflags.*", BAD_RANGE, (value) => (value & (8 | 64 | 128)) !== 0),
      ],
    },
    ellipsoid: "topex",
    timeUnits: "days since 2000-01-01 12:00",
  },
  {
    name: "NASA-SSH",
    tideSystem: "mean",
    signature: ["project", /NASA-SSH/i],
    records: {
      time: "time",
      lon: "longitude",
      lat: "latitude",
      sla: "ssha ssh",
      cycle: "cycle",
      pass: "pass",
      flags: [flag("any", "nasa_flag", BAD_HEIGHT)],
    },
    // One record, merged from several satellites and with cycles of its own.
    mission: "nasa-ssh",
  },
  {
    name: "CMEMS L3",
    tideSystem: "mean",
    records: {
      time: "time",
      lon: "longitude",
      lat: "latitude",
      sla: "sla_unfiltered sla_filtered",
      cycle: "cycle",
      pass: "track",
      flags: [flag("any", "validation_flag", BAD_HEIGHT)],
    },
  },
];
