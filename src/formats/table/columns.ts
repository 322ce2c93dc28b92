import { errorAt, quoted, UsageError } from "../../common/errors.js";
import { NotAltimetry } from "../decoding/source.js";
import { parseSum, type Term } from "../decoding/sums.js";
import { type ColumnName, namesAltimetry, type Role, readColumnName } from "./column-names.js";
import type { Section } from "./section.js";

export interface Column extends Pick<ColumnName, "key" | "unit"> {
  index: number;
  /** As the user knows it, for messages. */
  name: string;
  /** For a height that is a sum of columns. The other fields are then those of the first. */
  terms?: (Column & Pick<Term, "sign">)[];
}

export type Columns = Partial<Record<Role, Column>>;

/** One item of `--columns`: `lon`, `-`, or with a `source`, `height[cm]=ssh_ku`. */
export interface ColumnChoice extends ColumnName {
  name: string;
  source?: string;
}

const HEIGHT_ROLES: Role[] = ["height", "sla", "mss"];
const TIME_ROLES: Role[] = ["time", "date", "year", "month", "day", "doy", "hour", "minute", "second"];

/** Reads `--columns`, or says what is wrong with it. */
export function parseColumns(text: string): ColumnChoice[] | string {
  const choices = text.split(",").map((item): ColumnChoice => {
    const [name, source] = item.split(/=(.*)/).map((part) => part.trim());
    return { ...readColumnName(name), name, source };
  });
  const named = choices.filter(({ source }) => source !== undefined);
  if (named.length > 0 && named.length < choices.length) {
    return "give every column in order (time,lon,lat,height) or some by name (height=ssh_ku), not both";
  }
  const unknown = choices.find(({ role, name, source }) => !role && (source !== undefined || !/^[-_]?$/.test(name)));
  if (unknown) {
    const known =
      "time, lon, lat, height, sla, geoid, sigma, mission, cycle, pass, beam or swath_distance, and - for a column to leave out";
    return `${quoted(unknown.name)} is not known; use ${known}`;
  }
  const roles = choices.flatMap(({ role }) => role ?? []);
  const twice = roles.find((role, index) => roles.indexOf(role) !== index);
  if (twice) return `${twice} is given twice`;
  const lacking = named.length === 0 && lackingRole((role) => roles.includes(role));
  return lacking ? `the list has no ${lacking}` : choices;
}

export function columnChoices(text: string | undefined): ColumnChoice[] {
  const choices = text === undefined ? [] : parseColumns(text);
  if (typeof choices === "string") throw new UsageError(`--columns ${quoted(text ?? "")}: ${choices}`);
  return choices;
}

export function isColumnList(choices: ColumnChoice[]): boolean {
  return choices.length > 0 && choices[0].source === undefined;
}

/** Whether cells are a header: by their own names, or by those that `--columns` refers to. */
export function headerTest(choices: ColumnChoice[]): (cells: string[]) => boolean {
  const sources = choices.flatMap(({ source }) => (source && !/^([-+\d\s]+|none)$/.test(source) ? source : []));
  return (cells) => {
    const exists = (name: string): boolean => findName(cells, name) >= 0;
    const isNamed = (source: string): boolean => parseSum(source, exists).every(({ name }) => exists(name));
    return namesAltimetry(cells) || (sources.length > 0 && sources.every(isNamed));
  };
}

/** Which column holds what. `inFolder` says that the user did not name this file. */
export function assignColumns(
  file: string,
  section: Section,
  warn: (message: string) => void,
  inFolder = false,
): Columns {
  const fail = (cause: string): Error => errorAt(file, `line ${section.line}`, cause);
  const choices = columnChoices(section.options.columns);
  const own = section.names.map((name, index) => ({ ...readColumnName(name), name: name.trim(), index }));
  const columns: Columns = {};
  const settled = new Set<Role>();
  const indexOf = (name: string): number => (/^\d+$/.test(name) ? +name - 1 : findName(section.names, name));

  choices.forEach((choice, position) => {
    const { role, source } = choice;
    if (!role) return;
    // Choosing a height or a time also sets aside the other columns that could give one.
    const rivals = role === "time" ? TIME_ROLES : role === "height" || role === "sla" ? HEIGHT_ROLES : [role];
    for (const rival of rivals) if (rival !== "date" || source === "none") settled.add(rival);
    if (source === "none") return;
    const sum = role === "height" && source ? parseSum(source, (name) => indexOf(name) >= 0) : [];
    if (sum.length > 1 || sum[0]?.sign === -1) {
      const terms = sum.map(({ name, sign }) => {
        const term = own[indexOf(name)];
        if (!term) throw fail(`--columns asks for ${quoted(name)}, and ${listOf(section.names)}`);
        return { ...term, unit: choice.unit || term.unit, sign };
      });
      columns[role] = { ...terms[0], key: choice.key, terms };
      return;
    }
    const index = source === undefined ? position : indexOf(source);
    const found = own[index];
    if (!found) throw fail(`--columns asks for ${quoted(source ?? choice.name)}, and ${listOf(section.names)}`);
    if (found.role && found.role !== role)
      warn(`${file}: column ${quoted(found.name)} is read as ${role}, as told; mend --columns if that is a slip`);
    const key = choice.key === role && found.role === role ? found.key : choice.key;
    const name = choice.key === key && choice.unit ? choice.name : found.name || choice.name;
    columns[role] = { index, name, key, unit: choice.unit || found.unit };
  });

  const taken = columnIndices(columns);
  const free = isColumnList(choices) ? [] : own.filter(({ index }) => !taken.includes(index));
  const hasHeight = free.some(({ role, rank }) => role === "height" && rank === 0);
  for (const role of new Set(free.map((column) => column.role))) {
    if (!role || columns[role] || settled.has(role) || (hasHeight && (role === "sla" || role === "mss"))) continue;
    const [best, next] = free.filter((column) => column.role === role).sort((a, b) => a.rank - b.rank);
    const used = role !== "geoid" || section.options.heightDatum === "geoid";
    if (used && next?.rank === best.rank) {
      const both = `both ${quoted(best.name)} and ${quoted(next.name)} could be the ${role}`;
      throw fail(`${both}; choose with --columns ${role}=${best.index + 1} or ${role}=${next.index + 1}`);
    }
    columns[role] = best;
  }
  if (
    columns.time?.key === "time" &&
    !/since|from|after|jd|unix/.test(columns.time.unit) &&
    section.commentedTimeUnits
  ) {
    columns.time.unit = section.commentedTimeUnits.toLowerCase();
  }
  const lacking = lackingRole((role) => role in columns);
  // A folder may hold a gauge's record too, which has times and heights but no passes.
  if (!lacking && inFolder && !columns.lon && !columns.pass)
    throw new NotAltimetry(`${file}: has no positions or passes; if it is altimetry, name it as an input`);
  if (!lacking) return columns;
  const error = fail(`no ${lacking} column: ${listOf(section.names)}; name it with --columns ${lacking}=NAME`);
  // With one name unknown it is likely altimetry. With more it is some other table, which a folder may hold.
  const present = [["lon"], ["lat"], HEIGHT_ROLES, TIME_ROLES].filter((roles) => roles.some((role) => role in columns));
  throw present.length < 3 ? new NotAltimetry(error.message) : error;
}

/** The positions of all the columns that are read. */
export function columnIndices(columns: Columns): number[] {
  return Object.values(columns).flatMap((column) => (column.terms ?? [column]).map(({ index }) => index));
}

/** A table with times may do without positions, but not with half of one. */
function lackingRole(has: (role: Role) => boolean): Role | undefined {
  if (!has("lon") && !has("lat") && TIME_ROLES.some(has)) return has("height") || has("sla") ? undefined : "height";
  return (["lon", "lat", "height"] as const).find((role) => !has(role) && !(role === "height" && has("sla")));
}

/** The position of a name, with or without its unit, in any case. */
function findName(names: string[], wanted: string): number {
  const plain = (name: string): string => name.normalize("NFKC").trim().toLowerCase();
  const exact = names.findIndex((name) => plain(name) === plain(wanted));
  return exact >= 0 ? exact : names.findIndex((name) => plain(name.split(/[([]/)[0]) === plain(wanted));
}

export function listOf(names: string[]): string {
  if (names.every((name) => name === "")) return `the table has ${names.length} unnamed columns`;
  return `the columns are ${names.slice(0, 12).map(quoted).join(", ")}${names.length > 12 ? ", …" : ""}`;
}
