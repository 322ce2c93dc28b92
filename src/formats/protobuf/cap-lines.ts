import { crc32 } from "node:zlib";
import protobuf from "protobufjs/minimal.js";
import { DataError, errorAt, messageOf, quoted } from "../../common/errors.js";
import { allocateNumbers } from "../../common/pool.js";
import type { CapLayout, CapSamples } from "../../model/caps.js";
import { MOST_GRID_NODES } from "../../model/grid.js";
import { NUMBER_COLUMNS, TIDE_SYSTEMS, type TideSystem } from "../../model/pass.js";
import { type Part, type Shard, shardLabel } from "../../model/shard.js";
import { checksumOf } from "./checksum.js";
import { columnBytes, copyColumn, required } from "./columns.js";
import { altistream } from "./generated/messages.js";
import { partOfMessage } from "./grid-parts.js";
import { PartCheck } from "./part-check.js";

const LINE_VERSION = 1;
const KEY_DIGITS = 8;
const KEY_LENGTH = 2 * KEY_DIGITS + 1;
/** The tally line's key sorts after every block's, both in the C locale and in locales that ignore punctuation. */
const TALLY_KEY = "tally".padEnd(KEY_LENGTH, "-");
const CHECKSUM_TAG = 0x7d;
const CHECKSUM_BYTES = 5;

/**
 * Writes cap lines, without line ends. A line is a block's key, a tab, and a CapLine message in base64, so any text
 * sort can group them. The last line is a tally of the others, by which a reader notices a loss.
 */
export class CapLineWriter {
  private readonly writer = protobuf.Writer.create();
  private lineCount = 0;
  private checksumSum = 0;
  private readonly layout: altistream.CapLayout.$Properties;

  constructor({ grid, capDegrees, reachDegrees, blockNodes }: CapLayout) {
    const { westDegrees, southDegrees, longitudeStepDegrees: spacingDegrees, columns, rows } = grid;
    this.layout = { westDegrees, southDegrees, spacingDegrees, columns, rows, capDegrees, reachDegrees, blockNodes };
  }

  line(cap: CapSamples): string {
    const { mission, cycle, number, beam, sigmaEstimated, tideSystem, aboveGeoid, lessTopography } = cap;
    const samples: altistream.CapSamples.$Properties = {
      mission,
      cycle,
      number,
      beam,
      sigmaEstimated,
      tideSystem,
      aboveGeoid,
      lessTopography,
    };
    for (const name of NUMBER_COLUMNS) samples[name] = columnBytes(cap[name]);
    const key = [cap.blockRow, cap.blockColumn].map((index) => String(index).padStart(KEY_DIGITS, "0")).join(":");
    this.lineCount++;
    return this.encode(key, { samples });
  }

  tallyLine(part?: Part): string {
    return this.encode(TALLY_KEY, { tally: { lineCount: this.lineCount, checksumSum: this.checksumSum, part } });
  }

  private encode(key: string, content: altistream.CapLine.$Properties): string {
    const writer = altistream.CapLine.encode(
      { version: LINE_VERSION, layout: this.layout, ...content },
      this.writer.reset(),
    );
    const bytes = writer.uint32(CHECKSUM_TAG).fixed32(0).finish(true);
    const payload = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    const checksum = lineChecksum(key, payload);
    payload.writeUInt32LE(checksum, payload.length - 4);
    this.checksumSum = (this.checksumSum + checksum) >>> 0;
    return `${key}\t${payload.toString("base64")}`;
  }
}

/** Reads sorted cap lines, and refuses any that are damaged, out of order, repeated, missing or of another grid. */
export class CapLineReader {
  layout?: CapLayout;
  private layoutValues: number[] = [];
  private previous = "";
  private lineNumber = 0;
  private readonly found = { lines: 0, checksumSum: 0 };
  private readonly promised = { tallies: 0, lines: 0, checksumSum: 0 };

  private readonly parts: Part[] = [];
  private readonly tideSystems = new Set<TideSystem | undefined>();
  private aboveGeoid?: boolean;
  private lessTopography?: boolean;

  constructor(private readonly name: string) {}

  /** Identifies what the lines were made from, once all are read. The shards of one `caps` run agree on it. */
  get origin(): unknown {
    return this.parts[0]?.fingerprint ?? this.found;
  }

  /** The line's samples, or undefined for a line that has none. */
  read(line: string): CapSamples | undefined {
    this.lineNumber++;
    if (line.trim() === "") return undefined;
    try {
      return this.decode(line);
    } catch (error) {
      throw errorAt(this.name, `line ${this.lineNumber}`, messageOf(error));
    }
  }

  /**
   * Checks after the last line that none is missing. A `partial` input is not checked, and a `shard` needs only its own
   * lines.
   */
  end(partial: boolean, shard?: Shard): CapLayout {
    const { found, promised } = this;
    if (!this.layout) throw new DataError(`${this.name}: is empty, where the lines of altistream caps were expected`);
    if (partial) return this.layout;
    const advice = "run caps again, or pass --partial if this is meant to be a part";
    const place = `after line ${this.lineNumber}`;
    if (promised.tallies === 0)
      throw errorAt(this.name, place, `the tally line is missing, so lines were lost; ${advice}`);
    if (promised.lines !== found.lines || promised.checksumSum !== found.checksumSum) {
      const cause = `lines are missing or foreign: caps wrote ${promised.lines}, and ${found.lines} arrived`;
      throw errorAt(this.name, place, `${cause}; ${advice}`);
    }
    this.checkParts(shard);
    return this.layout;
  }

  private checkParts(shard?: Shard): void {
    const { parts, name } = this;
    if (shard && parts.length === 1 && parts[0].count > 1) {
      const [given, wanted] = [parts[0], shard].map(shardLabel);
      if (given === wanted) return;
      throw new DataError(`${name}: holds the lines of shard ${given}, not ${wanted}; give caps the same --shard`);
    }
    const check = new PartCheck(`the cap lines in ${name}`);
    for (const part of parts) check.add(part);
    check.end();
  }

  private decode(line: string): CapSamples | undefined {
    const key = line.slice(0, KEY_LENGTH);
    if (line[KEY_LENGTH] !== "\t") throw new DataError(`${quoted(line)} is not a line of altistream caps`);
    const payload = Buffer.from(line.slice(KEY_LENGTH + 1), "base64");
    if (
      payload.at(-CHECKSUM_BYTES) !== CHECKSUM_TAG ||
      lineChecksum(key, payload) !== payload.readUInt32LE(payload.length - 4)
    ) {
      throw new DataError("its checksum does not match, so the line is cut or damaged; run caps again");
    }
    const message = altistream.CapLine.decode(payload);
    if (message.version !== LINE_VERSION) {
      throw new DataError(
        `format version ${message.version}, and this release reads ${LINE_VERSION}; upgrade altistream`,
      );
    }
    const previousKey = this.previous.slice(0, KEY_LENGTH);
    if (key < previousKey)
      throw new DataError(`the lines are not sorted (${key} follows ${previousKey}); pipe them through LC_ALL=C sort`);
    if (line.trimEnd() === this.previous && message.samples?.timeSeconds?.length)
      throw new DataError("repeats the line before it, so its samples would count twice");
    this.previous = line.trimEnd();
    const layout = this.checkLayout(required(message.layout, "the layout") as altistream.CapLayout);
    if (message.tally) {
      const { lineCount, checksumSum, part } = message.tally as altistream.CapTally;
      if (part) this.parts.push(partOfMessage(part));
      this.promised.tallies++;
      this.promised.lines += lineCount;
      this.promised.checksumSum = (this.promised.checksumSum + checksumSum) >>> 0;
      return undefined;
    }
    this.found.lines++;
    this.found.checksumSum = (this.found.checksumSum + message.checksum) >>> 0;
    const cap = capOfMessage(key, layout, required(message.samples, "the samples") as altistream.CapSamples);
    this.noteHeights(cap);
    return cap.timeSeconds.length > 0 ? cap : undefined;
  }

  private noteHeights({ layout, tideSystem, aboveGeoid = false, lessTopography = false }: CapSamples): void {
    this.aboveGeoid ??= aboveGeoid;
    if (aboveGeoid !== this.aboveGeoid)
      throw new DataError("heights above a geoid are mixed with heights above the ellipsoid; grid them apart");
    this.lessTopography ??= lessTopography;
    if (lessTopography !== this.lessTopography)
      throw new DataError("heights with and without a topography are mixed; read them all with the same --topography");
    if (this.tideSystems.has(tideSystem)) return;
    this.tideSystems.add(tideSystem);
    const tideSystems = [...this.tideSystems].sort();
    if (aboveGeoid || lessTopography || tideSystems.some(Boolean))
      layout.heights = { aboveGeoid, lessTopography, tideSystems };
  }

  private checkLayout(message: altistream.CapLayout): CapLayout {
    const { westDegrees, southDegrees, spacingDegrees, columns, rows, capDegrees, reachDegrees, blockNodes } = message;
    const values = [westDegrees, southDegrees, spacingDegrees, columns, rows, capDegrees, reachDegrees, blockNodes];
    if (!this.layout) {
      if (columns * rows > MOST_GRID_NODES || blockNodes < 1) throw new DataError("the grid is impossible");
      const steps = { longitudeStepDegrees: spacingDegrees, latitudeStepDegrees: spacingDegrees };
      this.layout = {
        grid: { westDegrees, southDegrees, ...steps, columns, rows },
        capDegrees,
        reachDegrees,
        blockNodes,
      };
      this.layoutValues = values;
    }
    if (values.some((value, index) => value !== this.layoutValues[index]))
      throw new DataError("was made with another region, spacing, cap or block than line 1");
    return this.layout;
  }
}

function capOfMessage(key: string, layout: CapLayout, message: altistream.CapSamples): CapSamples {
  const count = message.timeSeconds.length >> 3;
  const { mission, cycle, number, sigmaEstimated } = message;
  const [blockRow, blockColumn] = [Number(key.slice(0, KEY_DIGITS)), Number(key.slice(KEY_DIGITS + 1))];
  const cap = { layout, blockRow, blockColumn, mission, cycle, number, sigmaEstimated } as CapSamples;
  if (message.tideSystem) cap.tideSystem = TIDE_SYSTEMS.find((system) => system === message.tideSystem);
  if (message.beam) cap.beam = message.beam;
  if (message.aboveGeoid) cap.aboveGeoid = true;
  if (message.lessTopography) cap.lessTopography = true;
  for (const name of NUMBER_COLUMNS) cap[name] = copyColumn(message[name], allocateNumbers(count), name);
  return cap;
}

function lineChecksum(key: string, payload: Buffer): number {
  return checksumOf(payload.subarray(0, payload.length - CHECKSUM_BYTES), crc32(key));
}
