import Flatbush from "flatbush";
import { type Path, RUN_FIELDS, Run } from "./path.js";
import { type Crossing, crossRuns, slabOf } from "./segments.js";

export interface CrossingFinder {
  readonly paths: readonly Path[];
  /** The crossings of `path` with the indexed paths for which `wanted` holds, in no order. */
  findCrossings(path: Path, wanted: (indexed: number) => boolean): Crossing[];
}

/** A spatial index of paths, which finds where another path crosses them on the sphere. */
export class PathIndex implements CrossingFinder {
  private readonly boxes?: Flatbush;
  /** For each box, the index of its path and where its run starts in that path's `runs`. */
  private readonly pathOfBox: Int32Array;
  private readonly runOfBox: Int32Array;

  constructor(readonly paths: readonly Path[]) {
    const count = paths.reduce((total, path) => total + path.runs.length / RUN_FIELDS, 0);
    [this.pathOfBox, this.runOfBox] = [new Int32Array(count), new Int32Array(count)];
    if (count === 0) return;
    this.boxes = new Flatbush(count);
    for (const [index, { runs }] of paths.entries()) {
      for (let run = 0; run < runs.length; run += RUN_FIELDS) {
        const box = this.boxes.add(
          runs[run + Run.west],
          runs[run + Run.south],
          runs[run + Run.east],
          runs[run + Run.north],
        );
        this.pathOfBox[box] = index;
        this.runOfBox[box] = run;
      }
    }
    this.boxes.finish();
  }

  findCrossings(path: Path, wanted: (indexed: number) => boolean): Crossing[] {
    const { boxes, paths, pathOfBox, runOfBox } = this;
    const { runs } = path;
    const found: Crossing[] = [];
    // A path's boxes are met many times, so the answer of `wanted` is kept: 1 is yes, and -1 is no.
    const answers = new Int8Array(paths.length);
    for (let run = 0; boxes && run < runs.length; run += RUN_FIELDS) {
      const slab = slabOf(path, run);
      const crossBox = (box: number): boolean => {
        const indexed = pathOfBox[box];
        answers[indexed] ||= wanted(indexed) ? 1 : -1;
        if (answers[indexed] > 0) crossRuns(slab, indexed, paths[indexed], runOfBox[box], found);
        return false;
      };
      for (let turn = -360; turn <= 360; turn += 360) {
        const [west, east] = [runs[run + Run.west] + turn, runs[run + Run.east] + turn];
        if (west <= boxes.maxX && east >= boxes.minX)
          boxes.search(west, runs[run + Run.south], east, runs[run + Run.north], crossBox);
      }
    }
    return found;
  }
}
