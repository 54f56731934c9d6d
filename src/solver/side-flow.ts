import * as B from '../kernel/boundary-layout.ts';
import * as L from '../kernel/layout.ts';
import type { Patch } from '../patches/patch.ts';

/** Thinner water has no speed worth reading, m. */
const LEAST_DEPTH = 1e-6;

/** Of a side under a level, over its length. */
export function conveyance(patch: Patch, side: number, level: number): number {
  const depth = patch.sideDepth(side, level);
  return depth > 0 ? depth * Math.cbrt((depth / patch.sideWidth) ** 2) : 0;
}

/** Of a boundary's side, less what lies beyond the end of an inlet. */
export function openLength(patch: Patch, fixture: number): number {
  return patch.sideLength(patch.fixturePlace(fixture)) * (1 - patch.arena.f64[(fixture + B.CLOSED_SHARE) >> 3]);
}

/** The flow in a cell, as one of its sides sees it between macro steps. */
export class SideFlow {
  speed = 0;
  outward = 0;
  /** Straight outward, by Manning's law for the wetted section of the side. */
  frictionSlope = 0;
  private readonly gravity: number;

  constructor(gravity: number) {
    this.gravity = gravity;
  }

  read(patch: Patch, side: number): this {
    const cell = side >> 2;
    const depth = patch.depth(cell);
    this.speed = this.outward = this.frictionSlope = 0;
    if (depth < LEAST_DEPTH) return this;
    const u = patch.momentum(cell, 0) / depth;
    const v = patch.momentum(cell, 1) / depth;
    const normalAt = patch.shapeAt(cell) + (L.NORMALS >> 3) + 2 * (side & 3);
    this.speed = Math.sqrt(u * u + v * v);
    this.outward = (u * patch.arena.f64[normalAt] + v * patch.arena.f64[normalAt + 1]) / patch.sideLength(side);
    const section = patch.isFlooded(cell) ? 0 : patch.sideDepth(side, patch.flatLevel(cell, depth));
    const flowing = Math.max(depth, section > 0 ? section / patch.sideWidth : 0);
    const drag = (patch.arena.f32[patch.frictionAt(cell)] * this.speed) / (flowing * Math.cbrt(flowing));
    this.frictionSlope = (drag * this.outward) / this.gravity;
    return this;
  }
}
