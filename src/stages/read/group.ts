/*
 * The read stage groups decoded samples into passes. A pass is one mission's half-revolution, in time order and with
 * each measurement once. This file collects the samples of each label, split.ts orders and cuts them, and select.ts
 * applies the user's choice of region, period and mission.
 *
 * TM-100730 has no separate program for this step: PRTDATA groups the GEODYN records by revolution as it reads them.
 */

import { filledBy } from "../../common/batches.js";
import { DataError } from "../../common/errors.js";
import { addToList } from "../../common/lists.js";
import type { Tally } from "../../common/tally.js";
import { compareText } from "../../common/text-order.js";
import { heightsKind, joinPieces, type Pass, passBytes, passLabel, UNNUMBERED } from "../../model/pass.js";
import { waterMark } from "../../model/water-name.js";
import type { PassSpill } from "../passes/spill.js";
import { FinishedPasses, instrumentOf } from "./finished.js";
import type { GroupOptions } from "./options.js";
import {
  orderSamples,
  PassLimit,
  SEVERAL_TRACKS,
  severalTracks,
  splitByDay,
  splitPasses,
  withOneConvention,
} from "./split.js";

/** The window is the input that is held in memory. Pieces that arrive within it are joined, whatever their order. */
const WINDOW_BYTES = 16 * 1024 * 1024;

/**
 * Once a GEODYN archive has filled that window in perfect order, a smaller one is used, which fits the processor's
 * cache.
 */
const ARCHIVE_WINDOW_BYTES = 1024 * 1024;

/** How much of a full window is sent on at a time. */
const RELEASE_BYTES = 32 * 1024;

/**
 * With this share of a window out of order, the rest of the input is assumed to be so too. The share is a judgement.
 */
const DISORDER_SHARE = 0.05;

const RIVAL = "repeated as another kind of height";

/** The pieces that have arrived under one label (mission, cycle, number and beam) and have not been sent on yet. */
interface Pile {
  label: string;
  pieces: Pass[];
  /** For each UTC day, the indices of the pile's pieces in the spill file. */
  spillIndices?: Map<number, number[]>;
  bytes: number;
  startSeconds: number;
  latestSeconds: number;
  fromArchive: boolean;
  limit: PassLimit;
}

/**
 * Joins decoded pieces into passes. Input that is roughly in order streams through the window. Other input goes to the
 * spill file, and comes out at the end.
 */
export class PassGrouper {
  private readonly piles = new Map<string, Pile>();
  private readonly finished: FinishedPasses;
  private readonly lastNumbers = new Map<string, number>();
  private readonly newestPiles = new Map<string, Pile>();
  private windowBytes = WINDOW_BYTES;
  private heldBytes = 0;
  /** How many bytes came out of order. The sum decays, so that it covers about the last window. */
  private disorderedBytes = 0;
  private spilling: boolean;

  constructor(
    private readonly options: GroupOptions,
    private readonly spill: PassSpill,
    private readonly tally: Tally,
    private readonly numbering = true,
  ) {
    this.spilling = options.unordered;
    this.finished = new FinishedPasses(options.passGap);
  }

  /** Takes a piece, and adds to `passes` any that have left the window. */
  add(piece: Pass, passes: Pass[]): void {
    const times = piece.timeSeconds;
    if (times.length === 0) return;
    const label = `${passLabel(piece)}${piece.anomaly ? " anomaly" : ""}${heightsKind(piece) && ` ${heightsKind(piece)}`}${waterMark(piece)}${piece.crossTrackMetres ? " swath" : ""}`;
    let pile = this.piles.get(label);
    let disordered = pile !== undefined && this.newestPiles.get(instrumentOf(piece)) !== pile;
    if (!pile) {
      const fromArchive = piece.geodyn !== undefined;
      const limit = new PassLimit(this.options.passGap);
      pile = { label, pieces: [], bytes: 0, startSeconds: times[0], latestSeconds: times[0], fromArchive, limit };
      this.piles.set(label, pile);
    }
    pile.limit.add(piece);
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
    this.newestPiles.set(instrumentOf(piece), pile);
    this.disorderedBytes *= 1 - Math.min(1, bytes / WINDOW_BYTES);
    if (this.heldBytes < this.windowBytes) return;

    this.spilling ||= this.disorderedBytes > DISORDER_SHARE * WINDOW_BYTES;
    this.windowBytes =
      piece.geodyn && this.disorderedBytes === 0 && !this.spilling ? ARCHIVE_WINDOW_BYTES : WINDOW_BYTES;
    if (!this.spilling) this.release(pile, passes);
    if (this.heldBytes >= WINDOW_BYTES) this.spillPiles();
  }

  /** Takes a pass that an earlier stage has grouped, and adds it to `passes` unless it has come before. */
  addWhole(pass: Pass, passes: Pass[]): void {
    this.emit(pass, true, passes);
  }

  /** Gives the remaining passes in time order. A GEODYN archive keeps its own order, so that it can be written back. */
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

  /**
   * Sends on the oldest piles, a few at a time. Large bursts would leave the stages of a pipe waiting for each other.
   */
  private release(newest: Pile, passes: Pass[]): void {
    for (const pile of this.piles.values()) {
      if (this.heldBytes < this.windowBytes - RELEASE_BYTES) return;
      const mayGrow = pile === newest || pile.pieces[0].number === UNNUMBERED;
      if (!mayGrow || pile.pieces.length > 1 || pile === newest) this.finish(pile, mayGrow, passes);
    }
  }

  private spillPiles(): void {
    for (const pile of this.piles.values()) {
      if (pile.pieces.length === 0) continue;
      pile.spillIndices ??= new Map();
      for (const [day, samples] of splitByDay(joinPieces(pile.pieces))) {
        const spillIndex = this.spill.put(samples);
        addToList(pile.spillIndices, day, spillIndex);
      }
      [pile.pieces, pile.bytes] = [[], 0];
    }
    [this.heldBytes, this.spilling] = [0, true];
  }

  /** Sends on a pile that has nothing in the spill file. Its last pass stays behind if more of it may still arrive. */
  private finish(pile: Pile, mayGrow: boolean, passes: Pass[]): void {
    const last = this.emitAllButLast(pile.pieces, passes);
    this.heldBytes -= pile.bytes;
    if (mayGrow) {
      [pile.pieces, pile.bytes] = [[last], passBytes(last)];
      this.heldBytes += pile.bytes;
    } else {
      this.piles.delete(pile.label);
      // A Map holds on to deleted entries until it is next rebuilt, so the pieces are let go here.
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

  private *piecesByDay({ pieces, spillIndices }: Pile): Generator<Pass[]> {
    if (!spillIndices) {
      yield pieces;
      return;
    }
    const held = pieces.length > 0 ? splitByDay(joinPieces(pieces)) : new Map<number, Pass>();
    for (const day of [...new Set([...spillIndices.keys(), ...held.keys()])].sort((first, second) => first - second)) {
      const [earlier, latest] = [
        (spillIndices.get(day) ?? []).map((spillIndex) => this.spill.get(spillIndex)),
        held.get(day),
      ];
      yield latest ? [...earlier, latest] : earlier;
    }
  }

  /**
   * Adds the pass to `passes`, unless it repeats an earlier one exactly. Any other overlap is an error, because the
   * pass that it should have joined has already been sent on.
   */
  private emit(pass: Pass, alreadyGrouped: boolean, passes: Pass[]): void {
    const count = pass.timeSeconds.length;
    const relation = this.finished.add(pass);
    if (relation === "repeat") {
      this.tally.reject("repeated sample", count);
      return;
    }
    if (relation === "rival") {
      this.tally.reject(RIVAL, count);
      if (this.tally.rejected[RIVAL] > count) return;
      this.tally.warn(
        `passes come twice, differing in tide system, height datum, topography or positions, first ${passLabel(pass)}; ` +
          "one copy of each is kept: leave one input out, or give --tide-system",
      );
      return;
    }
    if (relation === "overlap") {
      const when = new Date(pass.timeSeconds[0] * 1000).toISOString();
      // With all the input held, no order of it would have helped.
      if (this.options.unordered && !alreadyGrouped) throw severalTracks(pass, pass.timeSeconds[0]);
      const advice = alreadyGrouped ? "pipe the streams through altistream read --unordered" : "pass --unordered";
      throw new DataError(
        `pass ${passLabel(pass)} at ${when}: more samples came after the pass was finished; ${advice}`,
      );
    }
    // An earlier stage may have cut its passes at a shorter gap, on purpose.
    if (relation === "part" && !alreadyGrouped) {
      this.tally.count("passesInParts");
      this.tally.warn(
        this.options.unordered
          ? `some passes were cut into parts, as when ${SEVERAL_TRACKS}`
          : "some passes came in parts too far apart in the input to be joined; pass --unordered",
      );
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
