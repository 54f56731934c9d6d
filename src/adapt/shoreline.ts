import type { Patch } from '../patches/patch.ts';
import type { Forest } from '../forest/forest.ts';
import type { ForestEditor } from '../forest/forest-editor.ts';
import type { TreeGeometry } from '../forest/tree-geometry.ts';
import { CUT_SCALE, NEXT, PIECE_COUNT, PREVIOUS, squaredDistance } from '../forest/patterns.ts';

/** A cut nearer than this to a corner would leave a sliver here or in the neighbour. */
const LEAST_CUT = 0.25;
/** Each child must keep this share of its parent's inradius, which sets its time step. */
const LEAST_INRADIUS = 0.3;

/** The paper's wet/dry refinement: a partly flooded leaf's last split follows its shoreline, where that is sound. */
export class ShorelineSplitter {
  private readonly forest: Forest;
  private readonly trees: TreeGeometry;
  private readonly editor: ForestEditor;
  private readonly cuts = new Uint16Array(3);
  private readonly proposers: number[] = [];
  private readonly waiting: number[] = [];
  private readonly refused: number[] = [];

  constructor(forest: Forest, trees: TreeGeometry, editor: ForestEditor) {
    this.forest = forest;
    this.trees = trees;
    this.editor = editor;
  }

  /** Call for every leaf, before any proposal of its own: cuts last for one remesh. */
  withdraw(leaf: number): void {
    const { pattern, proposedCuts, touchedIn } = this.forest.memory;
    if (pattern[leaf] !== 0) touchedIn[leaf] = this.editor.remesh;
    for (let side = 0; side < 3; side++) proposedCuts[3 * leaf + side] = 0;
  }

  /** Splits a leaf to the finest level, but no further than the last but one if it is partly flooded. */
  refine(patch: Patch, leaf: number, finest: number): void {
    const { pattern, cellOf } = this.forest.memory;
    let area = 0;
    let volume = 0;
    for (let cell = cellOf[leaf]; cell < cellOf[leaf] + PIECE_COUNT[pattern[leaf]]; cell++) {
      area += patch.area(cell);
      volume += patch.area(cell) * patch.depth(cell);
    }
    const geometry = this.trees.of(leaf);
    geometry.pattern = 0;
    const level = patch.kernel.levelOfDepth(volume / area, geometry.rise(0, 0), geometry.rise(0, 1));
    if (volume === 0 || level >= Math.max(geometry.rise(0, 0), geometry.rise(0, 1), geometry.rise(0, 2))) {
      this.editor.splitTo(leaf, finest);
    } else if (geometry.level + 1 < finest) {
      this.editor.splitTo(leaf, finest - 1);
    } else {
      (this.propose(leaf, level) ? this.proposers : this.waiting).push(leaf);
    }
  }

  /** Returns whether the shoreline at this level gives three good triangles. */
  private propose(leaf: number, level: number): boolean {
    const geometry = this.trees.of(leaf);
    geometry.pattern = 0;
    let crossed = 0;
    for (let side = 0; side < 3; side++) {
      const start = geometry.rise(0, NEXT[side]);
      const along = (level - start) / (geometry.rise(0, PREVIOUS[side]) - start);
      const isCrossed = along >= LEAST_CUT && along <= 1 - LEAST_CUT;
      this.cuts[side] = isCrossed ? 2 * Math.round((along * CUT_SCALE) / 2) : 0;
      if (isCrossed) crossed++;
    }
    if (crossed !== 2 || !this.makesGoodTriangles(leaf)) return false;
    this.forest.memory.proposedCuts.set(this.cuts, 3 * leaf);
    this.editor.touch(leaf);
    return true;
  }

  private makesGoodTriangles(leaf: number): boolean {
    const geometry = this.trees.of(leaf);
    const inradius = (piece: number): number => {
      const length = (a: number, b: number): number =>
        Math.sqrt(squaredDistance(geometry.points, geometry.cornerAt(piece, a) / 3, geometry.cornerAt(piece, b) / 3));
      return (2 * geometry.area(piece)) / (length(0, 1) + length(1, 2) + length(2, 0));
    };
    geometry.pattern = 0;
    const least = LEAST_INRADIUS * inradius(0);
    geometry.cut(this.cuts, 0);
    return inradius(0) >= least && inradius(1) >= least && inradius(2) >= least;
  }

  /** Call once the regular splits are made. A cut needs a leaf of the same level beyond it, and that leaf is closed, not split. */
  review(): void {
    const { proposedCuts } = this.forest.memory;
    for (const leaf of this.waiting.splice(0)) {
      const isCut = (side: number): boolean => {
        const peer = this.forest.peerAcross(leaf, side);
        return peer >= 0 && proposedCuts[3 * (peer >> 2) + (peer & 3)] !== 0;
      };
      if (!isCut(0) && !isCut(1) && !isCut(2)) this.refused.push(leaf);
    }
    for (const leaf of this.proposers.splice(0)) {
      const isBlocked = (side: number): boolean =>
        proposedCuts[3 * leaf + side] !== 0 && this.forest.peerAcross(leaf, side) < 0;
      if (isBlocked(0) || isBlocked(1) || isBlocked(2)) this.refused.push(leaf);
    }
  }

  /** Call once all threads have reviewed theirs. */
  splitRefused(): void {
    for (const leaf of this.refused.splice(0)) this.editor.splitTo(leaf, this.forest.level(leaf) + 1);
  }
}
