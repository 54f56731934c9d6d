import * as L from '../kernel/layout.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { CENTRE_CHILD } from './forest.ts';
import { NEXT, PIECE_COUNT, POINTS, PREVIOUS, atCut, cutSides, patternOf } from './patterns.ts';
import { type Terrain, latticeIndex, latticePoints, nodesAbove } from '../terrain/terrain.ts';

export const MAX_LEVELS = 12;

/** Where the six points of a node lie, in halves of its sides from corner 0 to corner 1 and to corner 2. */
const HALVES_I = Int8Array.of(0, 2, 0, 1, 0, 1);
const HALVES_J = Int8Array.of(0, 0, 2, 1, 1, 0);

/** At `3 * child + corner`: the index in its parent's `points` of a child's corner. */
const CHILD_CORNERS = Uint8Array.of(0, 5, 4, 5, 1, 3, 4, 3, 2, 3, 4, 5).map((point) => 3 * point);
const SHIFT = L.BED_SHIFT >> 3;
const BULGES = L.SIDE_BULGES >> 3;

// These two round as the kernel does.
export function areaOf(p: Float64Array, a: number, b: number, c: number): number {
  return 0.5 * ((p[b] - p[a]) * (p[c + 1] - p[a + 1]) - (p[b + 1] - p[a + 1]) * (p[c] - p[a]));
}

/** How far one corner's bed lies above the mean of the three. */
export function riseOf(bed: number, next: number, previous: number): number {
  return (bed - next + (bed - previous)) / 3;
}

/** Copies x, y and bed of the points at indices a, b and c. */
function copyCorners(points: Float64Array, a: number, b: number, c: number, into: Float64Array, at: number): void {
  into[at] = points[a];
  into[at + 1] = points[a + 1];
  into[at + 2] = points[a + 2];
  into[at + 3] = points[b];
  into[at + 4] = points[b + 1];
  into[at + 5] = points[b + 2];
  into[at + 6] = points[c];
  into[at + 7] = points[c + 1];
  into[at + 8] = points[c + 2];
}

function copyChildCorners({ points }: NodeGeometry, child: number, into: Float64Array, at: number): void {
  copyCorners(points, CHILD_CORNERS[3 * child], CHILD_CORNERS[3 * child + 1], CHILD_CORNERS[3 * child + 2], into, at);
}

/** The geometry of one node of a refinement tree, and of the cells it is cut into. */
export class NodeGeometry {
  /** x, y and bed of the three corners, then of a point on each side. */
  readonly points = new Float64Array(18);
  root = 0;
  rank = 0;
  pattern = 0;
  /** Lift the pieces' planes so that together they have the terrain's mean bed. */
  readonly shifts = new Float64Array(4);
  /** If it is cut and hides terrain: how far the mean of the finest bed along each piece's sides lies above that of their ends. */
  private readonly bulges = new Float64Array(12);
  readonly level: number;
  /** Whether finer cells would see more of the terrain. */
  readonly hidesTerrain: boolean;
  private readonly terrain: Terrain;
  private readonly latticeSize: number;
  private readonly treeSize: number;
  // The corners are at (i, j), (i + size, j) and (i, j + size) of the terrain's lattice.
  private i = 0;
  private j = 0;
  private size = 0;

  constructor(terrain: Terrain, level: number) {
    this.terrain = terrain;
    this.level = level;
    this.hidesTerrain = level < terrain.levels;
    this.latticeSize = latticePoints(terrain.levels);
    this.treeSize = nodesAbove(terrain.levels);
  }

  /** Its place in the terrain's summaries, if it hides terrain. */
  get summaryAt(): number {
    return this.root * this.treeSize + this.rank;
  }

  becomeRoot(mesh: Mesh, bed: Float64Array, root: number): void {
    for (let corner = 0; corner < 3; corner++) {
      const point = mesh.triangles[3 * root + corner];
      this.points[3 * corner] = mesh.points[2 * point];
      this.points[3 * corner + 1] = mesh.points[2 * point + 1];
      this.points[3 * corner + 2] = bed[point];
    }
    this.root = root;
    this.rank = this.i = this.j = 0;
    this.size = 1 << this.terrain.levels;
  }

  /** The parent's side points must be at its midpoints. */
  becomeChild(parent: NodeGeometry, child: number): void {
    copyChildCorners(parent, child, this.points, 0);
    const half = parent.size >> 1;
    this.root = parent.root;
    this.rank = 4 * parent.rank + 1 + child;
    this.i = child & 1 ? parent.i + half : parent.i;
    this.j = child & 2 ? parent.j + half : parent.j;
    this.size = child === CENTRE_CHILD ? -half : half;
  }

  /** `layOut` for a child that is uncut and hides no terrain. The side points must be at the midpoints. */
  layOutPlainChild(child: number, into: Float64Array, at: number): void {
    copyChildCorners(this, child, into, at);
    into[at + SHIFT] = into[at + BULGES] = into[at + BULGES + 1] = into[at + BULGES + 2] = 0;
  }

  private placeOnSide(side: number, cut: number): void {
    const { points } = this;
    const at = 9 + 3 * side;
    const start = 3 * NEXT[side];
    const end = 3 * PREVIOUS[side];
    points[at] = atCut(points[start], points[end], cut);
    points[at + 1] = atCut(points[start + 1], points[end + 1], cut);
    points[at + 2] = this.hidesTerrain
      ? this.terrain.lattice[this.midpointAt(side)]
      : atCut(points[start + 2], points[end + 2], cut);
  }

  /** The place of a side's midpoint in the terrain's lattice. */
  private midpointAt(side: number): number {
    const half = this.size >> 1;
    const i = side === 1 ? this.i : this.i + half;
    const j = side === 2 ? this.j : this.j + half;
    return this.root * this.latticeSize + latticeIndex(this.terrain.levels, i, j);
  }

  placeMidpoints(): void {
    const { points } = this;
    for (let k = 0; k < 3; k++) {
      const a = 0.5 * points[k];
      const b = 0.5 * points[3 + k];
      const c = 0.5 * points[6 + k];
      points[9 + k] = b + c;
      points[12 + k] = c + a;
      points[15 + k] = a + b;
    }
    if (!this.hidesTerrain) return;
    const { lattice } = this.terrain;
    points[11] = lattice[this.midpointAt(0)];
    points[14] = lattice[this.midpointAt(1)];
    points[17] = lattice[this.midpointAt(2)];
  }

  /** Cuts the sides where `cuts` says, from index `at`. */
  cut(cuts: Uint16Array, at: number): void {
    const sides = cutSides(cuts, at);
    this.pattern = 0;
    if (sides !== 0) {
      for (let side = 0; side < 3; side++) if (cuts[at + side] !== 0) this.placeOnSide(side, cuts[at + side]);
      this.pattern = patternOf(sides, this.points);
    }
    for (let piece = 0; piece < PIECE_COUNT[sides]; piece++) this.shifts[piece] = 0;
    if (!this.hidesTerrain) return;
    if (sides === 0) {
      this.shifts[0] =
        this.terrain.mean[this.summaryAt] - (this.points[2] - riseOf(this.points[2], this.points[5], this.points[8]));
      return;
    }
    for (let piece = 0; piece < PIECE_COUNT[sides]; piece++) {
      for (let side = 0; side < 3; side++) this.measureBulge(piece, side);
    }
    this.fitTerrain(PIECE_COUNT[sides]);
  }

  /** Writes a piece as the kernel's `describeCells` takes it. */
  layOut(piece: number, into: Float64Array, at: number): void {
    copyCorners(this.points, this.cornerAt(piece, 0), this.cornerAt(piece, 1), this.cornerAt(piece, 2), into, at);
    into[at + SHIFT] = this.shifts[piece];
    if (!this.hidesTerrain) into[at + BULGES] = into[at + BULGES + 1] = into[at + BULGES + 2] = 0;
    else if (this.pattern === 0) this.layOutWholeBulges(into, at + BULGES);
    else for (let side = 0; side < 3; side++) into[at + BULGES + side] = this.bulges[3 * piece + side];
  }

  /** A quick `measureBulge` for an uncut node, whose sides are lines of the lattice. */
  private layOutWholeBulges(into: Float64Array, at: number): void {
    const { points, i, j, size } = this;
    const { lattice, levels } = this.terrain;
    const first = this.root * this.latticeSize;
    const ends0 = points[5] + points[8];
    const ends1 = points[8] + points[2];
    const ends2 = points[2] + points[5];
    const bottomRow = first + latticeIndex(levels, i, j);
    const direction = size > 0 ? 1 : -1;
    let sum0 = 0;
    let sum1 = 0;
    let sum2 = 0;
    for (let along = direction; along !== size; along += direction) {
      sum0 += 2 * lattice[first + latticeIndex(levels, i + size - along, j + along)] - ends0;
      sum1 += 2 * lattice[first + latticeIndex(levels, i, j + size - along)] - ends1;
      sum2 += 2 * lattice[bottomRow + along] - ends2;
    }
    into[at] = sum0 / (2 * size * direction);
    into[at + 1] = sum1 / (2 * size * direction);
    into[at + 2] = sum2 / (2 * size * direction);
  }

  private measureBulge(piece: number, side: number): void {
    const { size } = this;
    const { lattice, levels } = this.terrain;
    const start = POINTS[12 * this.pattern + 3 * piece + NEXT[side]];
    const end = POINTS[12 * this.pattern + 3 * piece + PREVIOUS[side]];
    const alongI = HALVES_I[end] - HALVES_I[start];
    const alongJ = HALVES_J[end] - HALVES_J[start];
    const halves = Math.max(Math.abs(alongI), Math.abs(alongJ), Math.abs(alongI + alongJ));
    const steps = (halves * Math.abs(size)) >> 1;
    const stride = (size > 0 ? 1 : -1) * (3 - halves);
    const ends = this.points[3 * start + 2] + this.points[3 * end + 2];
    const first = this.root * this.latticeSize;
    // In half spacings: a side that is not a line of the lattice also passes midway between two of its points.
    let i = 2 * this.i + size * HALVES_I[start];
    let j = 2 * this.j + size * HALVES_J[start];
    let sum = 0;
    for (let step = 1; step < steps; step++) {
      i += stride * alongI;
      j += stride * alongJ;
      sum +=
        lattice[first + latticeIndex(levels, i >> 1, (j + 1) >> 1)] +
        lattice[first + latticeIndex(levels, (i + 1) >> 1, j >> 1)] -
        ends;
    }
    this.bulges[3 * piece + side] = sum / (2 * steps);
  }

  /**
   * Over a quadratic bed a piece's mean is above its plane by half the sum of its sides' bulges. The pieces follow
   * that, as far as it keeps them under the level that floods the node, and share what is left of the node's mean.
   */
  private fitTerrain(pieces: number): void {
    const { bulges, shifts, points, terrain } = this;
    const mean = terrain.mean[this.summaryAt];
    let area = 0;
    let missing = 0;
    let expected = 0;
    for (let piece = 0; piece < pieces; piece++) {
      area += this.area(piece);
      missing += this.area(piece) * (mean - this.meanBed(piece));
      shifts[piece] = (bulges[3 * piece] + bulges[3 * piece + 1] + bulges[3 * piece + 2]) / 2;
      expected += this.area(piece) * shifts[piece];
    }
    let heed = 1;
    for (let piece = 0; piece < pieces; piece++) {
      shifts[piece] -= expected / area;
      const top = Math.max(
        points[this.cornerAt(piece, 0) + 2],
        points[this.cornerAt(piece, 1) + 2],
        points[this.cornerAt(piece, 2) + 2],
      );
      const room = Math.max(0, terrain.floodedAbove[this.summaryAt] - top - missing / area);
      if (heed * shifts[piece] > room) heed = room / shifts[piece];
    }
    for (let piece = 0; piece < pieces; piece++) shifts[piece] = missing / area + heed * shifts[piece];
  }

  /** The index in `points` of a piece's corner. */
  cornerAt(piece: number, corner: number): number {
    return 3 * POINTS[12 * this.pattern + 3 * piece + corner];
  }

  area(piece: number): number {
    return areaOf(this.points, this.cornerAt(piece, 0), this.cornerAt(piece, 1), this.cornerAt(piece, 2));
  }

  rise(piece: number, corner: number): number {
    const p = this.points;
    const at = 12 * this.pattern + 3 * piece;
    return riseOf(
      p[3 * POINTS[at + corner] + 2],
      p[3 * POINTS[at + NEXT[corner]] + 2],
      p[3 * POINTS[at + PREVIOUS[corner]] + 2],
    );
  }

  meanBed(piece: number): number {
    return this.points[this.cornerAt(piece, 0) + 2] - this.rise(piece, 0) + this.shifts[piece];
  }

  /** A piece's centroid, along axis 0 or 1. */
  centre(piece: number, axis: number): number {
    const p = this.points;
    return (
      (p[this.cornerAt(piece, 0) + axis] + p[this.cornerAt(piece, 1) + axis] + p[this.cornerAt(piece, 2) + axis]) / 3
    );
  }

  /** The whole node's centroid. */
  middle(axis: number): number {
    return (this.points[axis] + this.points[3 + axis] + this.points[6 + axis]) / 3;
  }

  /** The weight of point `a` at (x, y), in the triangle of the points at indices a, b and c. */
  weight(a: number, b: number, c: number, x: number, y: number): number {
    const p = this.points;
    const whole = (p[b] - p[a]) * (p[c + 1] - p[a + 1]) - (p[b + 1] - p[a + 1]) * (p[c] - p[a]);
    return ((p[b] - x) * (p[c + 1] - y) - (p[b + 1] - y) * (p[c] - x)) / whole;
  }
}

export function createGeometries(terrain: Terrain): NodeGeometry[] {
  return Array.from({ length: MAX_LEVELS + 1 }, (_, level) => new NodeGeometry(terrain, level));
}
