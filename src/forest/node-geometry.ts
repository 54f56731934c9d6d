import type { FineGround } from '../terrain/fine-ground.ts';
import { MAX_LEVELS, ROOT_SIZE } from '../terrain/lattice.ts';
import type { Site, Survey } from '../terrain/survey.ts';
import { CENTRE_CHILD } from './forest.ts';
import { NEXT, POINTS, PREVIOUS, atCut, cutSides, patternOf } from './patterns.ts';

/** At `3 * child + corner`: the index in its parent's `points` of a child's corner. */
const CHILD_CORNERS = Uint8Array.of(0, 5, 4, 5, 1, 3, 4, 3, 2, 3, 4, 5).map((point) => 3 * point);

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
export class NodeGeometry implements Site {
  readonly points: Float64Array = new Float64Array(18);
  root = 0;
  /** Its number within its tree; see `Forest.rank`. */
  rank = 0;
  pattern = 0;
  readonly level: number;
  i = 0;
  j = 0;
  size = 0;
  /** Whether finer cells would see more of the terrain. */
  hidesTerrain = false;
  private readonly ground: FineGround;

  constructor(ground: FineGround, level: number) {
    this.ground = ground;
    this.level = level;
  }

  becomeRoot(root: number): void {
    const { mesh, bed } = this.ground.model;
    for (let corner = 0; corner < 3; corner++) {
      const point = mesh.triangles[3 * root + corner];
      this.points[3 * corner] = mesh.points[2 * point];
      this.points[3 * corner + 1] = mesh.points[2 * point + 1];
      this.points[3 * corner + 2] = bed[point];
    }
    this.root = root;
    this.rank = this.i = this.j = 0;
    this.size = ROOT_SIZE;
    this.hidesTerrain = this.ground.depthOf(root) > 0;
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
    this.hidesTerrain = this.level < this.ground.depthOf(this.root);
  }

  /** `layOut` for a child that is uncut. The side points must be at the midpoints. */
  layOutPlainChild(child: number, into: Float64Array, at: number): void {
    copyChildCorners(this, child, into, at);
  }

  private placeOnSide(side: number, cut: number): void {
    const { points } = this;
    const at = 9 + 3 * side;
    const start = 3 * NEXT[side];
    const end = 3 * PREVIOUS[side];
    points[at] = atCut(points[start], points[end], cut);
    points[at + 1] = atCut(points[start + 1], points[end + 1], cut);
    points[at + 2] = this.hidesTerrain ? this.midpointBed(side) : atCut(points[start + 2], points[end + 2], cut);
  }

  private midpointBed(side: number): number {
    const half = this.size >> 1;
    return this.ground.height(this.root, side === 1 ? this.i : this.i + half, side === 2 ? this.j : this.j + half);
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
    for (let side = 0; side < 3 && this.hidesTerrain; side++) points[11 + 3 * side] = this.midpointBed(side);
  }

  /** Cuts the sides where `cuts` says, from index `at`. */
  cut(cuts: Uint16Array, at: number): void {
    const sides = cutSides(cuts, at);
    for (let side = 0; side < 3; side++) if (cuts[at + side] !== 0) this.placeOnSide(side, cuts[at + side]);
    this.pattern = patternOf(sides, this.points);
  }

  /** Writes x, y and bed of a piece's corners. */
  layOut(piece: number, into: Float64Array, at: number): void {
    copyCorners(this.points, this.cornerAt(piece, 0), this.cornerAt(piece, 1), this.cornerAt(piece, 2), into, at);
  }

  survey(piece: number, survey: Survey): void {
    const at = 12 * this.pattern + 3 * piece;
    survey.load(this, POINTS[at], POINTS[at + 1], POINTS[at + 2]);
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

  /** Of the plane through a piece's corners. */
  planeBed(piece: number): number {
    return this.points[this.cornerAt(piece, 0) + 2] - this.rise(piece, 0);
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

export function createGeometries(ground: FineGround): NodeGeometry[] {
  return Array.from({ length: MAX_LEVELS + 1 }, (_, level) => new NodeGeometry(ground, level));
}
