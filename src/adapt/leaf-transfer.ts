import { GROUND_BYTES } from '../kernel/layout.ts';
import type { Passes } from '../patches/passes.ts';
import { mirrorFarGhosts } from '../patches/halo.ts';
import type { Patch } from '../patches/patch.ts';
import { type Draft, STATE_VALUES, createDraft, sliceWater } from '../patches/draft.ts';
import { CENTRE_CHILD, type Forest } from '../forest/forest.ts';
import type { TreeGeometry } from '../forest/tree-geometry.ts';
import { CUT_SCALE, MIDPOINT, PIECE_COUNT, cutSides } from '../forest/patterns.ts';
import { type CellGround, NO_RECORD } from '../patches/cell-ground.ts';
import { GroundRecords } from '../patches/ground-records.ts';
import type { Pockets } from './pockets.ts';
import { Projector } from './projector.ts';

export interface LeafTransferNeeds {
  passes: Passes;
  trees: TreeGeometry;
  pockets: Pockets;
  /** Absent where every cell is a plane. */
  cellGround: CellGround | undefined;
  splitsShorelines: boolean;
}

/** Follows old patches' leaves through the changed forest, and gathers the leaves, states and tables that take their place. */
export class LeafTransfer {
  /** The low byte of the present remesh's number. */
  remesh = -1;
  /** Nodes whose water was moved to new cells. */
  changedNodes = 0;
  /** Leaves that were split along their shoreline. */
  shorelineSplits = 0;
  private readonly passes: Passes;
  private readonly forest: Forest;
  private readonly trees: TreeGeometry;
  private readonly projector: Projector;
  private readonly pockets: Pockets;
  private readonly cellGround: CellGround | undefined;
  private readonly renewed: number[] = [];
  private readonly records = new GroundRecords();
  private readonly splitsShorelines: boolean;
  private readonly newCuts = new Uint16Array(3);
  private leaves = new Int32Array(1024);
  private states = new Float64Array(1024 * STATE_VALUES);
  private surges = new Uint8Array(1024);
  private hasRecord = new Uint8Array(1024);
  /** The level of the node being divided, if it has pockets under that; else NaN. */
  private pocketedLevel = NaN;
  private leafCount = 0;
  private cellCount = 0;

  constructor({ passes, trees, pockets, cellGround, splitsShorelines }: LeafTransferNeeds) {
    this.passes = passes;
    this.forest = trees.forest;
    this.trees = trees;
    this.pockets = pockets;
    this.cellGround = cellGround;
    this.projector = new Projector(passes.arenas.all[0].kernel, this.records);
    this.splitsShorelines = splitsShorelines;
  }

  /** Puts the cuts that a leaf should now have in `newCuts`. Returns how many follow its own shoreline. */
  private findCuts(leaf: number): number {
    const { forest, newCuts } = this;
    const { proposedCuts } = forest.memory;
    let alongShore = 0;
    for (let side = 0; side < 3; side++) {
      newCuts[side] = forest.isSplitAcross(leaf, side) ? MIDPOINT : 0;
      const peer = this.splitsShorelines ? forest.peerAcross(leaf, side) : -1;
      if (peer < 0) continue;
      const own = proposedCuts[3 * leaf + side];
      const theirs = (CUT_SCALE - proposedCuts[3 * (peer >> 2) + (peer & 3)]) % CUT_SCALE;
      // Proposals are even, so that both leaves find the same mean.
      newCuts[side] = own && theirs ? (own + theirs) / 2 : own + theirs;
      if (own) alongShore++;
    }
    return alongShore;
  }

  private hasMerged(leaf: number): boolean {
    return leaf >= this.forest.roots && this.forest.firstChild[this.forest.parent(leaf)] === 0;
  }

  private countUnder(node: number): number {
    const first = this.forest.firstChild[node];
    if (first === 0) {
      this.findCuts(node);
      return PIECE_COUNT[cutSides(this.newCuts, 0)];
    }
    return (
      this.countUnder(first) + this.countUnder(first + 1) + this.countUnder(first + 2) + this.countUnder(first + 3)
    );
  }

  /** The number of cells that a patch is about to have. */
  count(patch: Patch): number {
    const { forest } = this;
    let cells = 0;
    for (let i = 0; i < patch.leafCount; i++) {
      const leaf = patch.leaf(i);
      if (forest.memory.touchedIn[leaf] !== this.remesh) cells += PIECE_COUNT[forest.memory.pattern[leaf]];
      else if (!this.hasMerged(leaf)) cells += this.countUnder(leaf);
      else if (forest.childIndex(leaf) === 0) cells += this.countUnder(forest.parent(leaf));
    }
    return cells;
  }

  /** Adds what becomes of a patch's leaves. */
  follow(patch: Patch): void {
    const { touchedIn } = this.forest.memory;
    mirrorFarGhosts(this.passes.arenas, patch);
    this.cellGround?.tidy();
    let firstKept = 0;
    for (let i = 0; i < patch.leafCount; i++) {
      const leaf = patch.leaf(i);
      if (touchedIn[leaf] !== this.remesh || this.staysAsItIs(leaf)) continue;
      if (firstKept < i) this.keep(patch, firstKept, i);
      firstKept = i + 1;
      if (!this.hasMerged(leaf)) this.divide(patch, leaf);
      else if (this.forest.childIndex(leaf) === 0) this.merge(leaf);
    }
    if (firstKept < patch.leafCount) this.keep(patch, firstKept, patch.leafCount);
  }

  private staysAsItIs(leaf: number): boolean {
    if (this.forest.firstChild[leaf] !== 0 || this.hasMerged(leaf)) return false;
    if (this.findCuts(leaf) === 2) this.shorelineSplits++;
    const { newCuts } = this;
    const { cuts } = this.forest.memory;
    return newCuts[0] === cuts[3 * leaf] && newCuts[1] === cuts[3 * leaf + 1] && newCuts[2] === cuts[3 * leaf + 2];
  }

  private makeRoom(cells: number): void {
    const { leaves, states, surges, hasRecord } = this;
    if (this.cellCount + cells <= leaves.length) return;
    const length = 2 * (this.cellCount + cells);
    this.leaves = new Int32Array(length);
    this.leaves.set(leaves);
    this.states = new Float64Array(STATE_VALUES * length);
    this.states.set(states);
    this.surges = new Uint8Array(length);
    this.surges.set(surges);
    this.hasRecord = new Uint8Array(length);
    this.hasRecord.set(hasRecord);
  }

  /** Copies a run of a patch's leaves, which are unchanged. */
  private keep(patch: Patch, firstLeaf: number, endLeaf: number): void {
    const { pattern, cellOf } = this.forest.memory;
    const last = patch.leaf(endLeaf - 1);
    const firstCell = cellOf[patch.leaf(firstLeaf)];
    const endCell = cellOf[last] + PIECE_COUNT[pattern[last]];
    this.makeRoom(endCell - firstCell);
    const { leaves, states, leafCount, cellCount } = this;
    for (let i = firstLeaf; i < endLeaf; i++) leaves[leafCount + i - firstLeaf] = patch.leaf(i);
    for (let cell = firstCell, to = cellCount; cell < endCell; cell++, to++) {
      states[STATE_VALUES * to] = patch.depth(cell);
      states[STATE_VALUES * to + 1] = patch.momentum(cell, 0);
      states[STATE_VALUES * to + 2] = patch.momentum(cell, 1);
      this.surges[to] = patch.surge(cell);
    }
    if (this.cellGround) this.keepRecords(patch, firstCell, endCell);
    this.leafCount += endLeaf - firstLeaf;
    this.cellCount += endCell - firstCell;
  }

  private keepRecords(patch: Patch, firstCell: number, endCell: number): void {
    let count = 0;
    let last = 0;
    for (let cell = firstCell, to = this.cellCount; cell < endCell; cell++, to++) {
      const number = patch.groundNumber(cell);
      count += this.hasRecord[to] = number > 0 ? 1 : 0;
      last = Math.max(last, number);
    }
    if (count > 0) this.records.addCopies(patch.groundRecords(last + 1 - count, count));
  }

  /** Keeps the water of a leaf that is being divided out of the pockets that it does not reach. */
  private findPockets(patch: Patch, leaf: number): void {
    const { pattern, cellOf } = this.forest.memory;
    const wetPieces: number[] = [];
    let level = -Infinity;
    for (let piece = 0, cell = cellOf[leaf]; piece < PIECE_COUNT[pattern[leaf]]; piece++, cell++) {
      if (patch.depth(cell) === 0) continue;
      wetPieces.push(piece);
      level = Math.max(level, patch.flatLevel(cell, patch.depth(cell)));
    }
    const geometry = this.trees.cutLeaf(leaf);
    if (this.pockets.depthUnder(geometry, level) === 0) return;
    this.pockets.floodFrom(geometry, wetPieces);
    this.pocketedLevel = level;
  }

  private divide(patch: Patch, leaf: number): void {
    const { pattern, cellOf } = this.forest.memory;
    this.projector.begin(this.trees.of(leaf));
    for (let cell = cellOf[leaf]; cell < cellOf[leaf] + PIECE_COUNT[pattern[leaf]]; cell++) {
      this.projector.addOldCell(patch, cell);
      this.projector.addOldSlopes(patch, cell);
    }
    if (this.cellGround && this.projector.hasShore) this.findPockets(patch, leaf);
    this.project(leaf);
    this.pocketedLevel = NaN;
  }

  /** The siblings may be in other patches. */
  private merge(firstChild: number): void {
    const { pattern, cellOf, patchOf } = this.forest.memory;
    const parent = this.forest.parent(firstChild);
    const geometry = this.trees.of(parent);
    this.projector.begin(geometry);
    for (let child = 0; child < 4; child++) {
      const leaf = firstChild + child;
      const patch = this.passes.patchAt(patchOf[leaf]);
      for (let cell = cellOf[leaf]; cell < cellOf[leaf] + PIECE_COUNT[pattern[leaf]]; cell++) {
        this.projector.addOldCell(patch, cell);
        if (child !== CENTRE_CHILD) this.projector.addCornerSlopes(patch, cell, geometry, child);
      }
    }
    this.projector.endCornerSlopes();
    this.project(parent);
  }

  private project(node: number): void {
    const first = this.cellCount;
    this.changedNodes++;
    this.appendLeavesUnder(node);
    this.projector.finish(this.states, STATE_VALUES * first);
    for (let cell = first; cell < this.cellCount; cell++) {
      this.surges[cell] = this.passes.arenas.all[0].kernel.newMemory(
        this.projector.peakOf(this.states[STATE_VALUES * cell]),
      );
    }
  }

  private appendLeavesUnder(node: number): void {
    const first = this.forest.firstChild[node];
    if (first !== 0) {
      for (let child = first; child < first + 4; child++) this.appendLeavesUnder(child);
      return;
    }
    const { cuts, pattern } = this.forest.memory;
    this.findCuts(node);
    for (let side = 0; side < 3; side++) cuts[3 * node + side] = this.newCuts[side];
    const geometry = this.trees.cutLeaf(node);
    pattern[node] = geometry.pattern;
    this.makeRoom(PIECE_COUNT[geometry.pattern]);
    this.leaves[this.leafCount++] = node;
    if (this.cellGround) {
      this.forest.memory.isRenewed[node] = 1;
      this.renewed.push(node);
    }
    for (let piece = 0; piece < PIECE_COUNT[geometry.pattern]; piece++) {
      const record = this.cellGround?.tabulate(geometry, piece, this.records) ?? NO_RECORD;
      const isCutOff = !Number.isNaN(this.pocketedLevel) && this.pockets.isCutOff(geometry, piece, this.pocketedLevel);
      this.hasRecord[this.cellCount++] = record === NO_RECORD ? 0 : 1;
      this.projector.addNewCell(geometry, piece, record, isCutOff);
    }
  }

  /** Call once all threads have built their patches. */
  endRemesh(): void {
    for (const node of this.renewed.splice(0)) this.forest.memory.isRenewed[node] = 0;
  }

  get cells(): number {
    return this.cellCount;
  }

  /** Stores what was gathered as about `count` drafts of equal size, and starts afresh. */
  cutIntoDrafts(count: number, keepsStates: boolean): Draft[] {
    const { pattern } = this.forest.memory;
    const drafts: Draft[] = [];
    for (let leaf = 0, cell = 0, record = 0; leaf < this.leafCount;) {
      const [firstLeaf, firstCell, firstRecord] = [leaf, cell, record];
      const end = (this.cellCount * (drafts.length + 1)) / count;
      do cell += PIECE_COUNT[pattern[this.leaves[leaf++]]];
      while (cell < end && leaf < this.leafCount);
      const water = sliceWater({ states: this.states, surges: this.surges }, firstCell, keepsStates ? cell : firstCell);
      for (let at = firstCell; this.cellGround && at < cell; at++) record += GROUND_BYTES * this.hasRecord[at];
      const ground = this.cellGround && {
        hasRecord: this.hasRecord.subarray(firstCell, cell),
        records: this.records.bytes.subarray(firstRecord, record),
      };
      drafts.push(createDraft(this.passes.arenas, this.forest, this.leaves.subarray(firstLeaf, leaf), water, ground));
    }
    this.leafCount = this.cellCount = this.records.end = 0;
    return drafts;
  }
}
