import type { DateOrder } from "../text/time.js";

/** What a gauge's table cannot say for itself. */
export interface GaugeFormat {
  /** The column of levels: a name, or a position from 1. */
  column?: string | number;
  unit?: string;
  timeZone?: string;
  dateOrder?: DateOrder;
  timeUnits?: string;
  /** How the flags for these begin, for messages. */
  flagStart: "--" | "--gauge-";
}
