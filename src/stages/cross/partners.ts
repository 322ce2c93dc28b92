import { crc32 } from "node:zlib";
import { addToList } from "../../common/lists.js";
import type { Track } from "../../model/crossover.js";
import { mixBits } from "../../numerics/random.js";

/** What `run` bounds each pass's partners by. Some 50 to 100 crossovers a pass remain over a sea. */
export const USUAL_PARTNERS = 512;

/**
 * Which pairs of passes are crossed, when all pairs would be too many. The passes are dealt into 2^level teams by a hash
 * of their missions and times, and then again by another hash. A pair is crossed if it shares a team in either deal. The
 * two deals cut across each other, so the network is well knit, and nothing depends on the order of the input.
 * A higher level only splits teams: crossovers found for fewer passes include all that more passes need of them.
 */
export class PartnerRule {
  readonly level: number;
  private readonly lots = new Map<Track, number>();

  /** With `partners` 0 or undefined, or no fewer than the passes, all pairs are crossed. */
  constructor(passCount: number, partners: number | undefined) {
    this.level =
      !partners || passCount <= partners ? 0 : Math.min(16, Math.ceil(Math.log2((2 * passCount) / partners)));
  }

  /** 1 if all pairs are crossed, or else 2. */
  get deals(): number {
    return this.level === 0 ? 1 : 2;
  }

  /** Each team, with the test of whether a pair's turn is in this deal. */
  *teams<Item extends { track: Track }>(
    items: Item[],
  ): Generator<[team: Item[], inTurn: (a: Item, b: Item) => boolean]> {
    for (let deal = 0; deal < this.deals; deal++) {
      const teams = new Map<number, Item[]>();
      for (const item of items) addToList(teams, this.teamOf(item.track, deal), item);
      const inTurn = (a: Item, b: Item): boolean => deal === 0 || this.dealOf(a.track, b.track) === deal;
      for (const team of teams.values()) yield [team, inTurn];
    }
  }

  teamOf(track: Track, deal: number): number {
    return this.level === 0 ? 0 : this.teamOfLot(this.lotOf(track), deal);
  }

  /** The first deal in which the two share a team, or -1. */
  dealOf(one: Track, other: Track): number {
    return this.level === 0 ? 0 : this.dealOfLots(this.lotOf(one), this.lotOf(other));
  }

  teamOfLot(lot: number, deal: number): number {
    return ((lot >>> (16 * deal)) & 0xffff) >>> (16 - this.level);
  }

  dealOfLots(one: number, other: number): number {
    if (this.teamOfLot(one ^ other, 0) === 0) return 0;
    return this.teamOfLot(one ^ other, 1) === 0 ? 1 : -1;
  }

  private lotOf(track: Track): number {
    let lot = this.lots.get(track);
    if (lot === undefined) {
      lot = lotOf(track.mission, track.startSeconds);
      this.lots.set(track, lot);
    }
    return lot;
  }
}

/** The hash that a pass is dealt by. Not of its number: where the source has none, that changes as passes are added. */
export function lotOf(mission: string, startSeconds: number): number {
  return mixBits(crc32(`${mission}@${startSeconds}`)) | 0;
}
