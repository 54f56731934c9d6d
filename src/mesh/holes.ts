import { distance } from './geometry.ts';
import type { Point } from './mesh.ts';
import type { OutlineEdge } from './outline.ts';

export interface Hole {
  edges: OutlineEdge[];
  /** Less that of any mesh within it, such as a courtyard. */
  area: number;
  perimeter: number;
}

/** The outline's edges, in groups that touch. */
function ringsOf(outline: readonly OutlineEdge[]): OutlineEdge[][] {
  const starting = new Map<string, OutlineEdge[]>();
  for (const edge of outline) starting.set(edge.from.join(), [...(starting.get(edge.from.join()) ?? []), edge]);
  const take = (point: Point): OutlineEdge[] => {
    const edges = starting.get(point.join()) ?? [];
    starting.delete(point.join());
    return edges;
  };
  return outline.flatMap(({ from }) => {
    const ring = take(from);
    for (let i = 0; i < ring.length; i++) ring.push(...take(ring[i].to));
    return ring.length > 0 ? [ring] : [];
  });
}

/** Positive where the mesh is inside. */
function areaOf(ring: OutlineEdge[]): number {
  const [x, y] = ring[0].from;
  return ring.reduce((sum, { from, to }) => sum + ((from[0] - x) * (to[1] - y) - (from[1] - y) * (to[0] - x)) / 2, 0);
}

function encloses(ring: OutlineEdge[], [x, y]: Point): boolean {
  const crossed = ring.filter(
    ({ from, to }) =>
      from[1] > y !== to[1] > y && from[0] + ((y - from[1]) / (to[1] - from[1])) * (to[0] - from[0]) > x,
  );
  return crossed.length % 2 === 1;
}

/** The area of a mesh, and the gaps that it surrounds. A notch in its outer edge is none. */
export function findHoles(outline: readonly OutlineEdge[]): { meshArea: number; holes: Hole[] } {
  const rings = ringsOf(outline).map((edges) => ({ edges, area: areaOf(edges) }));
  const gaps = rings.filter(({ area }) => area < 0).sort((a, b) => b.area - a.area);
  const holes = gaps.map(({ edges, area }) => ({
    edges,
    area: -area,
    perimeter: edges.reduce((sum, { from, to }) => sum + distance(from, to), 0),
  }));
  for (const island of rings.filter(({ area }) => area > 0)) {
    const around = holes.find(({ edges, area }) => area > island.area && encloses(edges, island.edges[0].from));
    if (around) around.area -= island.area;
  }
  return { meshArea: rings.reduce((sum, { area }) => sum + area, 0), holes };
}
