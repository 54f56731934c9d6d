import type { Triangles } from '../../src/figures/triangles.ts';

export interface CellGeometry {
  /** The centroids. */
  x: Float64Array;
  y: Float64Array;
  area: Float64Array;
}

export function cellGeometry({ points, triangles }: Triangles): CellGeometry {
  const cells = triangles.length / 3;
  const [x, y, area] = [new Float64Array(cells), new Float64Array(cells), new Float64Array(cells)];
  for (let cell = 0; cell < cells; cell++) {
    const [a, b, c] = [2 * triangles[3 * cell], 2 * triangles[3 * cell + 1], 2 * triangles[3 * cell + 2]];
    x[cell] = (points[a] + points[b] + points[c]) / 3;
    y[cell] = (points[a + 1] + points[b + 1] + points[c + 1]) / 3;
    const rising = (points[b] - points[a]) * (points[c + 1] - points[a + 1]);
    area[cell] = Math.abs(rising - (points[b + 1] - points[a + 1]) * (points[c] - points[a])) / 2;
  }
  return { x, y, area };
}
