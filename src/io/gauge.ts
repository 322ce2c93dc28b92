import { stat } from "node:fs/promises";
import type * as z from "zod";
import { UsageError } from "../common/errors.js";
import type { Tally } from "../common/tally.js";
import { decodeGauge } from "../formats/gauge/decode.js";
import { isLevelTable } from "../formats/level-table.js";
import { peek } from "../formats/source.js";
import type { Gauge } from "../model/gauge.js";
import type { gaugeOptions } from "../stages/gauge.js";
import { HEAD_BYTES } from "./files.js";
import { openFile } from "./inputs.js";

/** The gauge that `--gauge` names, if it names one. */
export async function loadGauge(options: z.output<typeof gaugeOptions>, tally: Tally): Promise<Gauge | undefined> {
  const format = {
    column: options.gaugeColumn,
    unit: options.gaugeUnit,
    timeZone: options.gaugeTimeZone,
    dateOrder: options.gaugeDateOrder,
    timeUnits: options.gaugeTimeUnits,
  };
  if (options.gauge) return decodeGauge(await openFile(options.gauge), { ...format, flagStart: "--gauge-" }, tally);
  if (Object.values(format).some((value) => value !== undefined))
    throw new UsageError("the options that describe a gauge go with --gauge FILE");
  return undefined;
}

/** Whether a file is a `levels.csv`. A pipe is not looked into, since that would use it up. */
export async function holdsLevels(path: string): Promise<boolean> {
  if (!(await stat(path).catch(() => undefined))?.isFile()) return false;
  const { head, source } = await peek(await openFile(path), HEAD_BYTES);
  await source.chunks[Symbol.asyncIterator]().return?.();
  return isLevelTable(head);
}
