import type { Forest } from './forest.ts';

/**
 * One thread's splits and merges in one remesh; no physics. Threads edit the forest at once and across patches:
 * the splits that balance asks for are the same whoever makes them, and a split that two threads want is made once.
 */
export class ForestEditor {
  /** The low byte of the present remesh's number. */
  remesh = 0;
  /** Whether a split was left out for want of room, which leaves the forest unbalanced until `undo`. */
  hasOverflowed = false;
  private readonly forest: Forest;
  private readonly splitNodes: number[] = [];
  /** The first children of the families that merge. */
  private readonly mergedFamilies: number[] = [];
  /** The first children that are willing to merge. */
  private readonly candidates: number[] = [];
  private spareFamily = 0;

  constructor(forest: Forest) {
    this.forest = forest;
  }

  get splits(): number {
    return this.splitNodes.length;
  }

  /** Notes that a node's cells, and those of the nodes beside it, may change. */
  touch(node: number): void {
    const { touchedIn } = this.forest.memory;
    touchedIn[node] = this.remesh;
    for (let side = 0; side < 3; side++) {
      const other = this.forest.across(node, side);
      if (other >= 0) touchedIn[other >> 2] = this.remesh;
    }
  }

  private split(node: number): void {
    const { forest } = this;
    if (forest.firstChild[node] !== 0) return;
    for (let side = 0; side < 3; side++) {
      const other = forest.across(node, side);
      if (other >= 0 && forest.level(other >> 2) < forest.level(node)) this.split(other >> 2);
    }
    this.spareFamily ||= forest.takeFamily();
    this.hasOverflowed ||= this.spareFamily === 0;
    if (this.hasOverflowed || !forest.attach(node, this.spareFamily)) return;
    this.spareFamily = 0;
    this.splitNodes.push(node);
    this.touch(node);
  }

  splitTo(node: number, level: number): void {
    if (this.forest.level(node) >= level || this.hasOverflowed) return;
    this.split(node);
    const first = Atomics.load(this.forest.firstChild, node);
    for (let child = first; first !== 0 && child < first + 4; child++) this.splitTo(child, level);
  }

  /** For a leaf above level 0. */
  vote(leaf: number, isWilling: boolean): void {
    this.forest.memory.mergeVote[leaf] = isWilling ? 1 : 0;
    if (isWilling && this.forest.childIndex(leaf) === 0) this.candidates.push(leaf);
  }

  /** Call once all threads have split and voted. */
  chooseMerges(): void {
    for (const first of this.candidates.splice(0)) this.considerMerging(first);
  }

  /** A family merges if all are willing, and no finer leaf lies beside it. */
  private considerMerging(first: number): void {
    const { forest } = this;
    const { mergeVote } = forest.memory;
    if (!(mergeVote[first] & mergeVote[first + 1] & mergeVote[first + 2] & mergeVote[first + 3])) return;
    for (let child = 0; child < 4; child++) {
      if (forest.firstChild[first + child] !== 0) return;
      for (let side = 0; child < 3 && side < 3; side++) if (forest.isSplitAcross(first + child, side)) return;
    }
    this.mergedFamilies.push(first);
    // The centre child is a neighbour of the other three.
    this.touch(forest.parent(first));
    for (let child = first; child < first + 3; child++) this.touch(child);
  }

  /** Call once all threads have chosen their merges. */
  applyMerges(): void {
    const { forest } = this;
    for (const first of this.mergedFamilies) {
      forest.firstChild[forest.parent(first)] = 0;
      for (let side = 0; side < 3; side++) forest.memory.proposedCuts[3 * forest.parent(first) + side] = 0;
    }
  }

  undo(): void {
    const { forest } = this;
    for (const first of this.mergedFamilies.splice(0)) forest.firstChild[forest.parent(first)] = first;
    for (const node of this.splitNodes.splice(0)) {
      forest.releaseFamily(forest.firstChild[node]);
      forest.firstChild[node] = 0;
    }
    this.hasOverflowed = false;
  }

  /** Call once the merged families' water has been moved. */
  commit(onSplit: (node: number) => void): void {
    for (const first of this.mergedFamilies.splice(0)) this.forest.releaseFamily(first);
    for (const node of this.splitNodes.splice(0)) onSplit(node);
  }
}
