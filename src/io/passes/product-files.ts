/*
 * Agencies ship one pass as several files: in full and reduced, and again as its orbit improves. Beside them come
 * manifests and checksums. This file tells from the names alone which files need not be opened.
 */

import { addToList } from "../../common/lists.js";
import { compareText } from "../../common/text-order.js";

const COMPANION = "file that accompanies a product";
const OUTRANKED = "file of a pass that a better file holds";

const METADATA = /(\.(xml|xsd|hdr|md5|md5sum|sha1|sha256|qa|jpe?g|png)|(^|\/)manifest\.safe)$/i;
const SHAPEFILE_PART = /\.(shp|shx|prj|cpg|sbn|sbx|qix|qmd|shp\.xml)$/i;

/** Editions of a pass start and end within this of each other, or within a tenth of their length if that is less. */
const SLACK_SECONDS = 60;

/** A file's place among those of its product. Of two files that cover the same time, the greater `rank` is better. */
interface Edition {
  product: string;
  /** Set when the file holds only what was measured in one of the altimeter's modes. */
  mode?: string;
  rank: string;
  startSeconds: number;
  endSeconds: number;
}

const SPAN = String.raw`(?<start>\d{8}[T_]\d{6})_(?<end>\d{8}[T_]\d{6})`;

/** A later version, reprocessed rather than forward, a later release, and made again. */
const SWOT_VERSION = String.raw`P(?<delay>[IG])(?<baseline>[A-Z])(?<minor>\d)_(?<made>\d\d)`;
const SWOT_RANKS = { baseline: [], delay: ["I", "G"], minor: [], made: [] };

/** The groups named in `ranks` decide in that order. Each lists its values from the worst, or else sorts as text. */
const NAMINGS: { pattern: RegExp; ranks: Record<string, string[]> }[] = [
  {
    // Sentinel-3's enhanced file adds only waveforms to the standard one, and is several times its size.
    pattern: new RegExp(
      String.raw`(?<product>S3._SR_2_.{6})_${SPAN}_(?<made>\d{8}T\d{6})_[^/]*_(?<delay>NR|ST|NT)_(?<baseline>\w{3})` +
        String.raw`(\.SEN3)?(\.zip|\.tar|/(?<form>standard|enhanced|reduced)_measurement\.nc)$`,
    ),
    ranks: { delay: ["NR", "ST", "NT"], baseline: [], made: [], form: ["reduced", "enhanced", "standard"] },
  },
  {
    // A Sentinel-3 folder may have been renamed.
    pattern: /^(?<product>(.*\/)?)(?<form>standard|enhanced|reduced)_measurement\.nc$/,
    ranks: { form: ["reduced", "enhanced", "standard"] },
  },
  {
    pattern: new RegExp(
      String.raw`(?<product>S6._P4_2__[LH]R)_(?<form>STD|RED)__(?<delay>NR|ST|NT)_\d{3}_\d{3}_${SPAN}_(?<baseline>\w{3})\.nc$`,
    ),
    ranks: { delay: ["NR", "ST", "NT"], baseline: [], form: ["RED", "STD"] },
  },
  {
    // Jason, SARAL and SWOT's nadir altimeter: operational, interim or final, and reduced, with waveforms or native.
    pattern: new RegExp(
      String.raw`(?<product>JA\d|SRL|SWOT)_(?<delay>[OIG])P(?<form>[RSN])_2P(?<baseline>[a-zT])[PS]\d+_\d+_${SPAN}[^/]*\.nc$`,
    ),
    ranks: { delay: ["O", "I", "G"], baseline: [], form: ["R", "S", "N"] },
  },
  {
    // CryoSat-2's ocean files hold one mode, or all of them from pole to pole.
    pattern: new RegExp(
      String.raw`CS_\w{4}_SIR_(?<delay>[NIG])(?<product>OP)(?<mode>[A-Z])?_2_+${SPAN}_(?<baseline>[A-Z]\d{3})\.nc$`,
    ),
    ranks: { delay: ["N", "I", "G"], baseline: [] },
  },
  {
    // Its ice files and Cryo-TEMPO: near real time, off line, or reprocessed for the long-term archive.
    pattern: new RegExp(
      String.raw`CS_(?<delay>NRT_|OFFL|LTA_)_SIR_(?<product>(LRM|SAR|SIN|GDR)_2|TDP_\w+?)_+${SPAN}_(\d+_)*(?<baseline>[A-Z]\d{3})\.nc$`,
    ),
    ranks: { baseline: [], delay: ["NRT_", "OFFL", "LTA_"] },
  },
  {
    // HY-2: interim, sensor or final, on the medium or the precise orbit.
    pattern: new RegExp(
      String.raw`(?<product>H2[A-Z])_OPER_(?<delay>[ISG])DR_2(?<orbit>[MP])(?<baseline>[A-Z])_\d+_\d+_${SPAN}\.nc$`,
    ),
    ranks: { orbit: ["M", "P"], delay: ["I", "S", "G"], baseline: [] },
  },
  {
    pattern: /(?<product>ATL13)(?<delay>QL|)_(?<granule>\d{14}_\d{8})_(?<baseline>\d{3}_\d\d)\.h5$/,
    ranks: { delay: ["QL", ""], baseline: [] },
  },
  {
    // Of SWOT's swaths, Expert has the tides that Basic lacks.
    pattern: new RegExp(
      String.raw`(?<product>SWOT_L2_LR_SSH)_(?<form>Basic|Expert)_\d{3}_\d{3}_${SPAN}_${SWOT_VERSION}\.nc$`,
    ),
    ranks: { ...SWOT_RANKS, form: ["Basic", "Expert"] },
  },
  {
    // The Prior file has a row for each known lake, and the Obs file has the same water by observed outline.
    pattern: new RegExp(
      String.raw`(?<product>SWOT_L2_HR_LakeSP)_(?<form>Obs|Prior)_(?<granule>\d{3}_\d{3}_\w{2})_${SPAN}_${SWOT_VERSION}\.(zip|dbf)$`,
    ),
    ranks: { form: ["Obs", "Prior"], ...SWOT_RANKS },
  },
  {
    // Such a file may have been renamed.
    pattern: /(?<product>SWOT_L2_HR_LakeSP)_(?<form>Obs|Prior)_(?<granule>\d{3}_\d{3}_\w{2}_\w+)\.(zip|dbf)$/,
    ranks: { form: ["Obs", "Prior"] },
  },
];

/** Why each of `files` need not be read, or undefined for one that must be. A file that the user named is no metadata. */
export function reasonsToPassOver(files: readonly { path: string; foundInFolder: boolean }[]): (string | undefined)[] {
  const paths = files.map(({ path }) => path.replaceAll("\\", "/").replace(/\.gz$/, ""));
  const tables = new Set(paths.filter((path) => /\.dbf$/i.test(path)).map((path) => path.slice(0, -".dbf".length)));
  // A million editions have few products and ranks between them, so each text is held once.
  const texts = new Map<string, string>();
  const shared = (text: string): string => texts.get(text) ?? (texts.set(text, text).get(text) as string);
  const editions = paths.map((path) => editionOf(path, shared));
  const outranked = outrankedAmong(editions.filter((edition) => edition !== undefined));
  return paths.map((path, index) => {
    if (SHAPEFILE_PART.test(path) && tables.has(path.replace(SHAPEFILE_PART, ""))) return COMPANION;
    if (files[index].foundInFolder && METADATA.test(path)) return COMPANION;
    return outranked.has(editions[index]) ? OUTRANKED : undefined;
  });
}

function editionOf(path: string, shared: (text: string) => string): Edition | undefined {
  for (const { pattern, ranks } of NAMINGS) {
    const parts = pattern.exec(path)?.groups;
    if (!parts) continue;
    // A whole archive lacks the part that names one of its files, and holds the best.
    const rank = Object.entries(ranks).map(([part, order]) =>
      order.length === 0 ? parts[part] : order.indexOf(parts[part] ?? order.at(-1)),
    );
    const [startSeconds, endSeconds] = [parts.start, parts.end].map(secondsOf);
    if (Number.isNaN(startSeconds + endSeconds)) return undefined;
    return {
      product: shared(parts.product + (parts.granule ?? "")),
      mode: parts.mode,
      rank: shared(rank.join()),
      startSeconds,
      endSeconds,
    };
  }
  return undefined;
}

function secondsOf(stamp: string | undefined): number {
  if (!stamp) return 0;
  const two = (start: number): string => stamp.slice(start, start + 2);
  return Date.parse(`${stamp.slice(0, 4)}-${two(4)}-${two(6)}T${two(9)}:${two(11)}:${two(13)}Z`) / 1000;
}

/** The editions whose whole time a better one covers. */
function outrankedAmong(editions: Edition[]): Set<Edition | undefined> {
  const byProduct = new Map<string, Edition[]>();
  for (const edition of editions) addToList(byProduct, edition.product, edition);
  const outranked = new Set<Edition | undefined>();
  for (const own of byProduct.values()) {
    let near: Edition[] = [];
    for (const edition of own.sort((one, other) => one.startSeconds - other.startSeconds)) {
      near = near.filter(({ endSeconds }) => endSeconds >= edition.startSeconds);
      for (const other of near) {
        if (supersedes(other, edition)) outranked.add(edition);
        if (supersedes(edition, other)) outranked.add(other);
      }
      near.push(edition);
    }
  }
  return outranked;
}

function supersedes(better: Edition, { mode, rank, startSeconds, endSeconds }: Edition): boolean {
  if (better.mode && better.mode !== mode) return false;
  const slack = Math.min(SLACK_SECONDS, (endSeconds - startSeconds) / 10);
  const covers = better.startSeconds <= startSeconds + slack && better.endSeconds >= endSeconds - slack;
  return covers && compareText(better.rank, rank) > 0;
}
