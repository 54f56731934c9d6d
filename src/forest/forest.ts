import type { Mesh } from '../mesh/mesh.ts';
import { growableArray, lengthened, sharedArray } from '../support/shared.ts';
import { NEXT, PREVIOUS } from './patterns.ts';

export const CENTRE_CHILD = 3;
const FAMILIES_MADE = 0;
const FAMILIES_FREE = 1;

/** Nodes below `roots` are the base triangles; the rest come in families of four. */
export interface ForestMemory {
  roots: number;
  /** The arrays have room for fewer until `Forest.grow` lengthens them. */
  mostFamilies: number;
  baseNeighbours: Int32Array;
  /** For each node; 0 for a leaf. */
  firstChild: Int32Array;
  familyParent: Int32Array;
  familyLevel: Uint8Array;
  freeFamilies: Int32Array;
  counters: Int32Array;
  /** For each leaf: its pattern, its three cuts, and where its cells are. */
  pattern: Uint8Array;
  cuts: Uint16Array;
  patchOf: Int32Array;
  cellOf: Uint16Array;
  /** For each node, the low byte of the latest remesh that may have changed its cells. */
  touchedIn: Uint8Array;
  /** For each leaf, 1 while its cells are those that the present remesh has made. */
  isRenewed: Uint8Array;
  /** For each leaf, within a remesh: why it may merge, and where it would like its shoreline cut. */
  mergeVote: Uint8Array;
  proposedCuts: Uint16Array;
}

type GrowingArray = Exclude<keyof ForestMemory, 'roots' | 'mostFamilies' | 'baseNeighbours' | 'counters'>;

/** `room` is the number of families for which memory is taken at once. */
export function createForestMemory(mesh: Mesh, mostFamilies: number, room: number = mostFamilies): ForestMemory {
  const roots = mesh.triangles.length / 3;
  const families = Math.min(room, mostFamilies);
  const [nodes, mostNodes] = [roots + 4 * families, roots + 4 * mostFamilies];
  return {
    roots,
    mostFamilies,
    baseNeighbours: mesh.neighbours,
    firstChild: growableArray(Int32Array, nodes, mostNodes),
    familyParent: growableArray(Int32Array, families, mostFamilies),
    familyLevel: growableArray(Uint8Array, families, mostFamilies),
    freeFamilies: growableArray(Int32Array, families, mostFamilies),
    counters: sharedArray(Int32Array, 2),
    pattern: growableArray(Uint8Array, nodes, mostNodes),
    cuts: growableArray(Uint16Array, 3 * nodes, 3 * mostNodes),
    patchOf: growableArray(Int32Array, nodes, mostNodes),
    cellOf: growableArray(Uint16Array, nodes, mostNodes),
    touchedIn: growableArray(Uint8Array, nodes, mostNodes),
    isRenewed: growableArray(Uint8Array, nodes, mostNodes),
    mergeVote: growableArray(Uint8Array, nodes, mostNodes),
    proposedCuts: growableArray(Uint16Array, 3 * nodes, 3 * mostNodes),
  };
}

/**
 * The red refinement trees, shared by all threads; no physics. Child c below 3 keeps its parent's corner c and is
 * half its size; the centre child's corner k is the midpoint of the parent's side k. So side k of any child is
 * parallel to the parent's side k. Leaves that share an edge differ by at most one level.
 */
export class Forest {
  readonly memory: ForestMemory;
  readonly roots: number;
  firstChild: Int32Array;
  private familyParent: Int32Array;
  private familyLevel: Uint8Array;
  private readonly baseNeighbours: Int32Array;

  constructor(memory: ForestMemory) {
    this.memory = memory;
    this.roots = memory.roots;
    this.firstChild = memory.firstChild;
    this.familyParent = memory.familyParent;
    this.familyLevel = memory.familyLevel;
    this.baseNeighbours = memory.baseNeighbours;
  }

  /** The families that fit in the arrays as they are. */
  get room(): number {
    return this.familyParent.length;
  }

  /**
   * Doubles the room, unless it is at its most. All threads call it between the same two passes. It replaces the arrays
   * in `memory`, so keep none across a remesh.
   */
  grow(): boolean {
    const { memory, room, roots } = this;
    if (room === memory.mostFamilies) return false;
    const families = Math.min(2 * room + 1, memory.mostFamilies);
    const lengthen = (length: number, ...names: GrowingArray[]): void => {
      for (const name of names) Object.assign(memory, { [name]: lengthened(memory[name], length) });
    };
    lengthen(families, 'familyParent', 'familyLevel', 'freeFamilies');
    lengthen(roots + 4 * families, 'firstChild', 'pattern', 'patchOf', 'cellOf', 'touchedIn', 'isRenewed', 'mergeVote');
    lengthen(3 * (roots + 4 * families), 'cuts', 'proposedCuts');
    ({ firstChild: this.firstChild, familyParent: this.familyParent, familyLevel: this.familyLevel } = memory);
    return true;
  }

  level(node: number): number {
    return node < this.roots ? 0 : this.familyLevel[(node - this.roots) >> 2];
  }

  parent(node: number): number {
    return this.familyParent[(node - this.roots) >> 2];
  }

  childIndex(node: number): number {
    return (node - this.roots) & 3;
  }

  root(node: number): number {
    let ancestor = node;
    while (ancestor >= this.roots) ancestor = this.parent(ancestor);
    return ancestor;
  }

  /** A node's number within its whole tree, level by level: 0 for the root, and 4 n + 1 + c for child c of n. */
  rank(node: number): number {
    let rank = 0;
    for (let ancestor = node, weight = 1; ancestor >= this.roots; ancestor = this.parent(ancestor), weight *= 4) {
      rank += weight * (1 + this.childIndex(ancestor));
    }
    return rank;
  }

  /** `4 * node + side` beyond a side: at the same level if there is one, else the coarser leaf. Negative at a boundary. */
  across(node: number, side: number): number {
    if (node < this.roots) return this.baseNeighbours[3 * node + side];
    const child = this.childIndex(node);
    if (child === CENTRE_CHILD) return 4 * (node - child + side) + side;
    return child === side ? 4 * (node - child + CENTRE_CHILD) + side : this.outsideFamily(node, child, side);
  }

  /** Kept apart from `across`, which the compiler can then inline. */
  private outsideFamily(node: number, child: number, side: number): number {
    const outer = this.across(this.parent(node), side);
    const first = outer < 0 ? 0 : this.firstChild[outer >> 2];
    if (first === 0) return outer;
    const facing = outer & 3;
    return 4 * (first + (child === NEXT[side] ? PREVIOUS[facing] : NEXT[facing])) + facing;
  }

  /** The leaf of the same level beyond a side, as `4 * node + side`, or -1. */
  peerAcross(node: number, side: number): number {
    const other = this.across(node, side);
    const isPeer = other >= 0 && this.firstChild[other >> 2] === 0 && this.level(other >> 2) === this.level(node);
    return isPeer ? other : -1;
  }

  isSplitAcross(node: number, side: number): boolean {
    const other = this.across(node, side);
    return other >= 0 && this.firstChild[other >> 2] !== 0;
  }

  liesOnRootSide(node: number, side: number): boolean {
    for (let ancestor = node; ancestor >= this.roots; ancestor = this.parent(ancestor)) {
      if (this.childIndex(ancestor) === CENTRE_CHILD || this.childIndex(ancestor) === side) return false;
    }
    return true;
  }

  /** The first of four unused nodes, or 0 if there is no room. A pass may take families or release them, not both. */
  takeFamily(): number {
    const { counters, freeFamilies } = this.memory;
    if (counters[FAMILIES_FREE] > 0) {
      const left = Atomics.sub(counters, FAMILIES_FREE, 1);
      if (left > 0) return freeFamilies[left - 1];
      Atomics.add(counters, FAMILIES_FREE, 1);
    }
    const family = Atomics.add(counters, FAMILIES_MADE, 1);
    if (family < this.familyParent.length) return this.roots + 4 * family;
    Atomics.sub(counters, FAMILIES_MADE, 1);
    return 0;
  }

  releaseFamily(first: number): void {
    this.memory.freeFamilies[Atomics.add(this.memory.counters, FAMILIES_FREE, 1)] = first;
  }

  /** Makes a family the children of a leaf, unless another thread has just given it some. */
  attach(node: number, first: number): boolean {
    const { mergeVote, proposedCuts } = this.memory;
    this.familyParent[(first - this.roots) >> 2] = node;
    this.familyLevel[(first - this.roots) >> 2] = this.level(node) + 1;
    for (let child = first; child < first + 4; child++) mergeVote[child] = 0;
    for (let at = 3 * first; at < 3 * first + 12; at++) proposedCuts[at] = 0;
    return Atomics.compareExchange(this.firstChild, node, 0, first) === 0;
  }
}
