import { meetsLine } from '../mesh/geometry.ts';
import type { Mesh } from '../mesh/mesh.ts';

export const FILLED = 1;
export const PARTLY = 2;

/** What a point of the fine ground is to a reservoir. A bank stands above the level, next to a point under water. */
export const APART = 0;
export const UNDER_WATER = 1;
export const BANK = 2;

/** The ground that a reservoir covers. */
export interface Reservoir {
  mesh: Mesh;
  /** FILLED, PARTLY or 0 (dry) for each base triangle. */
  states: Uint8Array;
  /** For each that is partly filled, the role of each point (i, j) of its lattice of n steps, at i + (n + 1) j. */
  roles: Map<number, Uint8Array>;
  /** x, y of each point of the dam line. */
  dam: Float64Array;
}

/** A position is in the reservoir if a corner of its fine triangle is, with no dam between them. */
export function isInReservoir(
  { mesh, states, roles, dam }: Reservoir,
  x: number,
  y: number,
  triangle: number,
): boolean {
  if (states[triangle] !== PARTLY) return states[triangle] === FILLED;
  const { origin, points, triangles } = mesh;
  const lattice = roles.get(triangle)!;
  const n = Math.sqrt(lattice.length) - 1;
  const [a, b, c] = [2 * triangles[3 * triangle], 2 * triangles[3 * triangle + 1], 2 * triangles[3 * triangle + 2]];
  const [ix, iy] = [(points[b] - points[a]) / n, (points[b + 1] - points[a + 1]) / n];
  const [jx, jy] = [(points[c] - points[a]) / n, (points[c + 1] - points[a + 1]) / n];
  const [x0, y0] = [origin[0] + points[a], origin[1] + points[a + 1]];
  const alongI = ((x - x0) * jy - (y - y0) * jx) / (ix * jy - iy * jx);
  const alongJ = ((y - y0) * ix - (x - x0) * iy) / (ix * jy - iy * jx);
  const i = Math.min(Math.max(Math.floor(alongI), 0), n - 1);
  const j = Math.min(Math.max(Math.floor(alongJ), 0), n - 1 - i);
  const isUpper = alongI - i + (alongJ - j) > 1 && i + j + 2 <= n;
  const corners = [isUpper ? [i + 1, j + 1] : [i, j], [i + 1, j], [i, j + 1]].map(([column, row]) => ({
    role: lattice[column + (n + 1) * row],
    x: x0 + column * ix + row * jx,
    y: y0 + column * iy + row * jy,
  }));
  const seen = corners.filter((corner) => corner.role !== APART && !meetsLine(dam, x, y, corner.x, corner.y));
  if (seen.some(({ role }) => role === UNDER_WATER)) return true;
  // Ground falls from a bank into the next valley too, so a bank speaks only for a triangle that the dam cuts.
  return seen.some((bank) => corners.some((corner) => meetsLine(dam, bank.x, bank.y, corner.x, corner.y)));
}
