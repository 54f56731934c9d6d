import type { Mesh } from '../mesh/mesh.ts';
import { MAX_LEVELS } from '../terrain/lattice.ts';
import { CENTRE_CHILD } from './forest.ts';
import { MIDPOINT, NEXT, PIECE_COUNT, POINTS, PREVIOUS, atCut, cutSides, patternOf } from './patterns.ts';

/** The refinement of a base mesh, compactly; `expandMesh` turns it into points and triangles. */
export interface MeshShape {
  /** The level of each leaf of the refinement trees, depth first. */
  levels: Uint8Array;
  /** For each leaf's three sides, where it is cut, in 65536ths of its length; 0 for uncut. Empty on a fixed mesh. */
  cuts: Uint16Array;
}

export function countCells({ levels, cuts }: MeshShape): number {
  let cells = levels.length;
  for (let at = 0; at < cuts.length; at++) if (cuts[at] !== 0) cells++;
  return cells;
}

/** The points of a growing mesh; each edge gets at most one. */
class PointSet {
  coordinates: Float64Array;
  count: number;
  /** For each point, a chain of the points made on its edges to lower-numbered ones: newest, next, and the far end. */
  private links: Int32Array;

  constructor(base: Float64Array, expected: number) {
    this.count = base.length / 2;
    this.coordinates = new Float64Array(2 * Math.max(expected, this.count));
    this.coordinates.set(base);
    this.links = new Int32Array(1.5 * this.coordinates.length);
  }

  onEdge(start: number, end: number, cut: number): number {
    const high = Math.max(start, end);
    const low = Math.min(start, end);
    for (let point = this.links[3 * high]; point !== 0; point = this.links[3 * point + 1]) {
      if (this.links[3 * point + 2] === low) return point;
    }
    if (2 * this.count === this.coordinates.length) this.grow();
    const { coordinates, links } = this;
    const point = this.count++;
    coordinates[2 * point] = atCut(coordinates[2 * start], coordinates[2 * end], cut);
    coordinates[2 * point + 1] = atCut(coordinates[2 * start + 1], coordinates[2 * end + 1], cut);
    links[3 * point + 1] = links[3 * high];
    links[3 * point + 2] = low;
    links[3 * high] = point;
    return point;
  }

  private grow(): void {
    const { coordinates, links } = this;
    this.coordinates = new Float64Array(2 * coordinates.length);
    this.coordinates.set(coordinates);
    this.links = new Int32Array(2 * links.length);
    this.links.set(links);
  }
}

function toWorld(points: Float64Array, [x, y]: Mesh['origin']): Float64Array {
  return x === 0 && y === 0 ? points : points.map((value, at) => value + (at & 1 ? y : x));
}

/** The points, in world coordinates, and triangles of a refined mesh. They may be the base mesh's own arrays. */
export function expandMesh(mesh: Mesh, shape: MeshShape): { points: Float64Array; triangles: Int32Array } {
  const cells = countCells(shape);
  if (3 * cells === mesh.triangles.length)
    return { points: toWorld(mesh.points, mesh.origin), triangles: mesh.triangles };
  const { levels, cuts } = shape;
  const points = new PointSet(mesh.points, Math.ceil(0.55 * cells));
  const triangles = new Int32Array(3 * cells);
  // For each level, the numbers of the six points of the node being visited.
  const path = Array.from({ length: MAX_LEVELS + 1 }, () => new Int32Array(6));
  const places = new Float64Array(18);
  let leaf = 0;
  let written = 0;

  function emitLeaf(own: Int32Array): void {
    let pattern = cuts.length === 0 ? 0 : cutSides(cuts, 3 * leaf);
    if (pattern !== 0) {
      for (let side = 0; side < 3; side++) {
        const cut = cuts[3 * leaf + side];
        own[3 + side] = cut === 0 ? 0 : points.onEdge(own[NEXT[side]], own[PREVIOUS[side]], cut);
      }
      for (let k = 0; k < 12; k++) places[3 * (k >> 1) + (k & 1)] = points.coordinates[2 * own[k >> 1] + (k & 1)];
      pattern = patternOf(pattern, places);
    }
    for (let k = 0; k < 3 * PIECE_COUNT[pattern]; k++) triangles[written++] = own[POINTS[12 * pattern + k]];
    leaf++;
  }

  function visit(level: number): void {
    const own = path[level];
    if (levels[leaf] === level) return emitLeaf(own);
    for (let side = 0; side < 3; side++) own[3 + side] = points.onEdge(own[NEXT[side]], own[PREVIOUS[side]], MIDPOINT);
    for (let child = 0; child < 4; child++) {
      for (let k = 0; k < 3; k++)
        path[level + 1][k] = own[child === CENTRE_CHILD ? 3 + k : k === child ? k : 6 - k - child];
      visit(level + 1);
    }
  }

  for (let at = 0; at < mesh.triangles.length; at += 3) {
    for (let corner = 0; corner < 3; corner++) path[0][corner] = mesh.triangles[at + corner];
    visit(0);
  }
  return { points: toWorld(points.coordinates.subarray(0, 2 * points.count), mesh.origin), triangles };
}
