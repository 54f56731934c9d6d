import type { Forest } from '../forest/forest.ts';
import type { ForestEditor } from '../forest/forest-editor.ts';
import { PIECE_COUNT } from '../forest/patterns.ts';
import type { TreeGeometry } from '../forest/tree-geometry.ts';
import { LEVEL_KEY } from '../kernel/layout.ts';
import type { Model } from '../model/model.ts';
import type { Patch } from '../patches/patch.ts';
import type { Pockets } from './pockets.ts';
import { Regions } from './regions.ts';
import { ShorelineSplitter } from './shoreline.ts';

/** A mean depth, in metres, too small to matter if it crosses a crest. */
const TRACE = 1e-5;

/** Turns the levels that cells have earned into splits and votes to merge. */
export class Marker {
  readonly regions: Regions;
  readonly shoreline: ShorelineSplitter | undefined;
  private readonly levels: number;
  private readonly forest: Forest;
  private readonly trees: TreeGeometry;
  private readonly editor: ForestEditor;
  private readonly pockets: Pockets | undefined;

  /** `pockets` is absent where every cell is a plane. */
  constructor(model: Model, trees: TreeGeometry, editor: ForestEditor, pockets: Pockets | undefined) {
    this.levels = model.adapt.levels;
    this.forest = trees.forest;
    this.trees = trees;
    this.editor = editor;
    this.pockets = pockets;
    this.regions = new Regions(model, trees.forest, trees);
    this.shoreline = model.adapt.shorelineSplit ? new ShorelineSplitter(trees.forest, trees, editor) : undefined;
  }

  mark(patch: Patch, time: number, maySplit: boolean, mayMerge: boolean): void {
    const { forest, shoreline, levels } = this;
    const { pattern } = forest.memory;
    for (let i = 0, end = 0; i < patch.leafCount; i++) {
      const leaf = patch.leaf(i);
      const level = forest.level(leaf);
      const first = end;
      let key = 0;
      for (const last = first + PIECE_COUNT[pattern[leaf]]; end < last; end++) key = Math.max(key, patch.key(end));
      let earned = Math.ceil(key / LEVEL_KEY);
      if (earned <= level && end > first + 1 && this.straddlesCrest(patch, leaf, first, end)) earned = level + 1;
      const wanted = Math.min(levels, this.regions.bound(leaf, earned, time));
      shoreline?.withdraw(leaf);
      if (level > 0) this.editor.vote(leaf, wanted < level && mayMerge && !this.isHeldBack(patch, leaf, first, end));
      if (wanted <= level || !maySplit) continue;
      if (shoreline && wanted === levels) shoreline.refine(patch, leaf, levels);
      else this.editor.splitTo(leaf, wanted);
    }
  }

  /** Whether a crest in the parent holds a leaf's water back, which it could not once the family was one cell. */
  private isHeldBack(patch: Patch, leaf: number, first: number, end: number): boolean {
    for (let cell = first; this.pockets && cell < end; cell++) {
      if (patch.depth(cell) < TRACE) continue;
      const level = patch.flatLevel(cell, patch.depth(cell));
      if (this.pockets.depthUnder(this.trees.of(this.forest.parent(leaf)), level) > 0) return true;
    }
    return false;
  }

  /** Whether a crest keeps the pieces of a leaf at different levels. They would mix as soon as its closure changed. */
  private straddlesCrest(patch: Patch, leaf: number, first: number, end: number): boolean {
    if (!this.pockets) return false;
    let highest = -Infinity;
    let isFlooded = true;
    for (let cell = first; cell < end; cell++) {
      isFlooded &&= patch.isFlooded(cell);
      if (patch.depth(cell) >= TRACE) highest = Math.max(highest, patch.flatLevel(cell, patch.depth(cell)));
    }
    const held = isFlooded || highest === -Infinity ? 0 : this.pockets.depthUnder(this.trees.of(leaf), highest);
    for (let cell = first; held > 0 && cell < end; cell++) {
      if (patch.flatLevel(cell, patch.depth(cell)) < highest - held / 2) return true;
    }
    return false;
  }
}
