import { UsageError } from "../../common/errors.js";
import { formatRegion, parseRegion, type Region } from "../../model/region.js";

/** Where a file that holds no longitudes lies. */
export interface Bounds {
  region: Region;
  /**
   * True if the region was given after this file's name. A command's `--region` may not be the file's, so it is checked
   * more strictly.
   */
  own: boolean;
}

/** `part` is what followed a `?` in the path. */
export function boundsOf(name: string, what: string, part?: string, region?: Region): Bounds {
  const own = part === undefined ? undefined : parseRegion(part);
  if (typeof own === "string") throw new UsageError(`${name}?${part}: ${own}`);
  if (own) return { region: own, own: true };
  if (region) return { region, own: false };
  throw new UsageError(`${name}: a legacy ${what} holds no longitudes; give its bounds as '${name}?W/E/S/N'`);
}

export function wrongBounds(name: string, has: string, { region }: Bounds): UsageError {
  return new UsageError(
    `${name}: ${has}, which does not fit ${formatRegion(region)}; give its own bounds, as '${name}?W/E/S/N'`,
  );
}
