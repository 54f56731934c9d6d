import { between, boxOf, pointAt } from './geometry.ts';
import type { Mesh, Point } from './mesh.ts';

/** Counter-clockwise. Side k lies opposite corner k, and runs from corner k + 1 to corner k + 2. */
export type Triangle = readonly [Point, Point, Point];

/** One end of the part of a line that lies in a triangle. */
export interface ClipEnd {
  point: Point;
  /** The side that the line crosses there, or -1 if it ends inside. */
  side: number;
}

/** Twice the area of a triangle, negative if it runs clockwise. */
export function cross(a: Point, b: Point, c: Point): number {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

export function sideOf(triangle: Triangle, side: number): [start: Point, end: Point] {
  return [triangle[(side + 1) % 3], triangle[(side + 2) % 3]];
}

/** The part of a segment that lies in a triangle, if any; with `isEndless`, of the whole straight line through it. */
export function clipSegment(
  triangle: Triangle,
  from: Point,
  to: Point,
  isEndless: boolean = false,
): [ClipEnd, ClipEnd] | undefined {
  let [low, high] = isEndless ? [-Infinity, Infinity] : [0, 1];
  let entry = -1;
  let exit = -1;
  for (let side = 0; side < 3; side++) {
    const before = cross(triangle[(side + 1) % 3], triangle[(side + 2) % 3], from);
    const after = cross(triangle[(side + 1) % 3], triangle[(side + 2) % 3], to);
    if (before === after && before < 0) return undefined;
    const at = before / (before - after);
    if (after > before && at > low) [low, entry] = [at, side];
    if (after < before && at < high) [high, exit] = [at, side];
  }
  if (low >= high) return undefined;
  return [
    { point: between(from, to, low), side: entry },
    { point: between(from, to, high), side: exit },
  ];
}

export function crossesTriangle(line: readonly Point[], triangle: Triangle): boolean {
  return line.some((to, i) => i > 0 && clipSegment(triangle, line[i - 1], to) !== undefined);
}

/** For each base triangle that any of the lines passes through, their numbers. Lines count from the mesh's origin. */
export function linesByTriangle({ points, triangles }: Mesh, lines: readonly Point[][]): Map<number, number[]> {
  const found = new Map<number, number[]>();
  lines.forEach((line, index) => {
    const { minX, minY, maxX, maxY } = boxOf(Float64Array.from(line.flat()));
    for (let at = 0; at < triangles.length; at += 3) {
      const a = 2 * triangles[at];
      const b = 2 * triangles[at + 1];
      const c = 2 * triangles[at + 2];
      if (Math.max(points[a], points[b], points[c]) < minX || Math.min(points[a], points[b], points[c]) > maxX)
        continue;
      if (Math.max(points[a + 1], points[b + 1], points[c + 1]) < minY) continue;
      if (Math.min(points[a + 1], points[b + 1], points[c + 1]) > maxY) continue;
      if (!crossesTriangle(line, [pointAt(points, a / 2), pointAt(points, b / 2), pointAt(points, c / 2)])) continue;
      found.set(at / 3, [...(found.get(at / 3) ?? []), index]);
    }
  });
  return found;
}
