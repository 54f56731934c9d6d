import { boxOf, nextCorner, previousCorner } from '../mesh/geometry.ts';
import type { Mesh, Point } from '../mesh/mesh.ts';
import type { Section } from '../model/model.ts';

/** For each base side (`4 * triangle + side`) on a section: the section, and 1 if outflow goes from its left to its right. */
export type SectionEdges = Map<number, { section: number; sign: number }[]>;

function isLeft(from: Point, to: Point, point: Point): boolean {
  return (to[0] - from[0]) * (point[1] - from[1]) - (to[1] - from[1]) * (point[0] - from[0]) > 0;
}

/** How often the path from `inner` to `outer` crosses the line from left to right, less the other way. */
function crossings(line: Point[], inner: Point, outer: Point): number {
  let count = 0;
  for (let i = 1; i < line.length; i++) {
    if (isLeft(inner, outer, line[i - 1]) === isLeft(inner, outer, line[i])) continue;
    count += Number(isLeft(line[i - 1], line[i], inner)) - Number(isLeft(line[i - 1], line[i], outer));
  }
  return count;
}

/**
 * A section follows the edges between base triangles whose centroids lie on opposite sides of its line.
 * Refinement never moves those edges, so the water counted through them is exactly the water that crossed.
 */
export function findSectionEdges({ points, triangles, neighbours, origin }: Mesh, sections: Section[]): SectionEdges {
  const edges: SectionEdges = new Map();
  const along = (corner: number, axis: number): number => points[2 * triangles[corner] + axis];
  const centre = (first: number, axis: number): number =>
    (along(first, axis) + along(first + 1, axis) + along(first + 2, axis)) / 3;

  sections.forEach(({ line: worldLine }, section) => {
    const line = worldLine.map(([x, y]): Point => [x - origin[0], y - origin[1]]);
    const box = boxOf(Float64Array.from(line.flat()));
    for (let side = 0; side < neighbours.length; side++) {
      const first = side - (side % 3);
      const other = neighbours[side];
      const otherSide = 3 * (other >> 2) + (other & 3);
      const isInner = other >= 0 && triangles[nextCorner(side)] === triangles[previousCorner(otherSide)];
      // Edges of the outline reach to a point outside; of a periodic pair, only one side counts.
      if (other >= 0 && otherSide < side) continue;
      const beyond = (axis: number): number =>
        isInner
          ? centre(3 * (other >> 2), axis)
          : along(nextCorner(side), axis) + along(previousCorner(side), axis) - centre(first, axis);
      const [innerX, outerX] = [centre(first, 0), beyond(0)];
      if (Math.max(innerX, outerX) < box.minX || Math.min(innerX, outerX) > box.maxX) continue;
      const sign = crossings(line, [innerX, centre(first, 1)], [outerX, beyond(1)]);
      const key = 4 * (first / 3) + (side % 3);
      if (sign !== 0) edges.set(key, [...(edges.get(key) ?? []), { section, sign }]);
    }
  });
  return edges;
}
