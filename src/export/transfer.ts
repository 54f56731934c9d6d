import Flatbush from 'flatbush';
import { centroid, signedArea, type Triangles } from '../figures/triangles.ts';

/** As a share of a triangle's area. A centre on a side must not slip between two triangles by rounding. */
const SIDE_TOLERANCE = 1e-6;

/** Indexes a fixed mesh once. The function gives, for each of its cells, the cell of another mesh at its centre, or -1. */
export function centreFinder(fixed: Triangles): (other: Triangles) => Int32Array {
  const count = fixed.triangles.length / 3;
  const index = new Flatbush(count);
  for (let cell = 0; cell < count; cell++) index.add(centroid(fixed, cell, 0), centroid(fixed, cell, 1));
  index.finish();

  return (other) => {
    const { points, triangles } = other;
    const found = new Int32Array(count).fill(-1);
    for (let cell = 0; 3 * cell < triangles.length; cell++) {
      const [a, b, c] = [2 * triangles[3 * cell], 2 * triangles[3 * cell + 1], 2 * triangles[3 * cell + 2]];
      const [ax, ay, bx, by, cx, cy] = [points[a], points[a + 1], points[b], points[b + 1], points[c], points[c + 1]];
      const doubleArea = 2 * signedArea(other, cell);
      const [left, right] = [Math.min(ax, bx, cx), Math.max(ax, bx, cx)];
      const [bottom, top] = [Math.min(ay, by, cy), Math.max(ay, by, cy)];
      const margin = SIDE_TOLERANCE * (right - left + top - bottom);
      index.search(left - margin, bottom - margin, right + margin, top + margin, (target, x, y) => {
        const shareOfA = ((bx - x) * (cy - y) - (cx - x) * (by - y)) / doubleArea;
        const shareOfB = ((cx - x) * (ay - y) - (ax - x) * (cy - y)) / doubleArea;
        if (Math.min(shareOfA, shareOfB, 1 - shareOfA - shareOfB) >= -SIDE_TOLERANCE) found[target] = cell;
        return false;
      });
    }
    return found;
  };
}
