import { signedArea as areaBetween } from '../mesh/geometry.ts';

/** Triangles of either winding. They need not share their corners. */
export interface Triangles {
  /** x, y of each point. */
  points: ArrayLike<number>;
  /** Three point indices each, from 0. */
  triangles: ArrayLike<number>;
}

export interface Bounds {
  left: number;
  bottom: number;
  right: number;
  top: number;
}

function widen(bounds: Bounds, points: ArrayLike<number>, at: number): void {
  bounds.left = Math.min(bounds.left, points[at]);
  bounds.right = Math.max(bounds.right, points[at]);
  bounds.bottom = Math.min(bounds.bottom, points[at + 1]);
  bounds.top = Math.max(bounds.top, points[at + 1]);
}

export function boundsOf(points: ArrayLike<number>): Bounds {
  const bounds = { left: Infinity, bottom: Infinity, right: -Infinity, top: -Infinity };
  for (let at = 0; at < points.length; at += 2) widen(bounds, points, at);
  return bounds;
}

/** Positive for a counter-clockwise triangle. */
export function signedArea({ points, triangles }: Triangles, cell: number): number {
  return areaBetween(points, triangles[3 * cell], triangles[3 * cell + 1], triangles[3 * cell + 2]);
}

/** A coordinate of a triangle's centroid: x for axis 0, y for axis 1. */
export function centroid({ points, triangles }: Triangles, cell: number, axis: 0 | 1): number {
  const first = 3 * cell;
  const sum =
    points[2 * triangles[first] + axis] +
    points[2 * triangles[first + 1] + axis] +
    points[2 * triangles[first + 2] + axis];
  return sum / 3;
}

export function areaWhere(mesh: Triangles, isCounted: (cell: number) => boolean): number {
  let area = 0;
  for (let cell = 0; 3 * cell < mesh.triangles.length; cell++) if (isCounted(cell)) area += signedArea(mesh, cell);
  return area;
}

/** With no such cell, the sides are infinite and the wrong way round. */
export function boundsWhere({ points, triangles }: Triangles, isCounted: (cell: number) => boolean): Bounds {
  const bounds = boundsOf([]);
  for (let corner = 0; corner < triangles.length; corner++) {
    if (isCounted(Math.floor(corner / 3))) widen(bounds, points, 2 * triangles[corner]);
  }
  return bounds;
}

export function unite(a: Bounds, b: Bounds): Bounds {
  const [left, bottom] = [Math.min(a.left, b.left), Math.min(a.bottom, b.bottom)];
  return { left, bottom, right: Math.max(a.right, b.right), top: Math.max(a.top, b.top) };
}

export function overlap(a: Bounds, b: Bounds): Bounds | undefined {
  const [left, bottom] = [Math.max(a.left, b.left), Math.max(a.bottom, b.bottom)];
  const [right, top] = [Math.min(a.right, b.right), Math.min(a.top, b.top)];
  return left < right && bottom < top ? { left, bottom, right, top } : undefined;
}
