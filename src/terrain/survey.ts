import FlatQueue from 'flatqueue';
import { Crests } from './crests.ts';
import type { FineGround } from './fine-ground.ts';
import { ROOT_SIZE, latticeIndex, latticePoints } from './lattice.ts';
import { type Stencil, stencilOf } from './stencil.ts';

/** A node of a refinement tree, as far as the ground cares. */
export interface Site {
  root: number;
  level: number;
  /** Its corners are at (i, j), (i + size, j) and (i, j + size) of the root's lattice. */
  i: number;
  j: number;
  size: number;
  /** x, y and bed of its corners, then of a point on each side. */
  points: Float64Array;
}

/** Heights this near each other, as a share of their size, differ by round-off alone. */
export const ROUND_OFF = 1e-15;
/** Points are sampled this share of the way to the centroid, so that a jump along an edge stays outside. */
export const NUDGE = 1e-6;

/** The fine ground in one cell, and the level at which water in the cell reaches each point of it. */
export class Survey {
  readonly ground: FineGround;
  root = 0;
  stencil: Stencil = stencilOf(0, 0, 1, 2);
  /** x, y of the corners that the stencil's places refer to. */
  readonly corners: Float64Array = new Float64Array(6);
  heights: Float64Array = new Float64Array(0);
  /** The heights, raised where a crest passes. */
  barriers: Float64Array = new Float64Array(0);
  reach: Float64Array = new Float64Array(0);
  /** The lowest point. The cell's water is taken to lie on that side of any wall through it. */
  seed = 0;
  /** Whether the cell is one fine triangle that no crest crosses. */
  isPlainTriangle = true;
  private readonly crests: Crests;
  private lattice = new Float64Array(0);
  private raised = new Float64Array(0);
  private stack = new Int32Array(0);
  private rims = new Int32Array(0);
  private readonly spills = new FlatQueue<number>();

  constructor(ground: FineGround) {
    this.ground = ground;
    this.crests = new Crests(ground);
  }

  /** Whether the node's cells are planes that no wall can cross. */
  isPlain(root: number, level: number): boolean {
    return level >= this.ground.depthOf(root) && !this.crests.arePossible;
  }

  /** Takes the cell whose corners are the site's points a, b and c. */
  load({ root, level, i, j, size, points }: Site, a: number, b: number, c: number): void {
    const depth = Math.max(0, this.ground.depthOf(root) - level);
    const n = 1 << depth;
    if (this.lattice.length < latticePoints(n)) this.makeRoom(latticePoints(n));
    const { lattice, raised, corners, heights, barriers } = this;
    this.root = root;
    this.stencil = depth === 0 ? stencilOf(0, 0, 1, 2) : stencilOf(depth, a, b, c);
    for (let k = 0; k < 3; k++) {
      const at = 3 * (depth > 0 ? k : k === 0 ? a : k === 1 ? b : c);
      corners[2 * k] = points[at];
      corners[2 * k + 1] = points[at + 1];
      lattice[k] = points[at + 2];
    }
    if (depth > 0) this.ground.sampleLattice(root, i, j, size, n, lattice);
    for (let at = 0; this.crests.arePossible && at < latticePoints(n); at++) raised[at] = lattice[at];
    const hasCrests = this.crests.arePossible && this.crests.raise(root, corners, n, lattice, raised);
    const { count, from, to } = this.stencil;
    this.isPlainTriangle = depth === 0 && !hasCrests;
    for (let point = 0; point < count; point++) {
      barriers[point] = heights[point] = 0.5 * (lattice[from[point]] + lattice[to[point]]);
      if (!hasCrests) continue;
      if (raised[from[point]] > lattice[from[point]]) barriers[point] = Math.max(barriers[point], raised[from[point]]);
      if (raised[to[point]] > lattice[to[point]]) barriers[point] = Math.max(barriers[point], raised[to[point]]);
    }
    this.findSeed();
  }

  loadRoot(root: number): void {
    const { mesh, bed } = this.ground.model;
    const corners = [...mesh.triangles.subarray(3 * root, 3 * root + 3)];
    const points = Float64Array.from(corners.flatMap((at) => [mesh.points[2 * at], mesh.points[2 * at + 1], bed[at]]));
    this.load({ root, level: 0, i: 0, j: 0, size: ROOT_SIZE, points }, 0, 1, 2);
  }

  /** A piece has at most as many points as its node, and a few on its median. */
  private makeRoom(points: number): void {
    this.lattice = new Float64Array(points);
    this.raised = new Float64Array(points);
    this.heights = new Float64Array(2 * points);
    this.barriers = new Float64Array(2 * points);
    this.reach = new Float64Array(2 * points);
    this.stack = new Int32Array(2 * points);
    this.rims = new Int32Array(2 * points);
  }

  /** Of equally low points the most central, which is likely on the wider side of a wall. */
  private findSeed(): void {
    const { barriers } = this;
    let seed = 0;
    for (let point = 1; point < this.stencil.count; point++) {
      if (barriers[point] > barriers[seed]) continue;
      if (barriers[point] < barriers[seed] || this.offCentre(point) < this.offCentre(seed)) seed = point;
    }
    this.seed = seed;
  }

  private offCentre(point: number): number {
    const { alongI, alongJ, centreI, centreJ } = this.stencil;
    const di = alongI[point] - centreI;
    const dj = alongJ[point] - centreJ;
    return di * di + di * dj + dj * dj;
  }

  /** A place's x, for axis 0, or y. */
  placeAt(alongI: number, alongJ: number, axis: number): number {
    const { corners } = this;
    return corners[axis] + alongI * (corners[2 + axis] - corners[axis]) + alongJ * (corners[4 + axis] - corners[axis]);
  }

  /** A point's x or y, just inside the cell. */
  near(point: number, axis: number): number {
    const { alongI, alongJ, centreI, centreJ } = this.stencil;
    const i = alongI[point] + NUDGE * (centreI - alongI[point]);
    return this.placeAt(i, alongJ[point] + NUDGE * (centreJ - alongJ[point]), axis);
  }

  /** In a whole node, the point nearest to a position. */
  pointNear(x: number, y: number): number {
    const { corners: p, stencil } = this;
    const n = stencil.sides[0].length - 1;
    const scale = n / ((p[2] - p[0]) * (p[5] - p[1]) - (p[3] - p[1]) * (p[4] - p[0]));
    const i = Math.round(scale * ((x - p[0]) * (p[5] - p[1]) - (y - p[1]) * (p[4] - p[0])));
    const j = Math.round(scale * ((y - p[1]) * (p[2] - p[0]) - (x - p[0]) * (p[3] - p[1])));
    return latticeIndex(n, i, Math.min(j, n - i));
  }

  /** Fills in `reach` from one point. Climbing needs no order, so only the rims of hollows wait in a queue. */
  flood(source: number = this.seed): void {
    const { barriers, reach, stack, rims, spills } = this;
    const { count, linkStarts, links } = this.stencil;
    for (let point = 0; point < count; point++) reach[point] = Infinity;
    let level = (reach[source] = barriers[source]);
    let reached = 1;
    let rimCount = 0;
    stack[0] = source;
    spills.clear();
    for (let top = 1; ; top = 1) {
      while (top > 0 && reached < count) {
        const point = stack[--top];
        let isRim = false;
        for (let link = linkStarts[point]; link < linkStarts[point + 1]; link++) {
          const other = links[link];
          if (reach[other] !== Infinity) continue;
          if (barriers[other] < reach[point] && reach[point] > level) {
            isRim = true;
            continue;
          }
          reach[other] = Math.max(barriers[other], reach[point]);
          stack[top++] = other;
          reached++;
        }
        if (isRim) rims[rimCount++] = point;
      }
      if (reached === count) return;
      for (; rimCount > 0; rimCount--) this.queueRim(rims[rimCount - 1]);
      stack[0] = spills.pop()!;
      level = reach[stack[0]];
    }
  }

  private queueRim(point: number): void {
    const { linkStarts, links } = this.stencil;
    for (let link = linkStarts[point]; link < linkStarts[point + 1]; link++) {
      if (this.reach[links[link]] === Infinity) return this.spills.push(point, this.reach[point]);
    }
  }
}
