import { columnLongitude, type Grid, rowLatitude } from "../../model/grid.js";
import {
  type Described,
  described,
  describedErrors,
  type Quantity,
  type Settings,
  SOURCE,
} from "../grids/quantities.js";
import type { Attributes } from "./types.js";
import { type DatasetVariable, encodeNetcdf } from "./write.js";

const WGS84_MAPPING: Attributes = {
  grid_mapping_name: "latitude_longitude",
  longitude_of_prime_meridian: 0,
  semi_major_axis: 6_378_137,
  inverse_flattening: 298.257223563,
  crs_wkt:
    'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],' +
    'UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]',
};

/** A CF grid file, in chunks. The settings become global attributes. */
export function encodeGridNetcdf(grid: Grid, quantity: Quantity | Described, settings: Settings): Iterable<Uint8Array> {
  const { layout, values, errors } = grid;
  const own = described(quantity, settings);
  const longitudes = Float64Array.from({ length: layout.columns }, (_, column) => columnLongitude(layout, column));
  const latitudes = Float64Array.from({ length: layout.rows }, (_, row) => rowLatitude(layout, row));
  const ofErrors = describedErrors(own);
  return encodeNetcdf({
    dimensions: { lon: layout.columns, lat: layout.rows },
    attributes: { Conventions: "CF-1.8", title: own.longName, source: SOURCE, ...settings },
    variables: [
      axis("lon", longitudes, { standard_name: "longitude", long_name: "longitude", units: "degrees_east", axis: "X" }),
      axis("lat", latitudes, { standard_name: "latitude", long_name: "latitude", units: "degrees_north", axis: "Y" }),
      { name: "crs", dimensions: [], attributes: WGS84_MAPPING, values: new Float64Array(1) },
      // GMT takes the first two-dimensional variable unless told otherwise.
      field(own, values, errors && { ancillary_variables: ofErrors.name }),
      ...(errors ? [field(ofErrors, errors)] : []),
    ],
  });
}

/** A range that ends on the outer nodes tells GMT that the grid is gridline-registered. */
function axis(name: string, values: Float64Array, attributes: Attributes): DatasetVariable {
  return { name, dimensions: [name], attributes: { ...attributes, ...actualRange(values) }, values };
}

function field({ name, longName, units }: Described, values: Float64Array, more?: Attributes): DatasetVariable {
  const labels = { long_name: longName, ...(units && { units }), ...more };
  const attributes = { ...labels, _FillValue: Number.NaN, ...actualRange(values), grid_mapping: "crs" };
  return { name, dimensions: ["lat", "lon"], attributes, values };
}

/** CF has no range for a variable that is all masked. */
function actualRange(values: Float64Array): Attributes {
  let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const value of values) {
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return least <= most ? { actual_range: [least, most] } : {};
}
