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

export function boundsOf(points: ArrayLike<number>): Bounds {
  const bounds = { left: Infinity, bottom: Infinity, right: -Infinity, top: -Infinity };
  for (let i = 0; i < points.length; i += 2) {
    bounds.left = Math.min(bounds.left, points[i]);
    bounds.right = Math.max(bounds.right, points[i]);
    bounds.bottom = Math.min(bounds.bottom, points[i + 1]);
    bounds.top = Math.max(bounds.top, points[i + 1]);
  }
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
