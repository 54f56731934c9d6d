import { type Box, boxOf, emptyBox, include } from './geometry.ts';
import type { Point, Polygon } from './mesh.ts';

/** Twice the signed area of a ring of `count` points. */
function doubleArea(ring: Float64Array, count: number): number {
  let sum = 0;
  for (let at = 2; at + 2 < 2 * count; at += 2) {
    sum += (ring[at] - ring[0]) * (ring[at + 3] - ring[1]) - (ring[at + 1] - ring[1]) * (ring[at + 2] - ring[0]);
  }
  return sum;
}

/** Keeps the part of a ring to the left of the line from corner a to corner b. Returns its number of points. */
function clip(
  ring: Float64Array,
  count: number,
  corners: Float64Array,
  a: number,
  b: number,
  into: Float64Array,
): number {
  const dx = corners[b] - corners[a];
  const dy = corners[b + 1] - corners[a + 1];
  let written = 0;
  for (let at = 0, last = 2 * count - 2; at < 2 * count; last = at, at += 2) {
    const before = dx * (ring[last + 1] - corners[a + 1]) - dy * (ring[last] - corners[a]);
    const here = dx * (ring[at + 1] - corners[a + 1]) - dy * (ring[at] - corners[a]);
    if (before > 0 !== here > 0) {
      into[written++] = ring[last] + (before / (before - here)) * (ring[at] - ring[last]);
      into[written++] = ring[last + 1] + (before / (before - here)) * (ring[at + 1] - ring[last + 1]);
    }
    if (here > 0) {
      into[written++] = ring[at];
      into[written++] = ring[at + 1];
    }
  }
  return written / 2;
}

/** A polygon in the mesh's local coordinates, to be laid over cells. */
export class Footprint {
  readonly area: number;
  private readonly rings: Float64Array[];
  private readonly box: Box = emptyBox();
  private readonly front: Float64Array;
  private readonly back: Float64Array;

  constructor(polygon: Polygon, origin: Point) {
    this.rings = polygon.rings.map((ring) => ring.map((value, at) => value - origin[at & 1]));
    this.area = this.rings.reduce((sum, ring) => sum + doubleArea(ring, ring.length / 2) / 2, 0);
    for (const { minX, minY, maxX, maxY } of this.rings.map(boxOf)) {
      include(this.box, minX, minY);
      include(this.box, maxX, maxY);
    }
    // Each of three clips adds at most half as many points again.
    const longest = this.rings.reduce((length, ring) => Math.max(length, ring.length), 0);
    this.front = new Float64Array(4 * longest + 16);
    this.back = new Float64Array(4 * longest + 16);
  }

  /** The area shared with the triangle whose corners' x and y start at indices a, b and c of `points`. */
  overlap(points: Float64Array, a: number, b: number, c: number): number {
    const { box, front, back } = this;
    if (Math.max(points[a], points[b], points[c]) <= box.minX || Math.min(points[a], points[b], points[c]) >= box.maxX)
      return 0;
    if (Math.max(points[a + 1], points[b + 1], points[c + 1]) <= box.minY) return 0;
    if (Math.min(points[a + 1], points[b + 1], points[c + 1]) >= box.maxY) return 0;
    let sum = 0;
    for (const ring of this.rings) {
      const once = clip(ring, ring.length / 2, points, a, b, front);
      sum += doubleArea(front, clip(back, clip(front, once, points, b, c, back), points, c, a, front));
    }
    return sum / 2;
  }

  contains(x: number, y: number): boolean {
    let winding = 0;
    for (const ring of this.rings) {
      for (let at = 0, last = ring.length - 2; at < ring.length; last = at, at += 2) {
        if (ring[at + 1] > y === ring[last + 1] > y) continue;
        const crossing =
          ring[last] + ((y - ring[last + 1]) / (ring[at + 1] - ring[last + 1])) * (ring[at] - ring[last]);
        if (crossing > x) winding += ring[at + 1] > y ? 1 : -1;
      }
    }
    return winding > 0;
  }
}
