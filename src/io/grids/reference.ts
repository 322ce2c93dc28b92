import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import type * as z from "zod";
import { DataError, UsageError } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import { decodeEgm96, EGM96_ASSET } from "../../formats/reference/egm96.js";
import { decodeIcgem } from "../../formats/reference/icgem.js";
import { type Surface, surfaceOn } from "../../geodesy/grid-surface.js";
import { removeNormalField } from "../../geodesy/normal-field.js";
import { harmonicReference, NO_REFERENCE } from "../../geodesy/reference.js";
import type { Reference } from "../../geodesy/reference-field.js";
import { type GridLayout, layoutRegion } from "../../model/grid.js";
import { formatRegion, type Region } from "../../model/region.js";
import type { referenceOptions } from "../../stages/options/shared.js";
import { fileError } from "../files/errors.js";
import type { OpenGrid } from "./grids.js";
import { checkedSurface, withEllipsoid } from "./surfaces.js";

/** The region places legacy surfaces. A reference that is only `compared` with has no option for its ellipsoid. */
type ReferenceOptions = z.output<typeof referenceOptions> & { region?: Region; compared?: boolean };

/** A reference has no end of life that its users know of, so its grid files close when it is collected. */
const openGrids = new FinalizationRegistry<OpenGrid>((grid) => grid.close());

/**
 * The reference that the options name: `egm96`, `none`, an ICGEM file, or grids. A stage that `needs` gravity says so
 * here, to be refused before any work. `tally` takes the warnings about a grid, for as long as the reference is used.
 */
export async function loadReference(
  options: ReferenceOptions,
  tally: Tally,
  needs: "geoid" | "gravity" = "geoid",
): Promise<Reference> {
  const { reference, referenceGravity, referenceEllipsoid, maxDegree } = options;
  const file = ["none", "egm96"].includes(reference)
    ? undefined
    : await (await import("./grids.js")).openIfGrid(reference, tally, options.region);
  if (file && "layout" in file) return gridReference(file, options, tally, needs);
  if (referenceGravity || referenceEllipsoid) {
    await file?.chunks[Symbol.asyncIterator]().return?.();
    const flag = referenceGravity ? "--reference-gravity" : "--reference-ellipsoid";
    throw new UsageError(`${flag} goes with a geoid grid, and --reference ${reference} is not one`);
  }
  if (!file) return reference === "none" ? NO_REFERENCE : embeddedReference(maxDegree);
  const { name, potential, tideSystem } = await decodeIcgem(file, maxDegree);
  removeNormalField(potential);
  return harmonicReference(`${name} to degree ${potential.coefficients.maxDegree}`, potential, tideSystem);
}

async function gridReference(
  geoid: OpenGrid,
  options: ReferenceOptions,
  tally: Tally,
  needs: "geoid" | "gravity",
): Promise<Reference> {
  const noGravity = (): never => {
    throw new UsageError(
      `--reference ${options.reference} is a geoid grid, so there is no gravity to restore; ` +
        "give the same field's anomalies with --reference-gravity GRID",
    );
  };
  let gravity: OpenGrid | undefined;
  try {
    if (options.maxDegree) throw new UsageError("--max-degree cuts a model of coefficients, and --reference is a grid");
    const model = await embeddedReference();
    const flag = options.compared ? undefined : "--reference-ellipsoid";
    const placed = withEllipsoid(geoid, options.referenceEllipsoid, tally, flag);
    const geoidAt = checkedSurface(placed, "height", "--reference", model);
    if (needs === "gravity" && !options.referenceGravity) noGravity();
    if (options.referenceGravity)
      gravity = await (await import("./grids.js")).openGrid(options.referenceGravity, tally, options.region);
    const gravityAt = gravity && checkedSurface(gravity, "gravity", "--reference-gravity", model);
    openGrids.register(geoidAt, geoid);
    if (gravity && gravityAt) openGrids.register(gravityAt, gravity);
    // Stages compare references by name, so one that the option has moved is named apart.
    const moved = (placed.ellipsoid === "topex") !== (geoid.ellipsoid === "topex");
    const file = basename(options.reference.replace(/\?[-+\d.]+(\/[-+\d.]+){3}$/, ""));
    return {
      name: moved ? `${file} above ${placed.ellipsoid}` : file,
      tideSystem: geoid.tideSystem,
      geoidAt,
      geoidOn: nodesFrom(geoid, geoidAt),
      gravityOn: gravity && gravityAt ? nodesFrom(gravity, gravityAt) : noGravity,
    };
  } catch (error) {
    geoid.close();
    gravity?.close();
    throw error;
  }
}

function nodesFrom(grid: OpenGrid, surface: Surface): (layout: GridLayout) => Float64Array {
  return (layout) => {
    const values = surfaceOn(layout, surface);
    if (values.some(Number.isFinite)) return values;
    const [has, wanted] = [grid.layout, layout].map((nodes) => formatRegion(layoutRegion(nodes)));
    throw new DataError(`${grid.name}: spans ${has}, and has no value in the region ${wanted}`);
  };
}

export async function embeddedReference(maxDegree?: number): Promise<Reference> {
  const bytes = await readFile(EGM96_ASSET).catch((error) => {
    throw fileError(fileURLToPath(EGM96_ASSET), error);
  });
  const disturbing = decodeEgm96(bytes, maxDegree);
  const name = maxDegree === undefined ? "egm96" : `egm96 to degree ${disturbing.coefficients.maxDegree}`;
  return harmonicReference(name, disturbing, "free");
}
