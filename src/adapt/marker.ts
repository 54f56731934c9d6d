import * as L from '../kernel/layout.ts';
import type { Model } from '../model/model.ts';
import type { Patch } from '../patches/patch.ts';
import type { Forest } from '../forest/forest.ts';
import { DRY, FLOODED, type ForestEditor, MOVING, WILLING } from '../forest/forest-editor.ts';
import type { InitialState } from './initial-state.ts';
import type { TreeGeometry } from '../forest/tree-geometry.ts';
import { PIECE_COUNT } from '../forest/patterns.ts';
import { Regions } from './regions.ts';
import { ShorelineSplitter } from './shoreline.ts';
import { type Terrain, nodesAbove } from '../terrain/terrain.ts';

/** Water counts as moving where its head, or its drop to a neighbour, is this share of the relief under it. */
const MOVING_HEAD = 0.01;
const MOVING_DROP = 0.1;

/** Turns the levels that cells have earned into splits and votes to merge. */
export class Marker {
  readonly regions: Regions;
  readonly shoreline: ShorelineSplitter | undefined;
  private readonly model: Model;
  private readonly forest: Forest;
  private readonly terrain: Terrain;
  private readonly trees: TreeGeometry;
  private readonly editor: ForestEditor;
  private readonly treeSize: number;

  constructor(model: Model, forest: Forest, terrain: Terrain, trees: TreeGeometry, editor: ForestEditor) {
    this.model = model;
    this.forest = forest;
    this.terrain = terrain;
    this.trees = trees;
    this.editor = editor;
    this.regions = new Regions(model, forest, trees);
    this.shoreline = model.adapt.shorelineSplit ? new ShorelineSplitter(forest, trees, editor) : undefined;
    this.treeSize = nodesAbove(terrain.levels);
  }

  /** With `initial`, nothing merges, and still shores go to the terrain's finest level whatever the regions say. */
  mark(patch: Patch, time: number, maySplit: boolean, initial: InitialState | undefined): void {
    const { forest, shoreline } = this;
    const { pattern } = forest.memory;
    const { levels } = this.model.adapt;
    const { i32 } = patch.arena;
    for (let i = 0, end = 0; i < patch.leafCount; i++) {
      const leaf = patch.leaf(i);
      const level = forest.level(leaf);
      const first = end;
      let key = 0;
      for (const last = first + PIECE_COUNT[pattern[leaf]]; end < last; end++)
        key = Math.max(key, i32[patch.keyAt(end)]);
      let wanted = Math.min(levels, this.regions.bound(leaf, Math.ceil(key / L.LEVEL_KEY), time));
      if (initial && wanted <= level && level < this.terrain.levels && initial.hidesShore(this.trees.of(leaf))) {
        wanted = level + 1;
      }
      shoreline?.withdraw(leaf);
      if (level > 0)
        this.editor.vote(leaf, wanted < level && !initial ? WILLING | this.condition(patch, leaf, first, end) : 0);
      if (wanted <= level || !maySplit) continue;
      if (shoreline && wanted === levels) shoreline.refine(patch, leaf, levels);
      else this.editor.splitTo(leaf, wanted);
    }
  }

  /** A parent that hides terrain can keep a lake still only if it is wholly dry or wholly flooded. */
  private condition(patch: Patch, leaf: number, first: number, end: number): number {
    const { forest, terrain } = this;
    if (forest.level(leaf) > terrain.levels) return MOVING;
    const parent = forest.root(leaf) * this.treeSize + forest.rank(forest.parent(leaf));
    const relief = terrain.floodedAbove[parent] - terrain.dryBelow[parent];
    let condition = DRY | FLOODED;
    for (let cell = first; cell < end; cell++) {
      if (patch.depth(cell) > 0) condition &= ~DRY;
      if (patch.isFlooded(cell) && patch.depth(cell) + patch.meanBed(cell) >= terrain.floodedAbove[parent]) continue;
      condition &= ~FLOODED;
      if (patch.depth(cell) > 0 && this.isMoving(patch, cell, relief)) condition |= MOVING;
    }
    return condition;
  }

  private isMoving(patch: Patch, cell: number, relief: number): boolean {
    const { f64, i32 } = patch.arena;
    const at = patch.stateAt(cell);
    const squaredSpeed = (f64[at + 2] * f64[at + 2] + f64[at + 3] * f64[at + 3]) / (f64[at] * f64[at]);
    if (squaredSpeed > MOVING_HEAD * this.model.gravity * relief) return true;
    const level = patch.flatLevel(cell, f64[at]);
    for (let side = 0; side < 3; side++) {
      // The plane of a coarse dry cell may dip under a lake that no side of it touches.
      if (patch.sideDepth(4 * cell + side, level) === 0) continue;
      const other = patch.neighbour(cell, side);
      const depth = other < patch.own ? patch.depth(other) : f64[i32[patch.ghostAt(other) + (L.GHOST_STATE >> 2)] >> 3];
      if (level - patch.flatLevel(other, depth) > MOVING_DROP * relief) return true;
    }
    return false;
  }
}
