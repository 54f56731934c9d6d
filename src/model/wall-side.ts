import type { Mesh } from '../mesh/mesh.ts';

/** How far a moved point stays from the line, as a share of the way from the centroid. */
const CLEARANCE = 0.02;

/**
 * A base triangle lies wholly on the side of a wall on which its centroid is. This moves a point of it that the wall's
 * line hides from the centroid, or nearly does, back to that side. Positions count from the mesh's origin.
 */
export function onOwnSide(
  { points, triangles }: Mesh,
  lines: number[],
  root: number,
  x: number,
  y: number,
): [number, number] {
  const [a, b, c] = [0, 1, 2].map((k) => 2 * triangles[3 * root + k]);
  let [fromX, fromY] = [0, 1].map((axis) => (points[a + axis] + points[b + axis] + points[c + axis]) / 3);
  let reach = 1;
  for (let i = 0; i < lines.length; i += 4) {
    const [startX, startY, alongX, alongY] = [
      lines[i],
      lines[i + 1],
      lines[i + 2] - lines[i],
      lines[i + 3] - lines[i + 1],
    ];
    const length = Math.hypot(alongX, alongY);
    const toLeft = (px: number, py: number): number => (alongX * (py - startY) - alongY * (px - startX)) / length;
    // A centroid on the line belongs to its right.
    const least = 1e-3 * Math.hypot(points[b] - points[a], points[b + 1] - points[a + 1]);
    const shift = Math.abs(toLeft(fromX, fromY)) < least ? (toLeft(fromX, fromY) > 1e-9 ? least : -least) : 0;
    [fromX, fromY] = [fromX - (shift * alongY) / length, fromY + (shift * alongX) / length];
    const share = toLeft(fromX, fromY) / (toLeft(fromX, fromY) - toLeft(x, y));
    const along = (fromX + share * (x - fromX) - startX) * alongX + (fromY + share * (y - fromY) - startY) * alongY;
    if (share > 0 && along >= 0 && along <= length * length) reach = Math.min(reach, (1 - CLEARANCE) * share);
  }
  return reach < 1 ? [fromX + reach * (x - fromX), fromY + reach * (y - fromY)] : [x, y];
}
