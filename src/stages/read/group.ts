import { filledBy } from "../../common/batches.js";
import { DataError } from "../../common/errors.js";
import { addToList } from "../../common/lists.js";
import type { Tally } from "../../common/tally.js";
import { compareText } from "../../common/text-order.js";
import { joinPieces, type Pass, passBytes, passLabel, UNNUMBERED } from "../../model/pass.js";
import type { PassSpill } from "../pass-spill.js";
import { FinishedPasses } from "./finished.js";
import type { GroupOptions } from "./options.js";
import { orderSamples, splitByDay, splitPasses, withOneConvention } from "./split.js";

/** Pieces are joined in any order within this much input. */
const WINDOW_BYTES = 16 * 1024 * 1024;

/** An archive that has filled that window in perfect order gets one that fits the processor's cache. */
const ARCHIVE_WINDOW_BYTES = 1024 * 1024;

const RELEASE_BYTES = 32 * 1024;

/** With this share of a window out of order, the rest is unlikely to be in order. */
const DISORDER_SHARE = 0.05;

/** What has arrived under one label. */
interface Pile {
  label: string;
  pieces: Pass[];
  /** Tickets for the spill, by day. */
  shelved?: Map<number, number[]>;
  bytes: number;
  startSeconds: number;
  latestSeconds: number;
  fromArchive: boolean;
}

/**
 * Joins decoded pieces into passes. Input that is roughly in order streams through a window. Input that is not goes to
 * the spill, and comes out at the end.
 */
export class PassGrouper {
  private readonly piles = new Map<string, Pile>();
  private readonly finished: FinishedPasses;
  private readonly lastNumbers = new Map<string, number>();
  private readonly newestPiles = new Map<string, Pile>();
  private windowBytes = WINDOW_BYTES;
  private heldBytes = 0;
  /** Of about the last window. */
  private disorderedBytes = 0;
  private shelving: boolean;

  constructor(
    private readonly options: GroupOptions,
    private readonly spill: PassSpill,
    private readonly tally: Tally,
    private readonly numbering = true,
  ) {
    this.shelving = options.unordered;
    this.finished = new FinishedPasses(options.passGap);
  }

  /** Takes a piece, and adds to `passes` any that have left the window. */
  add(piece: Pass, passes: Pass[]): void {
    const times = piece.timeSeconds;
    if (times.length === 0) return;
    const label = piece.anomaly ? `${passLabel(piece)} anomaly` : passLabel(piece);
    let pile = this.piles.get(label);
    let disordered = pile !== undefined && this.newestPiles.get(piece.mission) !== pile;
    if (!pile) {
      const fromArchive = piece.geodyn !== undefined;
      pile = { label, pieces: [], bytes: 0, startSeconds: times[0], latestSeconds: times[0], fromArchive };
      this.piles.set(label, pile);
    }
    let { startSeconds, latestSeconds } = pile;
    for (let row = 0, gap = this.options.passGap; row < times.length; row++) {
      disordered ||= times[row] < latestSeconds - gap;
      if (times[row] < startSeconds) startSeconds = times[row];
      if (times[row] > latestSeconds) latestSeconds = times[row];
    }
    pile.startSeconds = startSeconds;
    pile.latestSeconds = latestSeconds;
    const bytes = passBytes(piece);
    pile.pieces.push(piece);
    pile.bytes += bytes;
    this.heldBytes += bytes;
    if (disordered) this.disorderedBytes += bytes;
    this.newestPiles.set(piece.mission, pile);
    this.disorderedBytes *= 1 - Math.min(1, bytes / WINDOW_BYTES);
    if (this.heldBytes < this.windowBytes) return;

    this.shelving ||= this.disorderedBytes > DISORDER_SHARE * WINDOW_BYTES;
    this.windowBytes =
      piece.geodyn && this.disorderedBytes === 0 && !this.shelving ? ARCHIVE_WINDOW_BYTES : WINDOW_BYTES;
    if (!this.shelving) this.release(pile, passes);
    if (this.heldBytes >= WINDOW_BYTES) this.shelve();
  }

  /** Takes a pass that an earlier stage has grouped, and adds it to `passes` unless it has come before. */
  addWhole(pass: Pass, passes: Pass[]): void {
    this.emit(pass, true, passes);
  }

  /** The remaining passes: an archive's in its own order, so that it can be written back, and others in time order. */
  *end(): Generator<Pass[]> {
    const piles = [...this.piles.values()];
    if (!piles.every((pile) => pile.fromArchive)) {
      piles.sort((first, second) => first.startSeconds - second.startSeconds || compareText(first.label, second.label));
    }
    for (const pile of piles) {
      let open: Pass[] = [];
      for (const pieces of this.piecesByDay(pile)) {
        yield* filledBy<Pass>((passes) => {
          open = [this.emitAllButLast([...open, ...pieces], passes)];
        });
      }
      this.piles.delete(pile.label);
      pile.pieces = [];
      yield* filledBy<Pass>((passes) => this.emit(withOneConvention(open[0]), false, passes));
    }
  }

  /** Finishes the oldest piles, a few at a time: in bursts, the next stage of a pipe would wait and then be waited for. */
  private release(newest: Pile, passes: Pass[]): void {
    for (const pile of this.piles.values()) {
      if (this.heldBytes < this.windowBytes - RELEASE_BYTES) return;
      const growing = pile === newest || pile.pieces[0].number === UNNUMBERED;
      if (!growing || pile.pieces.length > 1 || pile === newest) this.finish(pile, growing, passes);
    }
  }

  private shelve(): void {
    for (const pile of this.piles.values()) {
      if (pile.pieces.length === 0) continue;
      pile.shelved ??= new Map();
      for (const [day, samples] of splitByDay(joinPieces(pile.pieces))) {
        const spillIndex = this.spill.put(samples);
        addToList(pile.shelved, day, spillIndex);
      }
      [pile.pieces, pile.bytes] = [[], 0];
    }
    [this.heldBytes, this.shelving] = [0, true];
  }

  /** For a pile with nothing in the spill file. Its last pass stays behind if it may be `growing`. */
  private finish(pile: Pile, growing: boolean, passes: Pass[]): void {
    const last = this.emitAllButLast(pile.pieces, passes);
    this.heldBytes -= pile.bytes;
    if (growing) {
      [pile.pieces, pile.bytes] = [[last], passBytes(last)];
      this.heldBytes += pile.bytes;
    } else {
      this.piles.delete(pile.label);
      // The map keeps what it has dropped until it is next rebuilt, and the collector would copy all of that.
      pile.pieces = [];
      this.emit(withOneConvention(last), false, passes);
    }
  }

  /** Splits pieces into passes. The last is given back, since more of it may follow. */
  private emitAllButLast(pieces: Pass[], passes: Pass[]): Pass {
    const found = splitPasses(orderSamples(joinPieces(pieces), this.tally), this.options.passGap);
    const last = found.pop() as Pass;
    for (const pass of found) this.emit(withOneConvention(pass), false, passes);
    return last;
  }

  private *piecesByDay({ pieces, shelved }: Pile): Generator<Pass[]> {
    if (!shelved) {
      yield pieces;
      return;
    }
    const held = pieces.length > 0 ? splitByDay(joinPieces(pieces)) : new Map<number, Pass>();
    for (const day of [...new Set([...shelved.keys(), ...held.keys()])].sort((first, second) => first - second)) {
      const [earlier, latest] = [
        (shelved.get(day) ?? []).map((spillIndex) => this.spill.get(spillIndex)),
        held.get(day),
      ];
      yield latest ? [...earlier, latest] : earlier;
    }
  }

  /** Drops an exact repeat. Any other overlap is an error: what it should have joined has gone downstream. */
  private emit(pass: Pass, cameWhole: boolean, passes: Pass[]): void {
    const count = pass.timeSeconds.length;
    const relation = this.finished.add(pass);
    if (relation === "repeat") {
      this.tally.reject("repeated sample", count);
      return;
    }
    if (relation === "overlap") {
      const when = new Date(pass.timeSeconds[0] * 1000).toISOString();
      const advice = cameWhole ? "pipe the streams through altistream read --unordered" : "pass --unordered";
      throw new DataError(
        `pass ${passLabel(pass)} at ${when}: more samples came after the pass was finished; ${advice}`,
      );
    }
    // An earlier stage may have cut its passes at a shorter gap, on purpose.
    if (relation === "part" && !cameWhole) {
      this.tally.count("passesInParts");
      this.tally.warn("some passes came in parts too far apart in the input to be joined; pass --unordered");
    }
    this.tally.count("passesOut");
    this.tally.count("samplesOut", count);
    if (pass.number !== UNNUMBERED || !this.numbering) {
      passes.push(pass);
      return;
    }
    const number = (this.lastNumbers.get(passLabel(pass)) ?? 0) + 1;
    this.lastNumbers.set(passLabel(pass), number);
    passes.push({ ...pass, number });
  }
}
