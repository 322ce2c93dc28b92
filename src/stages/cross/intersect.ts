import Flatbush from "flatbush";
import { type Path, RUN_FIELDS } from "./path.js";
import { type Crossing, Probe } from "./probe.js";

export interface CrossingFinder {
  readonly paths: readonly Path[];
  /** The crossings of `path` with the indexed paths for which `wanted` holds, in no order. */
  findCrossings(path: Path, wanted: (indexed: number) => boolean): Crossing[];
}

/** `searches` is how many paths will be crossed with these. */
export type FinderClass = new (paths: Path[], searches: number) => CrossingFinder;

/** Building the index costs as much as about this many searches without it. */
const MOST_UNINDEXED_SEARCHES = 8;

/** A spatial index of paths, which finds where another path crosses them on the sphere. */
export class PathIndex implements CrossingFinder {
  private readonly boxes?: Flatbush;
  /** For each box: its path, and its first and last sample. */
  private readonly owners?: Int32Array;

  constructor(
    readonly paths: readonly Path[],
    searches = Number.POSITIVE_INFINITY,
  ) {
    if (searches <= MOST_UNINDEXED_SEARCHES) return;
    const count = paths.reduce((total, path) => total + path.runs.length / RUN_FIELDS, 0);
    if (count === 0) return;
    this.owners = new Int32Array(3 * count);
    this.boxes = new Flatbush(count);
    for (const [index, { runs }] of paths.entries()) {
      for (let at = 0; at < runs.length; at += RUN_FIELDS) {
        const box = this.boxes.add(runs[at + 2], runs[at + 3], runs[at + 4], runs[at + 5]);
        this.owners[3 * box] = index;
        this.owners[3 * box + 1] = runs[at];
        this.owners[3 * box + 2] = runs[at + 1];
      }
    }
    this.boxes.finish();
  }

  findCrossings(path: Path, wanted: (indexed: number) => boolean): Crossing[] {
    const { boxes, owners, paths } = this;
    const probe = new Probe(path);
    if (boxes && owners) this.lookUp(probe, path.runs, boxes, owners, wanted);
    else {
      for (let indexed = 0; indexed < paths.length; indexed++)
        if (wanted(indexed)) probe.crossPath(indexed, paths[indexed]);
    }
    return probe.found;
  }

  private lookUp(
    probe: Probe,
    runs: Float64Array,
    boxes: Flatbush,
    owners: Int32Array,
    wanted: (indexed: number) => boolean,
  ): void {
    const { paths } = this;
    // A path's boxes are met many times, and `wanted` is asked once: 1 is yes, and -1 is no.
    const answers = new Int8Array(paths.length);
    let at = 0;
    const test = (box: number): boolean => {
      const indexed = owners[3 * box];
      answers[indexed] ||= wanted(indexed) ? 1 : -1;
      if (answers[indexed] > 0)
        probe.crossRun(at / RUN_FIELDS, indexed, paths[indexed].vectors, owners[3 * box + 1], owners[3 * box + 2]);
      return false;
    };
    for (; at < runs.length; at += RUN_FIELDS) {
      for (let turn = -360; turn <= 360; turn += 360) {
        const [west, east] = [runs[at + 2] + turn, runs[at + 4] + turn];
        if (west <= boxes.maxX && east >= boxes.minX) boxes.search(west, runs[at + 3], east, runs[at + 5], test);
      }
    }
  }
}
