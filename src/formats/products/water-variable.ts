import { errorAt, quoted } from "../../common/errors.js";
import { plainName } from "../decoding/water-names.js";
import type { NetcdfVariable } from "../netcdf/read.js";
import type { Context, TimeField } from "./fields.js";
import { sameShape } from "./variables.js";

/** What names the water bodies in a file: a variable with an id for each sample, or one name for them all. */
export interface WaterVariable {
  column: string;
  ids: NetcdfVariable | string;
}

/** The one that `--waters-by` asks for, or else the product's own, if the file has it. */
export function waterVariable({ source, file, options, product }: Context, time: TimeField): WaterVariable | undefined {
  const column = options.watersBy ?? product.watersBy;
  if (column === undefined) return undefined;
  const group = time.variable.name.replace(/[^/]*$/, "");
  const variable = [group + column, column].map((path) => file.variables.get(path)).find(Boolean);
  if (variable && sameShape(variable, time.variable)) return { column, ids: variable };
  if (options.watersBy === undefined) return undefined;
  const stated = file.attributes[column];
  const name = plainName(typeof stated === "object" && stated.length === 1 ? stated[0] : stated);
  if (name) return { column, ids: name };
  const cause = variable
    ? `${quoted(variable.name)} does not have a value for each sample`
    : `the file has no variable or attribute ${quoted(column)}`;
  const advice = product.watersBy ? `${product.name} has ${product.watersBy}` : "give outlines with --waters";
  throw errorAt(source, "--waters-by", `${cause}; ${advice}`);
}
