import { errorAt } from "../../common/errors.js";
import { columnLongitude, type Grid, rowLatitude } from "../../model/grid.js";
import {
  type Described,
  described,
  describedErrors,
  QUANTITIES,
  type Quantity,
  type Settings,
  SOURCE,
  settingsAmong,
} from "../grids/quantities.js";
import type { RandomAccess } from "./random-access.js";
import { type NetcdfVariable, openNetcdf } from "./read.js";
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

/** Reads back what `encodeGridNetcdf` wrote. */
export function decodeGridNetcdf(file: RandomAccess): { grid: Grid; quantity: Quantity; settings: Settings } {
  const { attributes, variables } = openNetcdf(file);
  const names = Object.keys(QUANTITIES) as Quantity[];
  const quantity = names.find((name) => variables.has(name));
  const notOurs = (place: string, cause: string) =>
    errorAt(file.name, place, `${cause}; give a grid that altistream wrote`);
  if (!quantity) throw notOurs("header", `there is no variable named ${names.join(" or ")}`);

  const read = (name: string, dimensions: string): Float64Array => {
    const variable = variables.get(name);
    if (variable?.dimensions.join() === dimensions && isPlain(variable)) return variable.read();
    throw notOurs(`variable ${name}`, `expected unpacked reals over (${dimensions}), with NaN where masked`);
  };
  const readAxis = (name: string): [number, number, number] => {
    const nodes = read(name, name);
    const step = (nodes[nodes.length - 1] - nodes[0]) / (nodes.length - 1);
    const even = step > 0 && nodes.every((node, index) => Math.abs(node - nodes[0] - index * step) < 1e-3 * step);
    if (!even) throw notOurs(`variable ${name}`, "expected two or more nodes that ascend in even steps");
    return [nodes[0], step, nodes.length];
  };
  const [westDegrees, longitudeStepDegrees, columns] = readAxis("lon");
  const [southDegrees, latitudeStepDegrees, rows] = readAxis("lat");
  const layout = { westDegrees, southDegrees, longitudeStepDegrees, latitudeStepDegrees, columns, rows };
  const grid: Grid = { layout, values: read(quantity, "lat,lon") };
  if (variables.has(`${quantity}_error`)) grid.errors = read(`${quantity}_error`, "lat,lon");

  return { grid, quantity, settings: settingsAmong(attributes) };
}

function isPlain({ type, attributes }: NetcdfVariable): boolean {
  const unpacked = !("scale_factor" in attributes || "add_offset" in attributes);
  const fills = [attributes._FillValue, attributes.missing_value];
  return (type === "double" || type === "float") && unpacked && fills.every((fill) => Number.isNaN(fill ?? Number.NaN));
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
