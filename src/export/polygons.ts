import Flatbush from 'flatbush';
import { ringArea } from '../mesh/geometry.ts';
import type { Point } from '../mesh/mesh.ts';
import { boundarySides } from './boundary.ts';
import { zeroLines } from '../figures/contours.ts';
import type { Grid } from '../figures/grid.ts';
import { boundsOf, type Triangles } from '../figures/triangles.ts';

/** A counter-clockwise outer ring, then its clockwise holes. Rings are not closed, and meet at single points at most. */
export interface Region {
  rings: Point[][];
  area: number;
}

interface Ring {
  corners: Point[];
  /** Negative for a hole. */
  area: number;
}

/** Where several sides leave a point, the sharpest left turn stays with the same piece of the inside. */
function sharpestLeft(from: Point, at: Point, targets: Point[]): number {
  const [dx, dy] = [at[0] - from[0], at[1] - from[1]];
  const turns = targets.map(([x, y]) =>
    Math.atan2(dx * (y - at[1]) - dy * (x - at[0]), dx * (x - at[0]) + dy * (y - at[1])),
  );
  return turns.indexOf(Math.max(...turns));
}

/** Follows the sides around. A walk that comes back to one of its points closes a ring, so no ring touches itself. */
function* traceRings(sides: Map<number, number[]>, position: (point: number) => Point): Generator<Point[]> {
  const walked = new Map([...sides].map(([point, targets]) => [point, targets.map(() => false)]));
  for (const [start, startTargets] of sides) {
    for (let first = 0; first < startTargets.length; first++) {
      const path = [start];
      const placeInPath = new Map([[start, 0]]);
      for (let from = start, choice = first; !walked.get(from)![choice];) {
        walked.get(from)![choice] = true;
        const to = sides.get(from)![choice];
        const earlier = placeInPath.get(to);
        if (earlier === undefined) {
          placeInPath.set(to, path.push(to) - 1);
        } else {
          yield path.slice(earlier).map(position);
          for (const point of path.splice(earlier + 1)) placeInPath.delete(point);
        }
        choice = sharpestLeft(position(from), position(to), sides.get(to)!.map(position));
        from = to;
      }
    }
  }
}

function encloses(corners: Point[], x: number, y: number): boolean {
  let isInside = false;
  for (let i = 0, previous = corners[corners.length - 1]; i < corners.length; previous = corners[i++]) {
    const [[x0, y0], [x1, y1]] = [previous, corners[i]];
    if (y0 > y !== y1 > y && x < x0 + ((x1 - x0) * (y - y0)) / (y1 - y0)) isInside = !isInside;
  }
  return isInside;
}

/** Gives each hole to the smallest outer ring around it. */
function nest(rings: Ring[]): Region[] {
  const shells = rings.filter(({ area }) => area > 0).sort((a, b) => b.area - a.area);
  if (shells.length === 0) return [];
  const regions = shells.map(({ corners, area }) => ({ rings: [corners], area }));
  const index = new Flatbush(shells.length);
  for (const { corners } of shells) {
    const { left, bottom, right, top } = boundsOf(corners.flat());
    index.add(left, bottom, right, top);
  }
  index.finish();
  for (const { corners, area } of rings.filter((ring) => ring.area < 0)) {
    // A corner may lie on another ring, but the middle of a side cannot.
    const [x, y] = [0, 1].map((axis) => (corners[0][axis] + corners[1][axis]) / 2);
    const candidates = index.search(x, y, x, y).sort((a, b) => b - a);
    const owner = candidates.find((shell, i) => i === candidates.length - 1 || encloses(shells[shell].corners, x, y))!;
    regions[owner].rings.push(corners);
    regions[owner].area += area;
  }
  return regions;
}

/** The parts of a grid where a field is positive, as valid simple polygons, the largest first. */
export function positiveRegions(grid: Grid, readBand: (band: Grid) => Float64Array): Region[] {
  const rings = zeroLines(grid, readBand, true).map((ring) => ring.slice(1));
  return nest(rings.map((corners) => ({ corners, area: ringArea(corners) })));
}

/** The union of the chosen triangles as valid simple polygons, the largest first. */
export function uniteTriangles(mesh: Triangles, isInside: (cell: number) => boolean): Region[] {
  const position = (point: number): Point => [mesh.points[2 * point], mesh.points[2 * point + 1]];
  const rings = [...traceRings(boundarySides(mesh, isInside), position)];
  return nest(rings.map((corners) => ({ corners, area: ringArea(corners) })));
}
