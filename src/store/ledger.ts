import { realpathSync, statSync } from "node:fs";
import { quietly } from "../common/errors.js";
import { addToList } from "../common/lists.js";
import { release } from "../common/release.js";
import type { IngestedFile } from "../formats/store/manifest.js";
import { withFileErrors } from "../io/files/errors.js";
import type { Input } from "../io/files/inputs.js";
import { reasonsToPassOver } from "../io/passes/product-files.js";
import { type Pass, passLabel } from "../model/pass.js";
import { extent } from "../numerics/statistics.js";
import { hashOf } from "./fingerprints.js";

/** Which files have been ingested, and the times that each gave. */
export class Ledger {
  /** By real path. */
  readonly files: Map<string, IngestedFile>;
  /** By the label of a pass, the times that came from a file which a better edition now replaces. */
  readonly withdrawnSpans = new Map<string, [number, number][]>();
  private readonly byName = new Map<string, IngestedFile>();
  /** Files of earlier ingestions that have a better edition. */
  private outranked: IngestedFile[] = [];
  private readonly release = release().version;

  constructor(
    ingested: IngestedFile[],
    private readonly reading: string,
  ) {
    this.files = new Map(ingested.map((file) => [file.path, file]));
  }

  /**
   * The inputs that the store does not hold yet. Their editions are ranked with those of earlier ingestions, as if all
   * were in one folder. A file is entered as it is before it is read, so that one which grows meanwhile is read again.
   */
  admit(inputs: Input[]): Input[] {
    const fresh = inputs
      .map((input) => ({ input, file: input.passedOver ? undefined : this.entryFor(input.path) }))
      .filter(({ file }) => !file || !this.holds(file));
    if (!fresh.some(({ file }) => file)) return fresh.map(({ input }) => input);
    const earlier = [...this.files.values()].filter(({ spanSeconds }) => spanSeconds);
    const reasons = reasonsAmong([
      ...fresh.map(({ file }) => file?.path ?? ""),
      ...earlier.map((file) => (this.isReadAlike(file) ? file.path : "")),
    ]);
    this.outranked = earlier.filter((_, index) => reasons[fresh.length + index]);
    return fresh.map(({ input, file }, index) => {
      // A file that is passed over is not entered, so that it is read if the better one's passes are removed.
      if (reasons[index]) return { ...input, passedOver: reasons[index] };
      if (file) {
        this.files.set(file.path, file);
        this.byName.set(input.path, file);
      }
      return input;
    });
  }

  readonly seePiece = (piece: Pass, sourceName: string): void => {
    // A member's name is that of its archive, followed by its own path.
    let name = sourceName;
    while (!this.byName.has(name) && name.includes("/")) name = name.slice(0, name.lastIndexOf("/"));
    const file = this.byName.get(name);
    if (!file) return;
    const [startSeconds, endSeconds] = extent(piece.timeSeconds);
    file.spanSeconds = extent([startSeconds, endSeconds, ...(file.spanSeconds ?? [])]);
    for (const { path, spanSeconds: span } of this.outranked) {
      if (!span || span[0] > endSeconds || span[1] < startSeconds) continue;
      const label = passLabel(piece);
      if (!this.withdrawnSpans.get(label)?.includes(span) && reasonsAmong([path, file.path])[0])
        addToList(this.withdrawnSpans, label, span);
    }
  };

  /** Undefined for what is not a plain file, such as a pipe. */
  private entryFor(name: string): IngestedFile | undefined {
    const status = name === "-" ? undefined : withFileErrors(name, () => statSync(name, { bigint: true }));
    if (!status?.isFile() || /^\/(dev\/(stdin|fd)|proc)\b/.test(name)) return undefined;
    const path = withFileErrors(name, () => realpathSync.native(name));
    return { path, stamp: this.stampOf(status), release: this.release };
  }

  private holds({ path, stamp }: IngestedFile): boolean {
    const known = this.files.get(path);
    // A file in which another release found nothing may be of a format that this one reads.
    return known?.stamp === stamp && (known.spanSeconds !== undefined || known.release === this.release);
  }

  /** An edition that was read with other options may have given other samples. Of a file that is gone, that is not known. */
  private isReadAlike({ path, stamp }: IngestedFile): boolean {
    const status = quietly(() => statSync(path, { bigint: true, throwIfNoEntry: false }));
    return !status || this.stampOf(status) === stamp;
  }

  private stampOf({ size, mtimeNs }: { size: bigint; mtimeNs: bigint }): string {
    return hashOf(`${size} ${mtimeNs} ${this.reading}`);
  }
}

function reasonsAmong(paths: string[]): (string | undefined)[] {
  return reasonsToPassOver(paths.map((path) => ({ path, foundInFolder: false })));
}
