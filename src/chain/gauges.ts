import { quoted, UsageError } from "../common/errors.js";
import { Tally } from "../common/tally.js";
import { findNameColumn } from "../formats/decoding/water-names.js";
import { gaugeOfTable } from "../formats/gauge/decode.js";
import { type CountedGauge, gaugesOfTable } from "../formats/gauge/many.js";
import { listOf } from "../formats/table/columns.js";
import { openGaugeTable } from "../io/loaders/gauge.js";
import { gaugeOptions } from "../stages/compare/gauge.js";
import { isForManyWaters, type PipelineOptions } from "./options.js";

/** What outlines and gauges usually call the column of names, when `--name-field` does not say. */
const USUAL_COLUMNS = ["name", "lake_name", "lake"];

/** Options that are spread over others, to clear all that concern a gauge. */
export const NO_GAUGE = Object.fromEntries(Object.keys(gaugeOptions.shape).map((key) => [key, undefined]));

export interface Gauges {
  /** The gauge to set beside the levels. */
  gauge?: CountedGauge;
  /** In a run for many water bodies, the gauge of each that has one, and the warnings about the table as a whole. */
  gauges?: { byName: Map<string, CountedGauge>; warnings: string[] };
}

/** Reads `--gauge`, once for all the water bodies. */
export async function loadGauges(options: PipelineOptions): Promise<Gauges> {
  const opened = await openGaugeTable(options);
  if (!opened) return {};
  const [{ table, format }, tally] = [opened, new Tally()];
  const column = options.watersBy ?? options.nameField;
  const wanted = column ? [column] : options.waters ? USUAL_COLUMNS : [];
  // A position counts the columns of the altimetry, and says nothing of the gauge's.
  const index = wanted
    .map((name) => (/^\d+$/.test(name) ? -1 : findNameColumn(table.names, name)))
    .find((at) => at >= 0);
  if (index === undefined) {
    if (!isForManyWaters(options)) return { gauge: { readings: gaugeOfTable(table, format, tally), tally } };
    const advice = column ? "" : "; name the one that it shares with the outlines with --name-field";
    throw new UsageError(
      `${table.name}: --gauge needs a column ${quoted(wanted[0])} to tell the water bodies apart, and ${listOf(table.names)}${advice}`,
    );
  }
  const byName = gaugesOfTable(table, index, format, tally);
  if (options.onlyWater === undefined) return { gauges: { byName, warnings: tally.warnings } };
  const own = byName.get(options.onlyWater);
  if (!own) throw new UsageError(`${table.name}: has no levels for ${quoted(options.onlyWater)}; leave out --gauge`);
  tally.add(own.tally);
  return { gauge: { readings: own.readings, tally } };
}

/** The warnings about a table of many gauges, with one for those that belong to none of these water bodies. */
export function gaugeWarnings({ gauges }: Gauges, names: string[]): string[] {
  if (!gauges) return [];
  const known = new Set(names.map((name) => name.normalize("NFC")));
  const strays = [...gauges.byName].filter(([name]) => !known.has(name));
  if (strays.length === 0) return gauges.warnings;
  const [[name, { readings }]] = strays;
  const count = `${strays.length} of its ${gauges.byName.size} gauges`;
  return [
    ...gauges.warnings,
    `${readings.name}: no water body of this run has the name of ${count}, such as ${quoted(name)}`,
  ];
}
