/* The columns of a covariance table that hold the local covariance, a node on each row. */
import { errorAt } from "../../common/errors.js";
import type { LocalCovariance } from "../../model/covariance.js";
import { columnLongitude, rowLatitude } from "../../model/grid.js";

export const LOCAL_COLUMNS = ["local_lon", "local_lat", "local_scale", "local_stretch"] as const;

/** The fit rounds the local nodes to fewer decimals than this, so they are read back exactly. */
const NODE_DECIMALS = 6;

export function localRow({ layout, scales, stretches }: LocalCovariance, node: number): number[] {
  const [longitude, latitude] = [
    columnLongitude(layout, node % layout.columns),
    rowLatitude(layout, Math.floor(node / layout.columns)),
  ];
  return [
    Number(longitude.toFixed(NODE_DECIMALS)),
    Number(latitude.toFixed(NODE_DECIMALS)),
    scales[node],
    stretches[node],
  ];
}

/** Checks that the nodes are a whole, even grid. */
export function localCovariance(
  name: string,
  nodes: { line: number; values: (number | undefined)[] }[],
): LocalCovariance {
  const [longitudes, latitudes, scales, stretches] = LOCAL_COLUMNS.map((_, column) =>
    Float64Array.from(nodes, ({ values }) => values[column] ?? Number.NaN),
  );
  const columns = latitudes.lastIndexOf(latitudes[0]) + 1;
  const rows = Math.ceil(nodes.length / columns);
  const stepOf = (from: number, to: number, count: number): number =>
    count > 1 ? Number(((to - from) / (count - 1)).toFixed(NODE_DECIMALS)) : 1;
  const layout = {
    westDegrees: longitudes[0],
    southDegrees: latitudes[0],
    longitudeStepDegrees: stepOf(longitudes[0], longitudes[columns - 1], columns),
    latitudeStepDegrees: stepOf(latitudes[0], latitudes[nodes.length - 1], rows),
    columns,
    rows,
  };
  const local = { layout, scales, stretches };
  const odd = nodes.findIndex(
    ({ values }, node) =>
      !localRow(local, node).every((value, column) => Math.abs(value - (values[column] ?? Number.NaN)) < 1e-3),
  );
  if (odd < 0 && rows * columns === nodes.length && layout.longitudeStepDegrees > 0 && layout.latitudeStepDegrees > 0)
    return local;
  const cause =
    "the local_ columns are not a whole, even grid from the south-west; write the file again, or remove those columns";
  throw errorAt(name, `line ${nodes.at(odd)?.line}`, cause);
}
