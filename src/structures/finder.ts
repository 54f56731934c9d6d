import type { Forest } from '../forest/forest.ts';
import { BORDERS, INNER, NEXT, PREVIOUS } from '../forest/patterns.ts';
import type { TreeGeometry } from '../forest/tree-geometry.ts';
import * as S from '../kernel/structure-layout.ts';
import { nextCorner, pointAt, previousCorner, projection } from '../mesh/geometry.ts';
import type { Mesh, Point } from '../mesh/mesh.ts';
import type { Structures, WallEdge } from '../model/structures.ts';
import type { Fixture } from '../patches/fixtures.ts';
import type { GhostRings } from '../patches/ghost-rings.ts';

type Knot = WallEdge['knots'][number];

function between(a: Knot, b: Knot, station: number, key: 'crest' | 'ground'): number {
  return a[key] + ((station - a.station) / (b.station - a.station)) * (b[key] - a[key]);
}

/** The pieces of an edge's profile between two shares of its length. */
function piecesOf({ knots }: WallEdge, start: number, end: number): Fixture[] {
  const [first, last] = [knots[0].station, knots.at(-1)!.station];
  return knots.slice(1).flatMap((b, i): Fixture[] => {
    const a = knots[i];
    const from = Math.max(a.station, first + start * (last - first));
    const to = Math.min(b.station, first + end * (last - first));
    if (!(to > from)) return [];
    const ends = (key: 'crest' | 'ground'): number[] => [between(a, b, from, key), between(a, b, to, key)];
    return [[0, 0, from, to, ...ends('crest'), ...ends('ground'), (a.drop + b.drop) / 2]];
  });
}

/** Finds a new patch's sides on walls and pools, and its cells at culverts. */
export class StructureFinder {
  private readonly structures: Structures;
  private readonly mesh: Mesh;
  private readonly forest: Forest;
  private readonly trees: TreeGeometry;
  /** By the base mesh's side. */
  private readonly wallEdges = new Map<number, { wall: number; edge: WallEdge }>();
  private readonly roots = new Set<number>();

  constructor(structures: Structures, mesh: Mesh, trees: TreeGeometry) {
    this.structures = structures;
    this.mesh = mesh;
    this.forest = trees.forest;
    this.trees = trees;
    structures.walls.forEach(({ edges }, wall) => {
      for (const edge of edges) for (const side of [edge.left, edge.right]) this.wallEdges.set(side, { wall, edge });
    });
    const poolSides = structures.pools.flatMap(({ sides }) => [...sides.keys()]);
    for (const side of [...this.wallEdges.keys(), ...poolSides]) this.roots.add(side >> 2);
    for (const { ends } of structures.culverts) for (const end of ends) end.triangles.forEach((t) => this.roots.add(t));
  }

  readonly find = (rings: GhostRings): Fixture[] => {
    const found: Fixture[] = [];
    for (let cell = 0; cell < rings.near; cell++) {
      const leaf = rings.pieces[cell] >> 2;
      const root = this.forest.root(leaf);
      if (!this.roots.has(root)) continue;
      for (let k = 0; k < 3; k++) {
        const border = BORDERS[12 * this.forest.memory.pattern[leaf] + 3 * (rings.pieces[cell] & 3) + k];
        if (border >= INNER || !this.forest.liesOnRootSide(leaf, border & 3)) continue;
        this.findWall(rings, 4 * cell + k, 4 * root + (border & 3), found);
        if (cell < rings.own) this.findPool(rings, 4 * cell + k, 4 * root + (border & 3), found);
      }
      if (cell < rings.own) this.findCulverts(rings.pieces[cell], cell, root, found);
    }
    return found;
  };

  /** The shares of a base side's length at which a cell's side on it begins and ends, and that length. */
  private spanOf(rings: GhostRings, side: number, baseSide: number): [from: number, to: number, length: number] {
    const { points, triangles } = this.mesh;
    const corner = 3 * (baseSide >> 2) + (baseSide & 3);
    const [from, to] = [nextCorner(corner), previousCorner(corner)].map((each) => pointAt(points, triangles[each]));
    const piece = rings.pieces[side >> 2];
    const geometry = this.trees.cutLeaf(piece >> 2);
    const [start, end] = [NEXT[side & 3], PREVIOUS[side & 3]].map((each) => {
      const at = geometry.cornerAt(piece & 3, each);
      return projection([geometry.points[at], geometry.points[at + 1]], from, to);
    });
    return [start, end, Math.hypot(to[0] - from[0], to[1] - from[1])];
  }

  private findWall(rings: GhostRings, side: number, baseSide: number, into: Fixture[]): void {
    const found = this.wallEdges.get(baseSide);
    if (!found) return;
    const { wall, edge } = found;
    const beyond = rings.sides[side];
    // The left side lists an edge, unless it belongs to the second ring.
    if (baseSide === edge.right && beyond >> 2 < rings.near) return;
    const [left, right] = baseSide === edge.left ? [side, beyond] : [beyond, side];
    const [from, to] = this.spanOf(rings, left, edge.left);
    const pieces = piecesOf(edge, from, to);
    into.push([left, wall, S.WALL_EDGE, 1 + pieces.length, right, ...edge.normal], [0, 0], ...pieces);
  }

  private findPool(rings: GhostRings, side: number, baseSide: number, into: Fixture[]): void {
    const { walls, pools } = this.structures;
    const pool = pools.findIndex(({ sides }) => sides.has(baseSide));
    if (pool < 0) return;
    const station = pools[pool].sides.get(baseSide)!;
    const [from, to, length] = this.spanOf(rings, side, baseSide);
    into.push(
      [side, walls.length + pool, S.POOL_SIDE, 1, 0, 0, station + from * length, station + to * length],
      [0, 0],
    );
  }

  private findCulverts(piece: number, cell: number, root: number, into: Fixture[]): void {
    const { walls, pools, culverts } = this.structures;
    const { origin } = this.mesh;
    culverts.forEach(({ ends }, culvert) =>
      ends.forEach(({ triangles, position, radius }, end) => {
        if (!triangles.includes(root)) return;
        const geometry = this.trees.cutLeaf(piece >> 2);
        const centre: Point = [origin[0] + geometry.centre(piece & 3, 0), origin[1] + geometry.centre(piece & 3, 1)];
        const isNear = Math.hypot(centre[0] - position[0], centre[1] - position[1]) <= radius;
        if (!isNear && piece >> 2 !== triangles[0]) return;
        into.push([cell, walls.length + pools.length + culvert, S.CULVERT_CELL, 0, end]);
      }),
    );
  }
}
