import type { Bounds, Triangles } from '../figures/triangles.ts';
import { packIntegers } from './pack.ts';
import { type PackedPool, POOL_STEPS } from './viewer/data.ts';

/** Numbers distinct triples of integers in the order that they first come. */
class TripleNumbering {
  readonly triples: number[] = [];
  /** Open addressing: one more than a triple's number, or 0. */
  private slots: Int32Array = new Int32Array(1024);

  numberOf(a: number, b: number, c: number): number {
    if (this.triples.length > 1.5 * this.slots.length) this.grow();
    const slot = this.slotOf(a, b, c);
    if (this.slots[slot] === 0) this.slots[slot] = this.triples.push(a, b, c) / 3;
    return this.slots[slot] - 1;
  }

  private slotOf(a: number, b: number, c: number): number {
    const { slots, triples } = this;
    const hash = Math.imul(Math.imul(Math.imul(a, 0x85ebca6b) + b, 0xc2b2ae35) + c, 0x9e3779b1);
    for (let slot = hash >>> (Math.clz32(slots.length) + 1); ; slot = (slot + 1) & (slots.length - 1)) {
      const at = 3 * (slots[slot] - 1);
      if (at < 0 || (triples[at] === a && triples[at + 1] === b && triples[at + 2] === c)) return slot;
    }
  }

  private grow(): void {
    const { triples } = this;
    this.slots = new Int32Array(4 * this.slots.length);
    for (let at = 0; at < triples.length; at += 3) {
      this.slots[this.slotOf(triples[at], triples[at + 1], triples[at + 2])] = at / 3 + 1;
    }
  }
}

/** The meshes of an adaptive run share most of their triangles, so the page holds each triangle once. */
export class TrianglePool {
  private readonly points: TripleNumbering = new TripleNumbering();
  private readonly triangles: TripleNumbering = new TripleNumbering();
  private readonly bounds: Bounds;

  constructor(bounds: Bounds) {
    this.bounds = bounds;
  }

  get size(): number {
    return this.triangles.triples.length / 3;
  }

  /** Gives the place of each of the mesh's triangles in the pool. */
  add({ points, triangles }: Triangles): Int32Array {
    const { left, bottom, right, top } = this.bounds;
    const corners = new Int32Array(triangles.length);
    const numbers = new Int32Array(points.length / 2).fill(-1);
    for (let i = 0; i < corners.length; i++) {
      const point = triangles[i];
      if (numbers[point] < 0) {
        const x = Math.round((POOL_STEPS * (points[2 * point] - left)) / (right - left));
        const y = Math.round((POOL_STEPS * (points[2 * point + 1] - bottom)) / (top - bottom));
        numbers[point] = this.points.numberOf(x | 0, y | 0, 0);
      }
      corners[i] = numbers[point];
    }
    const places = new Int32Array(corners.length / 3);
    for (let i = 0; i < corners.length; i += 3)
      places[i / 3] = this.triangles.numberOf(corners[i], corners[i + 1], corners[i + 2]);
    return places;
  }

  pack(): PackedPool {
    const [x, y] = [0, 1].map((axis) => packIntegers(this.points.triples.filter((_, i) => i % 3 === axis)));
    return { x, y, corners: packIntegers(this.triangles.triples) };
  }
}
