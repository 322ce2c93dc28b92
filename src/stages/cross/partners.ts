import { crc32 } from "node:zlib";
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
  private readonly hashes = new Map<Track, number>();

  /** With `partners` 0 or undefined, or no fewer than the passes, all pairs are crossed. */
  constructor(passCount: number, partners: number | undefined) {
    this.level =
      !partners || passCount <= partners ? 0 : Math.min(16, Math.ceil(Math.log2((2 * passCount) / partners)));
  }

  /** 1 if all pairs are crossed, or else 2. */
  get deals(): number {
    return this.level === 0 ? 1 : 2;
  }

  teamOf(track: Track, deal: number): number {
    if (this.level === 0) return 0;
    let hash = this.hashes.get(track);
    if (hash === undefined) {
      // Not of the number: where the source has none, it changes when earlier passes are added.
      hash = mixBits(crc32(`${track.mission}@${track.startSeconds}`));
      this.hashes.set(track, hash);
    }
    return ((hash >>> (16 * deal)) & 0xffff) >>> (16 - this.level);
  }

  /** The first deal in which the two share a team, or -1. */
  dealOf(one: Track, other: Track): number {
    for (let deal = 0; deal < this.deals; deal++) if (this.teamOf(one, deal) === this.teamOf(other, deal)) return deal;
    return -1;
  }
}
