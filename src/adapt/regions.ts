import type { Model, Region } from '../model/model.ts';
import type { Forest } from '../forest/forest.ts';
import type { NodeGeometry } from '../forest/node-geometry.ts';
import type { TreeGeometry } from '../forest/tree-geometry.ts';
import { Footprint } from '../mesh/footprint.ts';

const UNKNOWN = 0;
const OUTSIDE = 1;
const INSIDE = 2;
const PARTLY = 3;
/** A cell that shares less of its area with a region only borders on it. */
const SLIVER = 1e-9;

function coverOf(footprint: Footprint, geometry: NodeGeometry): number {
  geometry.pattern = 0;
  const share = footprint.overlap(geometry.points, 0, 3, 6) / geometry.area(0);
  return share < SLIVER ? OUTSIDE : share > 1 - SLIVER ? INSIDE : PARTLY;
}

/** Applies a case's least and greatest levels. Where they disagree, the least level wins. */
export class Regions {
  /** Levels taken off every least level, when the mesh has no room for them. */
  relief = 0;
  private readonly regions: (Region & { footprint: Footprint; rootCover: Uint8Array })[];
  private readonly forest: Forest;
  private readonly trees: TreeGeometry;

  constructor(model: Model, forest: Forest, trees: TreeGeometry) {
    this.forest = forest;
    this.trees = trees;
    this.regions = model.adapt.regions.map((region) => ({
      ...region,
      footprint: new Footprint(region.polygon, model.mesh.origin),
      rootCover: new Uint8Array(forest.roots),
    }));
  }

  get haveLeastLevels(): boolean {
    return this.regions.some(({ min }) => min > this.relief);
  }

  bound(leaf: number, wanted: number, time: number): number {
    if (this.regions.length === 0) return wanted;
    const root = this.forest.root(leaf);
    let least = 0;
    let greatest = wanted;
    for (const { footprint, rootCover, min: asked, max, from, until } of this.regions) {
      const min = asked - this.relief;
      if (time < from || time >= until) continue;
      if (rootCover[root] === UNKNOWN) rootCover[root] = coverOf(footprint, this.trees.of(root));
      if (rootCover[root] === INSIDE) {
        least = Math.max(least, min);
        greatest = Math.min(greatest, max);
      } else if (rootCover[root] === PARTLY) {
        // A level at a time, so that only the children that touch the region go deeper.
        const geometry = this.trees.of(leaf);
        const cover = coverOf(footprint, geometry);
        if (cover !== OUTSIDE) least = Math.max(least, cover === INSIDE ? min : Math.min(min, geometry.level + 1));
        if (max < greatest && footprint.contains(geometry.middle(0), geometry.middle(1))) greatest = max;
      }
    }
    return Math.max(least, greatest);
  }
}
