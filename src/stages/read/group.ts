import { compareText } from "../../model/crossover.js";
import { DataError } from "../../model/errors.js";
import { joinPieces, type Pass, passBytes, passLabel, type Shelf, UNNUMBERED } from "../../model/pass.js";
import type { Tally } from "../../model/tally.js";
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
  /** Tickets for the shelf, by day. */
  shelved?: Map<number, number[]>;
  bytes: number;
  startSeconds: number;
  latestSeconds: number;
  fromArchive: boolean;
}

/**
 * Joins decoded pieces into passes. Input that is roughly in order streams through a window. Input that is not goes to
 * the shelf, and comes out at the end.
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
    private readonly shelf: Shelf,
    private readonly tally: Tally,
    private readonly numbering = true,
  ) {
    this.shelving = options.unordered;
    this.finished = new FinishedPasses(options.passGap);
  }

  /** Takes a piece, and gives any passes that have left the window. */
  *add(piece: Pass): Generator<Pass> {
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
    for (let row = 0; row < times.length; row++) {
      disordered ||= times[row] < pile.latestSeconds - this.options.passGap;
      if (times[row] < pile.startSeconds) pile.startSeconds = times[row];
      if (times[row] > pile.latestSeconds) pile.latestSeconds = times[row];
    }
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
    if (!this.shelving) yield* this.release(pile);
    if (this.heldBytes >= WINDOW_BYTES) this.shelve();
  }

  /** Takes a pass that an earlier stage has grouped, and gives it back unless it has come before. */
  *addWhole(pass: Pass): Generator<Pass> {
    yield* this.emit(pass, true);
  }

  /** The remaining passes: an archive's in its own order, so that it can be written back, and others in time order. */
  *end(): Generator<Pass> {
    const piles = [...this.piles.values()];
    if (!piles.every((pile) => pile.fromArchive)) {
      piles.sort((first, second) => first.startSeconds - second.startSeconds || compareText(first.label, second.label));
    }
    for (const pile of piles) yield* this.finish(pile, false);
  }

  /** Finishes the oldest piles, a few at a time: in bursts, the next stage of a pipe would wait and then be waited for. */
  private *release(newest: Pile): Generator<Pass> {
    for (const pile of this.piles.values()) {
      if (this.heldBytes < this.windowBytes - RELEASE_BYTES) return;
      const growing = pile === newest || pile.pieces[0].number === UNNUMBERED;
      if (!growing || pile.pieces.length > 1 || pile === newest) yield* this.finish(pile, growing);
    }
  }

  private shelve(): void {
    for (const pile of this.piles.values()) {
      if (pile.pieces.length === 0) continue;
      pile.shelved ??= new Map();
      for (const [day, samples] of splitByDay(joinPieces(pile.pieces))) {
        const ticket = this.shelf.put(samples);
        if (!pile.shelved.get(day)?.push(ticket)) pile.shelved.set(day, [ticket]);
      }
      [pile.pieces, pile.bytes] = [[], 0];
    }
    [this.heldBytes, this.shelving] = [0, true];
  }

  /** Gives the pile's passes. The last one stays behind in a pile that may be `growing`. */
  private *finish(pile: Pile, growing: boolean): Generator<Pass> {
    let open: Pass[] = [];
    for (const pieces of this.piecesByDay(pile)) {
      const passes = splitPasses(orderSamples(joinPieces([...open, ...pieces]), this.tally), this.options.passGap);
      open = passes.splice(-1);
      for (const pass of passes) yield* this.emit(withOneConvention(pass), false);
    }
    this.heldBytes -= pile.bytes;
    if (growing) {
      [pile.pieces, pile.bytes] = [open, passBytes(open[0])];
      this.heldBytes += pile.bytes;
    } else {
      this.piles.delete(pile.label);
      yield* this.emit(withOneConvention(open[0]), false);
    }
  }

  private *piecesByDay({ pieces, shelved }: Pile): Generator<Pass[]> {
    if (!shelved) {
      yield pieces;
      return;
    }
    const held = pieces.length > 0 ? splitByDay(joinPieces(pieces)) : new Map<number, Pass>();
    for (const day of [...new Set([...shelved.keys(), ...held.keys()])].sort((first, second) => first - second)) {
      const [earlier, latest] = [(shelved.get(day) ?? []).map((ticket) => this.shelf.get(ticket)), held.get(day)];
      yield latest ? [...earlier, latest] : earlier;
    }
  }

  /** Drops an exact repeat. Any other overlap is an error: what it should have joined has gone downstream. */
  private *emit(pass: Pass, cameWhole: boolean): Generator<Pass> {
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
      yield pass;
      return;
    }
    const number = (this.lastNumbers.get(passLabel(pass)) ?? 0) + 1;
    this.lastNumbers.set(passLabel(pass), number);
    yield { ...pass, number };
  }
}
