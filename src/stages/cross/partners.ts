import { crc32 } from "node:zlib";
import { addToList } from "../../common/lists.js";
import type { Track } from "../../model/crossover.js";
import { mixBits } from "../../numerics/random.js";

/** The default bound on each pass's partners in `run`. Over a sea it leaves some 50 to 100 crossovers a pass. */
export const USUAL_PARTNERS = 512;

/** Each of the two partitions takes half of a pass's 32-bit hash. */
const HASH_BITS = 16;

/** Passes that are all crossed with each other, but for the pairs that an earlier subset had. */
export interface Subset<Item> {
  members: Item[];
  isNewPair(one: Item, other: Item): boolean;
}

/**
 * Chooses the pairs of passes to cross, when all pairs would be too many. A hash of each pass's mission and start time
 * partitions the passes into 2^level subsets, and another hash partitions them again. A pair is crossed if it shares a
 * subset in either partition. The two partitions cut across each other, so the network is well connected, and nothing
 * depends on the order of the input. A higher level only splits subsets, so the crossovers that were found for fewer
 * passes include all that are needed of those passes when more arrive.
 */
export class PartnerRule {
  readonly level: number;
  private readonly hashes = new Map<Track, number>();

  /** All pairs are crossed if `partners` is 0, undefined, or no fewer than the passes. */
  constructor(passCount: number, partners: number | undefined) {
    this.level =
      !partners || passCount <= partners ? 0 : Math.min(HASH_BITS, Math.ceil(Math.log2((2 * passCount) / partners)));
  }

  *subsets<Item extends { track: Track }>(items: Item[]): Generator<Subset<Item>> {
    for (const partition of this.level === 0 ? [0] : [0, 1]) {
      const subsets = new Map<number, Item[]>();
      for (const item of items) addToList(subsets, this.subsetOf(item.track, partition), item);
      const isNewPair = (one: Item, other: Item): boolean => partition === 0 || !this.share(one.track, other.track, 0);
      for (const members of subsets.values()) yield { members, isNewPair };
    }
  }

  allows(one: Track, other: Track): boolean {
    return this.share(one, other, 0) || this.share(one, other, 1);
  }

  private share(one: Track, other: Track, partition: number): boolean {
    return this.subsetOf(one, partition) === this.subsetOf(other, partition);
  }

  private subsetOf(track: Track, partition: number): number {
    if (this.level === 0) return 0;
    let hash = this.hashes.get(track);
    if (hash === undefined) {
      // The pass number is left out: where the source has none, it changes as passes are added.
      hash = mixBits(crc32(`${track.mission}@${track.startSeconds}`)) | 0;
      this.hashes.set(track, hash);
    }
    return ((hash >>> (HASH_BITS * partition)) & 0xffff) >>> (HASH_BITS - this.level);
  }
}
