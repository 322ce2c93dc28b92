import { addToList } from "../common/lists.js";

/** Union–find over the integers from 0 to `count` − 1. */
export class Groups {
  private readonly parents: Int32Array;

  constructor(count: number) {
    this.parents = Int32Array.from({ length: count }, (_, member) => member);
  }

  /** The lowest member of this member's group. */
  rootOf(member: number): number {
    const { parents } = this;
    let root = member;
    while (parents[root] !== root) {
      parents[root] = parents[parents[root]];
      root = parents[root];
    }
    return root;
  }

  join(first: number, second: number): void {
    const [one, other] = [this.rootOf(first), this.rootOf(second)];
    this.parents[Math.max(one, other)] = Math.min(one, other);
  }

  /** The members of each group, largest group first. */
  list(): number[][] {
    const groups = new Map<number, number[]>();
    for (let member = 0; member < this.parents.length; member++) {
      const root = this.rootOf(member);
      addToList(groups, root, member);
    }
    return [...groups.values()].sort((first, second) => second.length - first.length);
  }
}
