import * as L from '../kernel/layout.ts';
import type { Patch } from './patch.ts';

/** The fields that have slopes. */
export const LEVEL = 0;
export const U = 1;
export const V = 2;

/** Reads the reconstruction in one cell. A reading lasts until the kernel's next call. */
export class Surface {
  private results: Float64Array = new Float64Array(0);

  /** Between macro steps. Returns whether the cell holds water. */
  read(patch: Patch, cell: number, isLimited: boolean = true): boolean {
    this.results = patch.arena.results;
    return patch.kernel.probe(patch.address, cell, 0, isLimited ? 1 : 0) !== 0;
  }

  /** The start of a cell's step, right after its first stage on this thread. */
  readStaged(patch: Patch, cell: number): boolean {
    this.results = patch.arena.results;
    return patch.kernel.probe(patch.address, cell, 1, 1) !== 0;
  }

  /** At the centroid. */
  value(field: number): number {
    return this.results[L.PROBED_VALUES + field];
  }

  /** A sheet's level also follows the ground, which this leaves out. */
  slope(field: number, axis: number): number {
    return this.results[L.PROBED_GRADIENTS + 2 * field + axis];
  }

  /** How far the water is a sheet that follows the ground, from 0 to 1. */
  get tilt(): number {
    return this.results[L.PROBED_TILT];
  }

  /** What the level's slope adds between the centroid and that of the wet part. */
  get wetCentreLift(): number {
    return this.results[L.PROBED_LIFT];
  }

  /** What a field's slope adds at an offset from the centroid. */
  increment(field: number, dx: number, dy: number): number {
    return dx * this.slope(field, 0) + dy * this.slope(field, 1);
  }

  /** Toward a corner the plane would pass the range to which the limiter holds the sides. */
  limitedIncrement(dx: number, dy: number): number {
    return Math.min(Math.max(this.increment(LEVEL, dx, dy), this.results[L.PROBED_FALL]), this.results[L.PROBED_RISE]);
  }
}
