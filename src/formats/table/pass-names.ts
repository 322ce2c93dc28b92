import { crc32 } from "node:zlib";
import { quoted } from "../../common/errors.js";
import { type Pass, type PassName, UNNUMBERED } from "../../model/pass.js";
import { waterMark } from "../../model/water-name.js";
import { FIRST_MADE_UP_NUMBER } from "../decoding/coarse-times.js";
import { missionName } from "../decoding/missions.js";
import { cellText } from "../text/csv-text.js";
import type { BodyRow } from "../text/delimited.js";
import { isMissing, parseNumber } from "../text/number.js";
import { cellError } from "./cell-error.js";
import type { Column, Columns } from "./columns.js";
import {
  ABOVE_GEOID_MARK,
  ANOMALY_MARK,
  BEAM_MARK,
  LESS_TOPOGRAPHY_MARK,
  SWATH_MARK,
  UNCALIBRATED_MARK,
} from "./encode.js";
import type { NumberStyle } from "./quantities.js";
import type { WaterColumn } from "./water-column.js";

/** What a section says of all its heights. */
type HeightFields = Pick<Pass, "tideSystem" | "aboveGeoid" | "unlocated">;

export interface PassIdentity
  extends PassName,
    Pick<Pass, "anomaly" | "beam" | "water" | "lessTopography" | "uncalibrated">,
    HeightFields {
  /** Equal for rows of one pass. */
  key: string;
  swath?: boolean;
  /** The distance across the swath of this one row, if its mission's cell gives it. */
  markedMetres?: number;
}

const LARGEST_NUMBER = 2 ** 31 - 1;

/** Tells which pass a row belongs to. Neighbouring rows of one pass get the same object. `given` is for rows that do not say. */
export function passNamer(
  columns: Columns,
  style: NumberStyle,
  fields: HeightFields,
  given: Partial<PassName> = {},
  waters?: WaterColumn,
): (row: BodyRow) => PassIdentity {
  const cellOf = (row: BodyRow, column?: { index?: number }): string =>
    column?.index === undefined ? "" : (row.cells[column.index] ?? "");
  const hasDistance = (row: BodyRow): boolean => columns.swath !== undefined && !isMissing(cellOf(row, columns.swath));
  const numberOfId = idNumbers(style.warn);
  let last: { row: BodyRow; identity: PassIdentity } | undefined;

  const identify = (row: BodyRow): PassIdentity => {
    const [label, markedDistance] = cellText(cellOf(row, columns.mission).trim()).toLowerCase().split(SWATH_MARK);
    const [marked, markedBeam] = label.split(BEAM_MARK);
    const uncalibrated = marked.endsWith(UNCALIBRATED_MARK);
    const markedMission = uncalibrated ? marked.slice(0, -UNCALIBRATED_MARK.length) : marked;
    const beamCell = markedBeam ?? cellText(cellOf(row, columns.beam).trim()).toLowerCase();
    const beam = isMissing(beamCell) ? "" : beamCell.replace(/\p{Cc}|(?<=^\d+)[.,]0+$/gu, "");
    const lessTopography = markedMission.endsWith(LESS_TOPOGRAPHY_MARK);
    const missionCell = lessTopography ? markedMission.slice(0, -LESS_TOPOGRAPHY_MARK.length) : markedMission;
    const mark = [ANOMALY_MARK, ABOVE_GEOID_MARK].find((ending) => missionCell.endsWith(ending));
    const mission = missionName(mark ? missionCell.slice(0, -mark.length) : missionCell) || given.mission || "unknown";
    const id = cellOf(row, columns.pass).trim();
    const [, idCycle, idPass] = /^c(\d{1,9})[_-]?p(\d{1,9})$/i.exec(id) ?? [];
    const cycle = cycleNumber(columns.cycle, row.cells, style) ?? Number(idCycle ?? given.cycle ?? 0);
    const segment = row.segment > 0 ? row.segment : (given.number ?? UNNUMBERED);
    const stated = idPass && Number(idCycle) === cycle ? Number(idPass) : wholeNumber(id, style);
    const number = stated ?? (isMissing(id) ? segment : numberOfId(id));
    const anomaly = mark === ANOMALY_MARK || !(columns.height ?? columns.mss);
    const water = waters?.read(cellOf(row, waters));
    const identity: PassIdentity = {
      mission,
      cycle,
      number,
      anomaly,
      key: `${cycle}/${number}/${mark}/${lessTopography}/${beam}/${mission}${waterMark({ water })}`,
    };
    if (markedDistance !== undefined || hasDistance(row)) {
      identity.key += `/swath ${uncalibrated}`;
      identity.swath = true;
      if (uncalibrated) identity.uncalibrated = true;
      if (markedDistance !== undefined)
        identity.markedMetres = markedMetres(columns.mission as Column, row, markedDistance);
    }
    if (beam) identity.beam = beam;
    if (water) identity.water = water;
    if (fields.unlocated) identity.unlocated = true;
    if (!anomaly && (fields.aboveGeoid || mark === ABOVE_GEOID_MARK)) identity.aboveGeoid = true;
    if (!anomaly && lessTopography) identity.lessTopography = true;
    if (!anomaly && fields.tideSystem) identity.tideSystem = fields.tideSystem;
    return identity;
  };

  return (row) => {
    if (
      last?.row.segment !== row.segment ||
      cellOf(last.row, columns.pass) !== cellOf(row, columns.pass) ||
      cellOf(last.row, columns.beam) !== cellOf(row, columns.beam) ||
      hasDistance(last.row) !== hasDistance(row) ||
      cellOf(last.row, waters) !== cellOf(row, waters) ||
      cellOf(last.row, columns.cycle) !== cellOf(row, columns.cycle) ||
      cellOf(last.row, columns.mission) !== cellOf(row, columns.mission)
    ) {
      last = { row, identity: identify(row) };
    }
    return last.identity;
  };
}

function markedMetres(column: Column, { cells }: BodyRow, text: string): number {
  const metres = parseNumber(text, "point");
  if (metres !== undefined && Number.isFinite(metres)) return metres;
  throw cellError(column, cells[column.index], `has no distance after ${SWATH_MARK}; mend the row, or use --skip-bad`);
}

function cycleNumber(column: Column | undefined, cells: string[], style: NumberStyle): number | undefined {
  if (!column || isMissing(cells[column.index])) return undefined;
  const cell = cells[column.index];
  const cycle = wholeNumber(cell.trim().replace(/^c(ycle)?[ _]?/i, ""), style);
  if (cycle === undefined)
    throw cellError(column, cell, "is not a whole number; mend it, or give --columns cycle=none");
  return cycle;
}

function wholeNumber(text: string, { decimal }: NumberStyle): number | undefined {
  // An id such as 12d3, the third descending part of track 12, is not 12,000.
  const number = /\d[de]\d/i.test(text) && !/[.,]/.test(text) ? undefined : parseNumber(text, decimal);
  return number !== undefined && Number.isInteger(number) && Math.abs(number) <= LARGEST_NUMBER
    ? number + 0
    : undefined;
}

/** Numbers for ids that are text. They come from the text, so that an id has the same one in every file. */
function idNumbers(warn: (message: string) => void): (id: string) => number {
  const owners = new Map<number, string>();
  return (id) => {
    let number = FIRST_MADE_UP_NUMBER + (crc32(id) % FIRST_MADE_UP_NUMBER);
    while ((owners.get(number) ?? id) !== id) number++;
    if (owners.size === 0)
      warn(
        `pass ids that are not whole numbers are given numbers: ${quoted(id)} is ${number}; use those numbers to choose passes`,
      );
    // A copy, since a slice would keep its whole chunk of the file in memory.
    if (!owners.has(number)) owners.set(number, Buffer.from(id).toString());
    return number;
  };
}
