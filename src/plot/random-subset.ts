import type { Pass } from "../model/pass.js";
import { mixBits } from "../numerics/random.js";

/**
 * Keeps the `most` items of lowest rank. If the rank is a hash of the item, they are a fair random subset, and the same
 * one in whatever order the items come.
 */
export class RandomSubset<Item> {
  offered = 0;
  private held: { rank: number; item: Item }[] = [];
  private limit = Number.POSITIVE_INFINITY;

  constructor(private readonly most: number) {}

  /** Counts an item, and says whether it is worth making for `add`. */
  wants(rank: number): boolean {
    this.offered++;
    return rank < this.limit;
  }

  add(rank: number, item: Item): void {
    if (this.held.push({ rank, item }) >= 2 * this.most) this.trim();
  }

  items(): Item[] {
    this.trim();
    return this.held.map(({ item }) => item);
  }

  private trim(): void {
    this.held.sort((first, second) => first.rank - second.rank);
    if (this.held.length > this.most) this.limit = this.held.splice(this.most)[0].rank;
  }
}

/** A hash of two integers, from 0 to 2³². */
export function rankOf(first: number, second: number): number {
  const mixed = mixBits(mixBits(first) + second);
  return mixed + mixBits(mixed + first) / 2 ** 32;
}

export function passRank({ timeSeconds, mission, cycle, number }: Pass): number {
  let name = mixBits(cycle) + number;
  for (let letter = 0; letter < mission.length; letter++) name = mixBits(name) + mission.charCodeAt(letter);
  return rankOf(Math.round(1000 * timeSeconds[0]), name);
}
