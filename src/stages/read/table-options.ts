import * as z from "zod";
import { parseColumns } from "../../formats/table/columns.js";
import type { TableOptions } from "../../formats/table/options.js";
import { parseTimeUnits } from "../../formats/text/time-units.js";
import { help } from "../options/schema.js";

export const tableOptions = z.object({
  columns: z
    .string()
    .superRefine((text, context) => {
      const choices = parseColumns(text);
      if (typeof choices === "string") context.addIssue({ code: "custom", message: choices, input: text });
    })
    .optional()
    .meta(
      help(
        "LIST",
        "a table's columns in order (time,lon,lat,-,height) or columns or netCDF variables by name (height=ssh_ku or height=alt-range-dry)",
      ),
    ),
  dateOrder: z.enum(["dmy", "mdy", "ymd"]).optional().meta(help("ORDER", "how to read a date such as 03/04/2015")),
  timeUnits: z
    .string()
    .refine(
      (text) => parseTimeUnits(text) !== undefined,
      "expected mjd, jd, unix, gps, excel, datenum or 'UNIT since DATE'",
    )
    .optional()
    .meta(
      help("UNITS", "for times that are numbers: mjd, jd, unix, gps, excel, datenum or as in 'days since 2000-01-01'"),
    ),
  decimal: z.enum(["point", "comma"]).optional().meta(help("MARK", "a table's decimal mark")),
  fill: z.number().optional().meta(help("NUMBER", "a number that means no value in a table or netCDF file")),
  heightDatum: z
    .enum(["ellipsoid", "geoid"])
    .optional()
    .meta(help("DATUM", "what a table's heights are above: ellipsoid, or geoid, which a geoid column then adds back")),
  ellipsoid: z
    .enum(["wgs84", "grs80", "topex"])
    .optional()
    .meta(
      help("NAME", "what heights are above where the file does not say: wgs84 unless given, topex for rads2asc text"),
    ),
}) satisfies z.ZodType<TableOptions>;
