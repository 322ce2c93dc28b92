import { type DataError, errorAt, quoted } from "../../common/errors.js";
import { coefficientIndex, HIGHEST_DEGREE, zeroCoefficients } from "../../geodesy/harmonics.js";
import { GRS80, type Potential } from "../../geodesy/normal-field.js";
import { parseTideSystem } from "../../geodesy/tides.js";
import type { TideSystem } from "../../model/pass.js";
import type { Source } from "../decoding/source.js";
import { textLines } from "../text/lines.js";
import { parseNumber } from "../text/number.js";

export interface GravityModel {
  name: string;
  /** The Earth's whole potential, normal field included. */
  potential: Potential;
  tideSystem?: TideSystem;
}

/**
 * Reads an ICGEM `.gfc` file, up to `maxDegree`. Of a time-variable model it takes the constant part (`gfct`),
 * from the latest interval where there are several; trends and periodic terms are left out.
 */
export async function decodeIcgem(source: Source, maxDegree = Number.POSITIVE_INFINITY): Promise<GravityModel> {
  const header = new Header(source.name);
  let table: CoefficientTable | undefined;
  let line = 0;
  for await (const { lines, unended } of textLines(source)) {
    for (const text of lines) {
      line++;
      const fields = text.trim().split(/\s+/);
      const key = fields[0].toLowerCase();
      if (key === "") continue;
      // A line that is cut inside its sine coefficient, as "0.83e-10" to "0.", would otherwise pass for a whole line
      // that has no standard deviations.
      if (table && unended && fields.length === 5 && !/[de]/i.test(fields[4])) {
        throw errorAt(source.name, `line ${line}`, "the file ends inside this line; copy it again, or end the line");
      }
      if (table) table.add(key, fields, line);
      else if (key.startsWith("end_of_head")) table = new CoefficientTable(source.name, header.finish(line), maxDegree);
      else header.add(key, fields, line);
    }
  }
  if (line === 0) throw errorAt(source.name, "line 1", `the file is empty; ${NOT_ICGEM}`);
  if (!table) throw errorAt(source.name, `line ${line}`, `the file ends without end_of_head; ${NOT_ICGEM}`);
  return { ...table.finish(line), tideSystem: header.tideSystem };
}

const NOT_ICGEM = "expected a gravity model in ICGEM's .gfc format";
const NOT_EARTH = "give a model of the Earth's whole gravity field";

interface Description {
  name: string;
  gravityConstant: number;
  radiusMetres: number;
  maxDegree: number;
  /** In `icgem2.0`, a `gfct` line ends with the start and end of its interval; before, with one epoch. */
  hasIntervals: boolean;
}

class Header {
  tideSystem?: TideSystem;
  private readonly keywords = new Map<string, { value: string; line: number }>();

  constructor(private readonly source: string) {}

  add(key: string, fields: string[], line: number): void {
    if (key === "gfc" && fields.length >= 5 && fields.slice(1).every((field) => Number.isFinite(real(field)))) {
      throw errorAt(this.source, `line ${line}`, `a coefficient comes before end_of_head; ${NOT_ICGEM}`);
    }
    if (key === "tide_system")
      this.tideSystem = parseTideSystem(fields.slice(1, 3).join(" ")) ?? parseTideSystem(fields[1] ?? "");
    const keyword = key === "gravity_constant" ? "earth_gravity_constant" : key;
    if (!KEYWORDS.has(keyword) || fields.length < 2) return;
    // The header also holds prose, whose lines may start with a keyword.
    const isProse = fields.length > 2 && /^\p{L}+$/u.test(fields[1]) && !/normali[sz]ed/i.test(fields[1]);
    if (!isProse) this.keywords.set(keyword, { value: fields[1], line });
  }

  finish(line: number): Description {
    this.expectWord("product_type", "gravity_field", NOT_EARTH);
    this.expectWord("norm", "fully_normalized", "give the model with fully normalised coefficients");
    const near = (expected: number) => (value: number) => Math.abs(value / expected - 1) < 0.01;
    const isDegree = (value: number) => Number.isInteger(value) && value >= 2;
    return {
      name: this.keywords.get("modelname")?.value.replace(/\p{Cc}/gu, "") ?? "unnamed model",
      gravityConstant: this.number("earth_gravity_constant", line, near(GRS80.gravityConstant), "3.986e14 m³/s² or so"),
      radiusMetres: this.number("radius", line, near(GRS80.radiusMetres), "6378136 m or so"),
      maxDegree: this.number("max_degree", line, isDegree, "a whole number from 2 up"),
      hasIntervals: this.keywords.get("format")?.value.toLowerCase() === "icgem2.0",
    };
  }

  private expectWord(keyword: string, expected: string, advice: string): void {
    const found = this.keywords.get(keyword);
    if (!found || found.value.toLowerCase().replace("ised", "ized") === expected) return;
    throw errorAt(this.source, `line ${found.line}`, `${keyword} is ${quoted(found.value)}; ${advice}`);
  }

  private number(keyword: string, endLine: number, accepts: (value: number) => boolean, expected: string): number {
    const found = this.keywords.get(keyword);
    if (!found) throw errorAt(this.source, `line ${endLine}`, `the header has no ${keyword}; ${NOT_ICGEM}`);
    if (accepts(real(found.value))) return real(found.value);
    throw errorAt(this.source, `line ${found.line}`, `${keyword} is ${quoted(found.value)}; expected ${expected}`);
  }
}

const KEYWORDS = new Set([
  "product_type",
  "modelname",
  "earth_gravity_constant",
  "radius",
  "max_degree",
  "norm",
  "format",
]);
const TIME_VARIABLE_KEYS = new Set(["trnd", "dot", "acos", "asin"]);
/** EGM2008 and its kin run to degree 2190 but only to this order. */
const HIGHEST_REQUIRED_ORDER = 2159;
const EARTH_C20 = -4.8417e-4;
/** Past C20 the Earth's largest coefficient is 2.4e-6. A larger one has lost part of its exponent. */
const LARGEST_COEFFICIENT = 1e-5;

class CoefficientTable {
  private readonly potential: Potential;
  /** For each coefficient: 0 before it is read, then the start of its interval, or Infinity if it has none. */
  private readonly starts: Float64Array;

  constructor(
    private readonly source: string,
    private readonly description: Description,
    maxDegree: number,
  ) {
    const { gravityConstant, radiusMetres } = description;
    const degree = Math.min(maxDegree, description.maxDegree);
    if (degree > HIGHEST_DEGREE) {
      const cause = `degree ${degree} is above the limit of ${HIGHEST_DEGREE}; cut the model, as with --max-degree 2190`;
      throw errorAt(source, "header", cause);
    }
    this.potential = { gravityConstant, radiusMetres, coefficients: zeroCoefficients(degree) };
    this.starts = new Float64Array(this.potential.coefficients.cosine.length);
  }

  add(key: string, fields: string[], line: number): void {
    if (TIME_VARIABLE_KEYS.has(key) || key.startsWith("#")) return;
    const numbers = this.numbers(key, fields, line);
    const [degree, order, cosine, sine] = numbers;
    const { maxDegree, hasIntervals } = this.description;
    if (
      !(Number.isInteger(degree) && Number.isInteger(order) && order >= 0 && order <= degree && degree <= maxDegree)
    ) {
      throw this.fault(line, `found ${term(degree, order)}; expected 0 ≤ order ≤ degree ≤ max_degree, ${maxDegree}`);
    }
    this.checkSize(degree, order, cosine, sine, line);
    const { coefficients } = this.potential;
    if (degree > coefficients.maxDegree) return;

    const index = coefficientIndex(coefficients.maxDegree, degree, order);
    const start = key === "gfct" && hasIntervals ? numbers[numbers.length - 2] : Number.POSITIVE_INFINITY;
    const known = this.starts[index];
    if (known !== 0 && (known === start || !Number.isFinite(known + start))) {
      throw this.fault(line, `${term(degree, order)} is given twice; keep one of the lines`);
    }
    if (start < known) return;
    this.starts[index] = start;
    coefficients.cosine[index] = cosine;
    coefficients.sine[index] = sine;
  }

  finish(line: number): GravityModel {
    const { maxDegree } = this.potential.coefficients;
    for (let degree = 2; degree <= maxDegree; degree++) {
      for (let order = 0; order <= Math.min(degree, HIGHEST_REQUIRED_ORDER); order++) {
        if (this.starts[coefficientIndex(maxDegree, degree, order)] !== 0) continue;
        const advice = `copy it again if it is cut short${degree > 2 ? `, or use --max-degree ${degree - 1}` : ""}`;
        throw this.fault(line, `the file ends without ${term(degree, order)}; ${advice}`);
      }
    }
    return { name: this.description.name, potential: this.potential };
  }

  /** Degree, order, C and S; then none, two or four deviations; then a `gfct` line's dates. */
  private numbers(key: string, fields: string[], line: number): number[] {
    if (key !== "gfc" && key !== "gfct") {
      throw this.fault(line, `found ${quoted(fields[0])}; expected gfc, gfct, trnd, dot, acos or asin`);
    }
    const dates = key === "gfc" ? 0 : this.description.hasIntervals ? 2 : 1;
    const numbers: number[] = [];
    for (let field = 1; field < fields.length; field++) {
      const value = real(fields[field]);
      if (Number.isFinite(value)) numbers.push(value);
      // The format allows a comment after a line's last number.
      else if (field > 4 && /^[\p{L}#!%(]/u.test(fields[field])) break;
      else throw this.fault(line, `${quoted(fields[field])} is not a number; mend the line or copy the file again`);
    }
    const count = numbers.length - dates;
    if (count === 4 || count === 6 || count === 8) return numbers;
    const expected = `${4 + dates}, ${6 + dates} or ${8 + dates}`;
    throw this.fault(
      line,
      `${key} has ${numbers.length} numbers, not ${expected}; mend the line or copy the file again`,
    );
  }

  private checkSize(degree: number, order: number, cosine: number, sine: number, line: number): void {
    if (degree === 2 && order === 0) {
      if (Math.abs(cosine - EARTH_C20) < 1e-6) return;
      throw this.fault(line, `C20 is ${cosine}, not about ${EARTH_C20}; ${NOT_EARTH}, fully normalised`);
    }
    const largest = Math.abs(cosine) > Math.abs(sine) ? cosine : sine;
    if (degree > 0 && Math.abs(largest) > LARGEST_COEFFICIENT) {
      throw this.fault(
        line,
        `${largest} is too large for ${term(degree, order)}; mend the line or copy the file again`,
      );
    }
  }

  private fault(line: number, cause: string): DataError {
    return errorAt(this.source, `line ${line}`, cause);
  }
}

function term(degree: number, order: number): string {
  return `degree ${degree} order ${order}`;
}

function real(text: string): number {
  return parseNumber(text) ?? Number.NaN;
}
