// Lines are often drawn along edges and through vertices. Moved by a hair, a line passes through the insides of cells
// alone, so that no cell needs a rule for ties.
import { cross } from './clip.ts';
import { boxOf, distance, nextCorner, pointAt, previousCorner, projection, samePoint } from './geometry.ts';
import type { Mesh, Point } from './mesh.ts';

/** Of the mesh's extent: far above rounding, and far below any cell. */
const HAIR = 1e-9;
/** The move along the line, in hairs. It is no slope that a mesh is likely to have. */
const SLANT = 0.3719;

export interface NudgedLine {
  /** From the mesh's origin. A closed line ends on its first point. */
  points: Point[];
  /** How far it was moved, m. */
  hair: number;
}

/** Whether a side, as an index in `neighbours`, has no triangle beside it. Periodic sides have none. */
export function isOnOutline({ triangles, neighbours }: Mesh, side: number): boolean {
  const other = neighbours[side];
  return other < 0 || triangles[nextCorner(side)] !== triangles[previousCorner(3 * (other >> 2) + (other & 3))];
}

/** The length of a segment that lies on the outline with the mesh on its left, less that with the mesh on its right. */
function lengthWithMeshOnLeft(outline: [Point, Point][], from: Point, to: Point, hair: number): number {
  const length = distance(from, to);
  const isOnLine = (point: Point): boolean => Math.abs(cross(from, to, point)) < hair * length;
  const along = (point: Point): number => length * Math.min(1, Math.max(0, projection(point, from, to)));
  return outline.reduce((sum, [a, b]) => (isOnLine(a) && isOnLine(b) ? sum + along(b) - along(a) : sum), 0);
}

/** Takes lines in world coordinates. A segment that lies on the outline moves onto the mesh. */
export function nudgeLines(mesh: Mesh, lines: readonly Point[][]): NudgedLine[] {
  if (lines.length === 0) return [];
  const { points, triangles, origin } = mesh;
  const { minX, minY, maxX, maxY } = boxOf(points);
  const hair = HAIR * Math.max(maxX - minX, maxY - minY);
  const outline: [Point, Point][] = [];
  for (let side = 0; side < triangles.length; side++) {
    if (!isOnOutline(mesh, side)) continue;
    outline.push([pointAt(points, triangles[nextCorner(side)]), pointAt(points, triangles[previousCorner(side)])]);
  }
  return lines.map((drawn) => {
    const line = drawn.map(([x, y]): Point => [x - origin[0], y - origin[1]]);
    const moved = line.slice(1).flatMap((to, i) => {
      const from = line[i];
      if (samePoint(from, to)) return [];
      const [dx, dy] = [0, 1].map((axis) => (hair * (to[axis] - from[axis])) / distance(from, to));
      const left = lengthWithMeshOnLeft(outline, from, to, hair) < 0 ? -1 : 1;
      return [from, to].map(([x, y]): Point => [x + SLANT * dx - left * dy, y + SLANT * dy + left * dx]);
    });
    return { points: samePoint(line[0], line[line.length - 1]) ? [...moved, ...moved.slice(0, 1)] : moved, hair };
  });
}
