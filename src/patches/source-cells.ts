import type { NodeGeometry } from '../forest/node-geometry.ts';
import { PIECE_COUNT } from '../forest/patterns.ts';
import { clipSegment, linesByTriangle } from '../mesh/clip.ts';
import { Footprint } from '../mesh/footprint.ts';
import { distance } from '../mesh/geometry.ts';
import type { Mesh, Point, Polygon } from '../mesh/mesh.ts';
import { nudgeLines } from '../mesh/nudge.ts';
import type { Model } from '../model/model.ts';
import { type OutlinePart, cornersOf } from './boundary-sides.ts';

/** Fixtures: a cell, a source and its share. */
type Shares = number[][];

/** How much of a source's polygon or lines lies in a piece of a leaf. */
type ShareIn = (geometry: NodeGeometry, piece: number) => number;

function areaShares(polygon: Polygon, { origin }: Mesh): ShareIn {
  const footprint = new Footprint(polygon, origin);
  return (geometry, piece) =>
    footprint.overlap(
      geometry.points,
      geometry.cornerAt(piece, 0),
      geometry.cornerAt(piece, 1),
      geometry.cornerAt(piece, 2),
    ) / footprint.area;
}

function lengthShares(drawn: Point[][], mesh: Mesh): ShareIn {
  const lines = nudgeLines(mesh, drawn).map(({ points }) => points);
  const byRoot = linesByTriangle(mesh, lines);
  const segments = lines.map((line) => line.slice(1).map((to, i) => [line[i], to] as const));
  const whole = segments.flat().reduce((sum, [from, to]) => sum + distance(from, to), 0);
  return (geometry, piece) => {
    let length = 0;
    for (const line of byRoot.get(geometry.root) ?? []) {
      const corners = cornersOf(geometry, piece);
      for (const [from, to] of segments[line]) {
        const part = clipSegment(corners, from, to);
        if (part) length += distance(part[0].point, part[1].point);
      }
    }
    return length / whole;
  };
}

/** Shares are short and large enough for their sum to be exact. */
function addShare(into: Shares, cell: number, source: number, share: number): void {
  if (share > 1e-19) into.push([cell, source, Math.fround(share)]);
}

/** Finds each cell's share of the sources. */
export class SourceCells {
  private readonly shapes: [source: number, shareIn: ShareIn][] = [];
  private readonly eaves: [source: number, shares: Map<number, number>][] = [];

  constructor({ sources, mesh }: Model) {
    sources.forEach((source, index) => {
      if ('eaves' in source) this.eaves.push([index, source.eaves]);
      else if ('lines' in source) this.shapes.push([index, lengthShares(source.lines, mesh)]);
      else this.shapes.push([index, areaShares(source.polygon, mesh)]);
    });
  }

  get hasShapes(): boolean {
    return this.shapes.length > 0;
  }

  /** Whether any polygon or line has a share in a whole node. */
  touch(geometry: NodeGeometry): boolean {
    geometry.pattern = 0;
    return this.shapes.some(([, shareIn]) => shareIn(geometry, 0) > 0);
  }

  findInLeaf(geometry: NodeGeometry, firstCell: number, into: Shares): void {
    for (const [source, shareIn] of this.shapes) {
      for (let piece = 0; piece < PIECE_COUNT[geometry.pattern]; piece++) {
        addShare(into, firstCell + piece, source, shareIn(geometry, piece));
      }
    }
  }

  findBeside({ side, from, to }: OutlinePart, cell: number, into: Shares): void {
    for (const [source, shares] of this.eaves) addShare(into, cell, source, (shares.get(side) ?? 0) * (to - from));
  }
}
