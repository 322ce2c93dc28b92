import * as z from "zod";
import type { ProductOptions } from "../../formats/products/options.js";
import { help } from "../options/schema.js";

export const productOptions = z.object({
  heights: z
    .enum(["product", "inland"])
    .default("product")
    .meta(help("KIND", "a netCDF product's own heights, or inland ones built from range and model corrections")),
  retracker: z
    .enum(["ocean", "ocog"])
    .optional()
    .meta(help("NAME", "ocean, or ocog, which keeps more of a small lake and implies --heights inland")),
  highRate: z.boolean().default(false).meta(help("", "read 20 or 40 Hz samples from products that have them")),
  ignoreFlags: z
    .boolean()
    .default(false)
    .meta(help("", "keep samples whatever a product's surface and quality flags say")),
}) satisfies z.ZodType<ProductOptions>;
