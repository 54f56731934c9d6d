import { nextCorner, previousCorner } from '../mesh/geometry.ts';
import { interpolate } from '../mesh/locate.ts';
import { type Sampler, compileField } from '../model/field.ts';
import type { Model } from '../model/model.ts';
import { sharedArray } from '../support/shared.ts';
import { MAX_LEVELS, ROOT_SIZE, latticeIndex, latticePoints, levelsWithin } from './lattice.ts';

export type GroundModel = Pick<Model, 'mesh' | 'bed' | 'terrain'>;

/** Heights that any thread has sampled, for remeshing, which asks for them again and again. 0 is "not yet". */
export interface HeightCache {
  depth: number;
  heights: Float64Array;
}

const MOST_CACHED_TRIANGLES = 2 ** 25;
const NO_CACHE: HeightCache = { depth: 0, heights: new Float64Array(0) };
/** Periodic sides whose ends differ by more have a step between them, which is left whole. */
const SAME_HEIGHT = 1e-9;

/** By the number of the node's sides that the point lies on. */
const TRIANGLES_AT_A_POINT = [6, 3, 1];

export function cachedDepth({ terrain, adapt }: Model): number {
  if (!terrain || adapt.levels === 0) return 0;
  const deepest = terrain.depths.reduce((a, b) => Math.max(a, b));
  return Math.min(deepest, levelsWithin(terrain.depths.length, MOST_CACHED_TRIANGLES));
}

export function createHeightCache(model: Model): HeightCache {
  const depth = cachedDepth(model);
  if (depth === 0) return NO_CACHE;
  return { depth, heights: sharedArray(Float64Array, model.terrain!.depths.length * latticePoints(1 << depth)) };
}

/**
 * The ground that the solver sees: linear between the points of a lattice in each base triangle, where it is the bed's
 * field. Cells of every size are made from this one surface, so their volumes add up.
 */
export class FineGround {
  readonly model: GroundModel;
  private readonly sample: Sampler | undefined;
  private readonly depths: Uint8Array | undefined;
  private readonly cache: HeightCache;

  private constructor(model: GroundModel, sample: Sampler | undefined, cache: HeightCache) {
    this.model = model;
    this.sample = sample;
    this.depths = model.terrain?.depths;
    this.cache = cache;
  }

  static async create(model: GroundModel, cache: HeightCache = NO_CACHE): Promise<FineGround> {
    return new FineGround(model, model.terrain && (await compileField(model.terrain.field)), cache);
  }

  withDepths(depths: Uint8Array): FineGround {
    const { mesh, bed, terrain } = this.model;
    return new FineGround({ mesh, bed, terrain: terrain && { ...terrain, depths } }, this.sample, NO_CACHE);
  }

  /** 0 on a mesh that is never remeshed. */
  get cachedDepth(): number {
    return this.cache.depth;
  }

  /** Nodes of this level and finer are planes. */
  depthOf(root: number): number {
    return this.depths ? this.depths[root] : 0;
  }

  /** The bed's field itself, at a position that counts from the mesh's origin. */
  trueHeight(root: number, x: number, y: number): number {
    const { mesh, bed, terrain } = this.model;
    const worldX = mesh.origin[0] + x;
    const worldY = mesh.origin[1] + y;
    if (!this.sample) return interpolate(mesh, bed, root, worldX, worldY);
    const elevation = terrain?.elevations ? interpolate(mesh, terrain.elevations, root, worldX, worldY) : 0;
    return this.sample(worldX, worldY, elevation, root);
  }

  /** At a point of the root's lattice, in units of `ROOT_SIZE`. */
  height(root: number, i: number, j: number): number {
    const { depth, heights } = this.cache;
    const shift = MAX_LEVELS - depth;
    if (depth === 0 || ((i | j) & ((1 << shift) - 1)) !== 0) return this.find(root, i, j);
    const at = root * latticePoints(1 << depth) + latticeIndex(1 << depth, i >> shift, j >> shift);
    if (heights[at] === 0) heights[at] = this.find(root, i, j);
    return heights[at];
  }

  /** Fills in the lattice of n steps over the node with corners (i, j), (i + size, j) and (i, j + size). */
  sampleLattice(root: number, i: number, j: number, size: number, n: number, into: Float64Array): void {
    const { depth, heights } = this.cache;
    const step = (size / n) | 0;
    const shift = MAX_LEVELS - depth;
    const isCached = depth > 0 && Math.abs(step) >= 1 << shift;
    const first = root * latticePoints(1 << depth);
    for (let row = 0, at = 0; row <= n; row++) {
      const rowJ = j + row * step;
      let slot = first + latticeIndex(1 << depth, i >> shift, rowJ >> shift);
      for (let column = 0; column + row <= n; column++, slot += step >> shift) {
        const known = isCached ? heights[slot] : 0;
        into[at++] = known !== 0 ? known : this.height(root, i + column * step, rowJ);
      }
    }
  }

  /** The heights at the evenly spaced points of a base triangle's side. */
  alongSide(root: number, side: number): number[] {
    const n = 1 << this.depthOf(root);
    return Array.from({ length: n + 1 }, (_, t) => this.onSide(root, side, (t * ROOT_SIZE) / n));
  }

  /** The mean height of a node that hides terrain, which is given as for `sampleLattice`. */
  meanHeight(root: number, i: number, j: number, size: number, n: number): number {
    const step = size / n;
    const first = this.height(root, i, j);
    let sum = 0;
    for (let row = 0; row <= n; row++) {
      for (let column = 0; column + row <= n; column++) {
        const sides = Number(row === 0) + Number(column === 0) + Number(row + column === n);
        sum += TRIANGLES_AT_A_POINT[sides] * (this.height(root, i + column * step, j + row * step) - first);
      }
    }
    return first + sum / (3 * n * n);
  }

  private find(root: number, i: number, j: number): number {
    if (j === 0) return this.onSide(root, 2, i);
    if (i === 0) return this.onSide(root, 1, ROOT_SIZE - j);
    if (i + j === ROOT_SIZE) return this.onSide(root, 0, j);
    const { points, triangles } = this.model.mesh;
    const a = 2 * triangles[3 * root];
    const b = 2 * triangles[3 * root + 1];
    const c = 2 * triangles[3 * root + 2];
    const x = points[a] + (i * (points[b] - points[a]) + j * (points[c] - points[a])) / ROOT_SIZE;
    const y = points[a + 1] + (i * (points[b + 1] - points[a + 1]) + j * (points[c + 1] - points[a + 1])) / ROOT_SIZE;
    return this.trueHeight(root, x, y);
  }

  /** The two triangles at an edge get the same bits: the lower-numbered one samples it, on the coarser lattice. */
  private onSide(root: number, side: number, t: number): number {
    const { mesh, bed } = this.model;
    const { points, triangles } = mesh;
    const start = triangles[nextCorner(3 * root + side)];
    const end = triangles[previousCorner(3 * root + side)];
    if (t === 0 || t === ROOT_SIZE) return bed[t === 0 ? start : end];
    const other = mesh.neighbours[3 * root + side];
    if (other >= 0 && other < 4 * root) {
      const theirs = 3 * (other >> 2) + (other & 3);
      const step = bed[start] - bed[triangles[previousCorner(theirs)]];
      if (Math.abs(step) <= SAME_HEIGHT) return this.onSide(other >> 2, other & 3, ROOT_SIZE - t);
    }
    const spacing = ROOT_SIZE >> Math.min(this.depthOf(root), this.depthOf(other < 0 ? root : other >> 2));
    const rest = t & (spacing - 1);
    if (rest !== 0) {
      const before = this.onSide(root, side, t - rest);
      return before + (rest / spacing) * (this.onSide(root, side, t - rest + spacing) - before);
    }
    const x = points[2 * start] + (t * (points[2 * end] - points[2 * start])) / ROOT_SIZE;
    const y = points[2 * start + 1] + (t * (points[2 * end + 1] - points[2 * start + 1])) / ROOT_SIZE;
    return this.trueHeight(root, x, y);
  }
}
