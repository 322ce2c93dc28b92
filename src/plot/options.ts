import * as z from "zod";
import { gaugeOptions } from "../stages/compare/gauge.js";
import { help } from "../stages/options/schema.js";
import { outlineOption, referenceOptions, regionOption } from "../stages/options/shared.js";

function pictureOptions<const Format extends string>(...formats: [Format, ...Format[]]) {
  return z.object({
    to: z
      .enum(formats)
      .optional()
      .meta(help("FORMAT", `${formats.join(", ")} (default: by the name of --out, or svg)`)),
    title: z.string().max(200).optional().meta(help("TEXT", "a line above the picture")),
    width: z.number().int().min(100).max(10_000).default(1800).meta(help("PIXELS", "the width of a PNG")),
  });
}

const chartOptions = pictureOptions("svg", "png");
export const mapOptions = pictureOptions("svg", "png", "geojson").extend({
  region: regionOption.optional().meta(help("W/E/S/N", "bounds of the map (default: all the data)")),
  polygon: outlineOption("polygon", "draw these polygons as the shore, with water inside them"),
});

export const profileOptions = chartOptions.extend({
  panels: z.number().int().min(1).max(600).default(12).meta(help("N", "passes on a page")),
  page: z.number().int().min(1).default(1).meta(help("N", "which page to draw")),
  ...referenceOptions.shape,
});

export const contourOptions = mapOptions.extend({
  errors: z.boolean().default(false).meta(help("", "draw the grid's errors, not its values")),
  lowest: z.number().optional().meta(help("VALUE", "the lowest contour (default: from the values)")),
  highest: z.number().optional().meta(help("VALUE", "the highest contour (default: from the values)")),
  interval: z.number().min(1e-9).optional().meta(help("VALUE", "between contours (default: a round number)")),
  labelEvery: z.number().int().min(0).default(2).meta(help("N", "label every Nth contour; 0 for no labels")),
  offset: z.number().default(0).meta(help("VALUE", "subtract this from the values first")),
  quantity: z
    .enum(["geoid", "gravity"])
    .optional()
    .meta(help("NAME", "geoid or gravity, for a grid that has no units")),
  veil: z
    .boolean()
    .optional()
    .meta(help("", "veil the values on land, or with --no-veil never (default: unless a lake has data)")),
  diverging: z.boolean().optional().meta(help("", "colours that part at zero (default: for gravity)")),
});

export const crossoverOptions = chartOptions.extend(mapOptions.pick({ region: true, polygon: true }).shape);
export const levelOptions = chartOptions.extend(gaugeOptions.shape);
export const covarianceOptions = chartOptions.extend(referenceOptions.shape);
