import { DataError, errorAt, quoted, UsageError } from "../../common/errors.js";
import { ELLIPSOIDS, type EllipsoidName } from "../../geodesy/ellipsoid-shift.js";
import { longitudeNear } from "../../model/region.js";
import type { NetcdfFile, NetcdfVariable } from "../netcdf/read.js";
import { readUnpacked, unpack } from "../netcdf/unpack.js";
import {
  type Axis,
  ellipsoidInNotes,
  type GridFile,
  MOST_AXIS_NODES,
  orientGrid,
  REPROJECT,
  tideSystemAmong,
  type Window,
} from "./grid-file.js";
import { settingsAmong } from "./quantities.js";

const LONGITUDE = /^(x|(nb|nav_)?lon(g|gitude)?s?|degrees?_?e(ast)?)$/i;
const LATITUDE = /^(y|(nb|nav_)?lat(itude)?s?|degrees?_?n(orth)?)$/i;
const PROJECTED = /^(k?m|(kilo)?met(er|re)s?|f(oo|ee)?t|projection_._coordinate|grid_l\w+itude)$/i;
const ERRORS = /(^|_)(err|errors?|sigma|std|sd|uncertainty)($|_)/i;
const BOUNDS = /b(ou)?nds$/i;

/** The variable named `wanted`, or else the only one that is a grid and not the errors of one. */
export function openNetcdfGrid(name: string, file: NetcdfFile, wanted?: string): GridFile {
  const variable = chooseVariable(name, file, wanted);
  const grid = gridOf(name, file, variable);
  const errors = [...textOf(variable, "ancillary_variables").split(/\s+/), `${variable.name}_error`]
    .map((other) => file.variables.get(other))
    .find((other) => other && ERRORS.test(other.name) && other.dimensions.join() === variable.dimensions.join());
  const own = variable.name.replace(/.*\//, "");
  const label = { name: own, longName: textOf(variable, "long_name") || own };
  const settings = settingsAmong(file.attributes);
  return {
    ...grid,
    label,
    settings,
    ellipsoid: ellipsoidOf(file, variable),
    tideSystem: tideSystemAmong(variable.attributes) ?? tideSystemAmong(file.attributes),
    errors: errors && gridOf(name, file, errors),
  };
}

function chooseVariable(name: string, { variables }: NetcdfFile, wanted?: string): NetcdfVariable {
  const grids = [...variables.values()].filter(
    (variable) => variable.shape.filter((length) => length > 1).length >= 2 && variable.type !== "char",
  );
  if (grids.length === 0) {
    throw new DataError(
      `${name}: has no variable of two dimensions; gmt grdconvert rewrites grids of GMT's old format`,
    );
  }
  const likely = grids.filter(({ name }) => ![ERRORS, BOUNDS, LONGITUDE, LATITUDE].some((kind) => kind.test(name)));
  const chosen = wanted === undefined ? likely : grids.filter((grid) => grid.name === wanted.replace(/^\//, ""));
  if (chosen.length === 1) return chosen[0];
  const names = grids.slice(0, 12).map((grid) => quoted(grid.name));
  const example = quoted((likely[0] ?? grids[0]).name).slice(1, -1);
  const missing = wanted === undefined ? "" : `has no grid ${quoted(wanted)}; it `;
  throw new UsageError(`${name}: ${missing}holds ${names.join(", ")}; choose one, as in '${name}?${example}'`);
}

function gridOf(name: string, file: NetcdfFile, variable: NetcdfVariable): GridFile {
  const { shape, chunkShape } = variable;
  const fault = (cause: string): DataError => errorAt(name, `variable ${quoted(variable.name)}`, cause);
  const longAxes = [...shape.keys()].filter((axis) => shape[axis] !== 1);
  if (longAxes.length !== 2) {
    const sizes = shape.map((length, axis) => `${quoted(variable.dimensions[axis])} ${length}`).join(", ");
    throw fault(`has the dimensions ${sizes}; cut out one layer, as ncks -d does`);
  }
  const [slow, fast] = longAxes.map((axis) => {
    const coordinates = coordinatesOf(file, variable.dimensions[axis], shape[axis]);
    if (!coordinates)
      throw fault(`its dimension ${quoted(variable.dimensions[axis])} has no coordinates; ${REPROJECT}`);
    if (labelsOf(coordinates).some((label) => PROJECTED.test(label)))
      throw fault(`the grid is projected; ${REPROJECT}`);
    if (/ since /.test(textOf(coordinates, "units"))) throw fault("runs along time, and is not a grid");
    return coordinates;
  });
  // Axes that do not say what they are follow the COARDS convention, in which longitude varies fastest.
  const transposed = eastness(slow) > eastness(fast);
  const [eastAxis, northAxis] = transposed ? longAxes : longAxes.toReversed();
  const box = (other: number, east: number, north: number): number[] =>
    shape.map((_, axis) => (axis === eastAxis ? east : axis === northAxis ? north : other));

  function readStored({ column, row, columns, rows }: Window): Float64Array {
    const values = unpack(variable, variable.readBox(box(0, column, row), box(1, columns, rows)));
    return transposed ? values.map((_, node) => values[(node % columns) * rows + Math.floor(node / columns)]) : values;
  }
  const [longitudes, latitudes] = transposed ? [slow, fast] : [fast, slow];
  const longName = textOf(variable, "long_name");
  return {
    ...orientGrid(name, evenAxis(name, longitudes, true), evenAxis(name, latitudes, false), readStored),
    block: chunkShape && { columns: chunkShape[eastAxis], rows: chunkShape[northAxis] },
    units: textOf(variable, "units") || /[[(]([^\])]+)[\])]$/.exec(longName)?.[1],
  };
}

function coordinatesOf({ variables }: NetcdfFile, dimension: string, length: number): NetcdfVariable | undefined {
  const along = [...variables.values()].filter(
    (variable) => variable.shape.join() === String(length) && variable.dimensions[0] === dimension,
  );
  const own = along.find((variable) => variable.name === dimension);
  return own && eastness(own) !== 0 ? own : (along.find((variable) => eastness(variable) !== 0) ?? own);
}

/** What may tell which axis this is, the most reliable first. */
function labelsOf(coordinates: NetcdfVariable): string[] {
  const stated = ["units", "standard_name", "long_name", "axis"].map((key) => textOf(coordinates, key));
  return [...stated, coordinates.name.replace(/.*\//, "")];
}

/** 1 for longitudes, -1 for latitudes, and 0 if nothing tells. */
function eastness(coordinates: NetcdfVariable): number {
  const label = labelsOf(coordinates).find((text) => LONGITUDE.test(text) || LATITUDE.test(text));
  return label === undefined ? 0 : LONGITUDE.test(label) ? 1 : -1;
}

function evenAxis(name: string, coordinates: NetcdfVariable, isLongitude: boolean): Axis {
  const place = `variable ${quoted(coordinates.name)}`;
  const [count] = coordinates.shape;
  if (count > MOST_AXIS_NODES) throw errorAt(name, place, `has ${count} nodes, and the limit is ${MOST_AXIS_NODES}`);
  const nodes = readUnpacked(coordinates);
  if (isLongitude && count > 2 && nodes.every((node) => Math.abs(node) <= 360)) {
    for (let index = 1; index < count; index++) nodes[index] = longitudeNear(nodes[index], nodes[index - 1]);
  }
  const stepDegrees = (nodes[count - 1] - nodes[0]) / (count - 1);
  // Axes are often rounded to single precision, or to a few decimals.
  const rounding = coordinates.type === "float" ? 2 ** -23 * (Math.abs(nodes[0]) + Math.abs(nodes[count - 1])) : 0;
  const allowed = 0.01 * Math.abs(stepDegrees) + rounding;
  const stray = nodes.findIndex((node, index) => !(Math.abs(node - nodes[0] - index * stepDegrees) <= allowed));
  if (stray < 0) return { firstDegrees: nodes[0], stepDegrees, count };
  const cause = `the nodes are not evenly spaced (node ${stray + 1} is at ${nodes[stray]}); resample the grid to even steps`;
  throw errorAt(name, place, cause);
}

/**
 * The ellipsoid that the heights are above. A grid mapping of WGS84 is no evidence, because converters write one for
 * the positions whatever the heights are above.
 */
function ellipsoidOf(file: NetcdfFile, variable: NetcdfVariable): EllipsoidName | undefined {
  const mapping = file.variables.get(textOf(variable, "grid_mapping") || "crs");
  if (Math.abs(Number(mapping?.attributes.semi_major_axis) - ELLIPSOIDS.topex.semiMajorAxisMetres) < 0.25)
    return "topex";
  const [own, global] = [variable, file].map(({ attributes }) =>
    ellipsoidInNotes(Object.entries(attributes).map(([key, value]) => `${key}: ${value}`)),
  );
  return own ?? global;
}

function textOf({ attributes }: NetcdfVariable, key: string): string {
  return String(attributes[key] ?? "").trim();
}
