import { stat } from "node:fs/promises";
import type * as z from "zod";
import { DataError, UsageError } from "../../common/errors.js";
import type { Tally } from "../../common/tally.js";
import { peek } from "../../formats/decoding/source.js";
import { gaugeOfTable } from "../../formats/gauge/decode.js";
import { gaugeTableOfNetcdf } from "../../formats/gauge/netcdf.js";
import type { GaugeFormat } from "../../formats/gauge/options.js";
import { type GaugeTable, readGaugeTable } from "../../formats/gauge/table.js";
import { isLevelTable } from "../../formats/listings/levels.js";
import { looksLikeText } from "../../formats/text/decode.js";
import type { Gauge } from "../../model/gauge.js";
import type { gaugeOptions } from "../../stages/compare/gauge.js";
import { openFile } from "../files/inputs.js";
import { isNetcdf, withNetcdf } from "../files/netcdf.js";
import { HEAD_BYTES } from "./results.js";

/** The gauge that `--gauge` names, if it names one. */
export async function loadGauge(options: z.output<typeof gaugeOptions>, tally: Tally): Promise<Gauge | undefined> {
  const opened = await openGaugeTable(options);
  return opened && gaugeOfTable(opened.table, opened.format, tally);
}

/** The table that `--gauge` names, if it names one, and what the options say of it. */
export async function openGaugeTable(
  options: z.output<typeof gaugeOptions>,
): Promise<{ table: GaugeTable; format: GaugeFormat } | undefined> {
  const format = {
    column: options.gaugeColumn,
    unit: options.gaugeUnit,
    timeZone: options.gaugeTimeZone,
    dateOrder: options.gaugeDateOrder,
    timeUnits: options.gaugeTimeUnits,
  };
  if (options.gauge)
    return { table: await loadGaugeTable(options.gauge), format: { ...format, flagStart: "--gauge-" } };
  if (Object.values(format).some((value) => value !== undefined))
    throw new UsageError("the options that describe a gauge go with --gauge FILE");
  return undefined;
}

/** Text or netCDF, as the content shows. */
export async function loadGaugeTable(path: string): Promise<GaugeTable> {
  const { head, source } = await peek(await openFile(path), HEAD_BYTES);
  if (isNetcdf(head)) return withNetcdf(source, (file) => gaugeTableOfNetcdf(source.name, file));
  if (head.length === 0 || looksLikeText(head)) return readGaugeTable(source);
  await source.chunks[Symbol.asyncIterator]().return?.();
  throw new DataError(
    `${source.name}: is neither text nor netCDF; if it is a workbook or an archive, save its table as CSV`,
  );
}

/** Whether a file is a `levels.csv`. A pipe is not looked into, since that would use it up. */
export async function holdsLevels(path: string): Promise<boolean> {
  if (!(await stat(path).catch(() => undefined))?.isFile()) return false;
  const { head, source } = await peek(await openFile(path), HEAD_BYTES);
  await source.chunks[Symbol.asyncIterator]().return?.();
  return isLevelTable(head);
}
