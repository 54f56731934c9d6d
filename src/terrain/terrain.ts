import type { Sampler } from '../model/field.ts';
import type { Model } from '../model/model.ts';
import { sharedArray } from '../support/shared.ts';

/**
 * The bed under each base triangle, sampled once at the vertices that `levels` refinements would make.
 * A coarser cell's mean bed is the mean of this finest bed, which lets projection keep both volume and level.
 */
export interface Terrain {
  levels: number;
  /** For each base triangle, a triangular lattice with its corners at (0, 0), (n, 0) and (0, n). */
  lattice: Float64Array;
  /** For each node above the finest level, by rank: the mean bed, */
  mean: Float64Array;
  /** a level under which it is dry, */
  dryBelow: Float32Array;
  /** and one above which it, and whatever cells it may be cut into, are flooded. */
  floodedAbove: Float32Array;
}

export function latticePoints(levels: number): number {
  return (((1 << levels) + 1) * ((1 << levels) + 2)) / 2;
}

/** The nodes of a full tree that lie above level `levels`. */
export function nodesAbove(levels: number): number {
  return (4 ** levels - 1) / 3;
}

export function latticeIndex(levels: number, i: number, j: number): number {
  return j * ((1 << levels) + 1) - ((j * (j - 1)) >> 1) + i;
}

export function createTerrain(roots: number, levels: number): Terrain {
  return {
    levels,
    lattice: sharedArray(Float64Array, levels === 0 ? 0 : roots * latticePoints(levels)),
    mean: sharedArray(Float64Array, roots * nodesAbove(levels)),
    dryBelow: sharedArray(Float32Array, roots * nodesAbove(levels)),
    floodedAbove: sharedArray(Float32Array, roots * nodesAbove(levels)),
  };
}

/** Covers the rounding of a height to a float. */
const FLOAT_MARGIN = 2e-7;

/** Fills in a terrain, one base triangle at a time. */
export class TerrainSampler {
  private readonly terrain: Terrain;
  private readonly model: Model;
  private readonly sample: Sampler;
  private readonly n: number;
  /** x, y and the mesh file's elevation at each lattice point. */
  private readonly places: Float64Array;
  private root = 0;
  private bed = 0;
  // What the latest call of `summarise` found.
  private low = 0;
  private top = 0;
  private flooded = 0;

  constructor(terrain: Terrain, model: Model, sample: Sampler) {
    this.terrain = terrain;
    this.model = model;
    this.sample = sample;
    this.n = 1 << terrain.levels;
    this.places = new Float64Array(3 * latticePoints(terrain.levels));
  }

  private index(i: number, j: number): number {
    return latticeIndex(this.terrain.levels, i, j);
  }

  /** The lattice point that lies `t` steps along a side. */
  private onSide(side: number, t: number): number {
    return side === 0 ? this.index(this.n - t, t) : side === 1 ? this.index(0, this.n - t) : this.index(t, 0);
  }

  private select(root: number): void {
    this.root = root;
    this.bed = root * latticePoints(this.terrain.levels);
  }

  sampleLattice(root: number): void {
    const { mesh, bed, terrain } = this.model;
    const { n, places } = this;
    this.select(root);
    for (let corner = 0; corner < 3; corner++) {
      const point = mesh.triangles[3 * root + corner];
      const at = this.index(corner === 1 ? n : 0, corner === 2 ? n : 0);
      places[3 * at] = mesh.points[2 * point];
      places[3 * at + 1] = mesh.points[2 * point + 1];
      places[3 * at + 2] = terrain?.elevations?.[point] ?? 0;
      this.terrain.lattice[this.bed + at] = bed[point];
    }
    // By repeated halving, as the vertices themselves are made, so that triangles agree along their common edge.
    for (let step = n; step > 1; step >>= 1) {
      for (let j = 0; j < n; j += step) {
        for (let i = 0; i + j < n; i += step) {
          this.sampleBetween(i, j, i + step, j);
          this.sampleBetween(i, j, i, j + step);
          this.sampleBetween(i + step, j, i, j + step);
        }
      }
    }
  }

  private sampleBetween(i0: number, j0: number, i1: number, j1: number): void {
    const { places } = this;
    const { origin } = this.model.mesh;
    const from = 3 * this.index(i0, j0);
    const to = 3 * this.index(i1, j1);
    const at = this.index((i0 + i1) >> 1, (j0 + j1) >> 1);
    for (let k = 0; k < 3; k++) places[3 * at + k] = (places[from + k] + places[to + k]) / 2;
    const x = origin[0] + places[3 * at];
    const y = origin[1] + places[3 * at + 1];
    this.terrain.lattice[this.bed + at] = this.sample(x, y, places[3 * at + 2], this.root);
  }

  /** Gives a side the bed of the lower-numbered triangle beyond it, which differs only at a periodic boundary. */
  matchNeighbours(root: number): void {
    const { lattice, levels } = this.terrain;
    this.select(root);
    for (let side = 0; side < 3; side++) {
      const other = this.model.mesh.neighbours[3 * root + side];
      if (other < 0 || other >> 2 >= root) continue;
      const theirs = (other >> 2) * latticePoints(levels);
      // A step between periodic sides is left whole.
      if (Math.abs(lattice[this.bed + this.onSide(side, 0)] - lattice[theirs + this.onSide(other & 3, this.n)]) > 1e-9)
        continue;
      for (let t = 1; t < this.n; t++) {
        lattice[this.bed + this.onSide(side, t)] = lattice[theirs + this.onSide(other & 3, this.n - t)];
      }
    }
  }

  summariseTree(root: number): void {
    this.select(root);
    this.summarise(0, 0, 0, this.n);
  }

  private height(i: number, j: number): number {
    return this.terrain.lattice[this.bed + this.index(i, j)];
  }

  /** Returns the mean bed of the node with corners (i, j), (i + size, j) and (i, j + size); `size` may be negative. */
  private summarise(rank: number, i: number, j: number, size: number): number {
    const b0 = this.height(i, j);
    const b1 = this.height(i + size, j);
    const b2 = this.height(i, j + size);
    const planeMean = b0 + (b1 - b0 + (b2 - b0)) / 3;
    if (size === 1 || size === -1) {
      this.low = Math.min(b0, b1, b2);
      this.flooded = this.top = Math.max(b0, b1, b2);
      return planeMean;
    }
    const half = size / 2;
    let excess = 0;
    let low = Infinity;
    let top = -Infinity;
    let flooded = -Infinity;
    for (let child = 0; child < 4; child++) {
      const childI = child & 1 ? i + half : i;
      const childJ = child & 2 ? j + half : j;
      excess += (this.summarise(4 * rank + 1 + child, childI, childJ, child === 3 ? -half : half) - planeMean) / 4;
      low = Math.min(low, this.low);
      top = Math.max(top, this.top);
      flooded = Math.max(flooded, this.flooded);
    }
    // A closure's pieces are shifted up by at most a third of the dips in the sides, and get a little more to differ by.
    const sags =
      Math.abs((b1 + b2) / 2 - this.height(i + half, j + half)) +
      Math.abs((b0 + b2) / 2 - this.height(i, j + half)) +
      Math.abs((b0 + b1) / 2 - this.height(i + half, j));
    this.low = low;
    this.top = top;
    this.flooded = Math.max(flooded, top + Math.max(0, excess + sags / 2));
    const at = this.root * nodesAbove(this.terrain.levels) + rank;
    this.terrain.mean[at] = planeMean + excess;
    this.terrain.dryBelow[at] = low - FLOAT_MARGIN * Math.abs(low);
    this.terrain.floodedAbove[at] = this.flooded + FLOAT_MARGIN * Math.abs(this.flooded);
    return planeMean + excess;
  }
}
