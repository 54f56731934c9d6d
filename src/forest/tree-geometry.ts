import type { FineGround } from '../terrain/fine-ground.ts';
import { MAX_LEVELS } from '../terrain/lattice.ts';
import type { Forest } from './forest.ts';
import { type NodeGeometry, createGeometries } from './node-geometry.ts';

/** Finds nodes' geometry, reusing the ancestors of the last one. A result lasts until the next call. */
export class TreeGeometry {
  readonly forest: Forest;
  readonly ground: FineGround;
  private readonly path: NodeGeometry[];
  /** The node of each level whose geometry is ready to give children. */
  private readonly parents = new Int32Array(MAX_LEVELS + 1).fill(-1);

  constructor(forest: Forest, ground: FineGround) {
    this.forest = forest;
    this.ground = ground;
    this.path = createGeometries(ground);
  }

  /** Call when nodes may have been released and used again. */
  forget(): void {
    this.parents.fill(-1);
  }

  of(node: number): NodeGeometry {
    const level = this.forest.level(node);
    const geometry = this.path[level];
    this.parents[level] = -1;
    if (level === 0) geometry.becomeRoot(node);
    else geometry.becomeChild(this.parentOf(node, level), this.forest.childIndex(node));
    return geometry;
  }

  private parentOf(node: number, level: number): NodeGeometry {
    const parent = this.forest.parent(node);
    if (this.parents[level - 1] !== parent) {
      this.of(parent).placeMidpoints();
      this.parents[level - 1] = parent;
    }
    return this.path[level - 1];
  }

  /** A quick `layOut` for most leaves: children that are uncut. Returns false for the others. */
  layOutPlainLeaf(leaf: number, into: Float64Array, at: number): boolean {
    const level = this.forest.level(leaf);
    if (level === 0 || this.forest.memory.pattern[leaf] !== 0) return false;
    this.parentOf(leaf, level).layOutPlainChild(this.forest.childIndex(leaf), into, at);
    return true;
  }

  /** The geometry of a leaf, cut as the forest has it. */
  cutLeaf(leaf: number): NodeGeometry {
    const geometry = this.of(leaf);
    geometry.cut(this.forest.memory.cuts, 3 * leaf);
    return geometry;
  }
}
