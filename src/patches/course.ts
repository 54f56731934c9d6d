import * as L from '../kernel/layout.ts';
import type { Patch } from './patch.ts';

/** Reads how a patch's water stood in the latest macro step. Levels are flat ones. It lasts until the next stage. */
export class Course {
  private f64: Float64Array = new Float64Array(0);
  private f32: Float32Array = new Float32Array(0);
  private rows = 0;
  private peaks = 0;
  private saved = 0;

  /** Of a cell that was never deeper than `least`, only `peakDepth`, `low` and `top` may be asked. */
  read(patch: Patch, least: number, withRise: boolean): void {
    patch.kernel.evaluatePeaks(patch.address, least, withRise ? 1 : 0);
    this.f64 = patch.arena.f64;
    this.f32 = patch.arena.f32;
    this.rows = patch.arena.workspace + L.SIDES;
    this.peaks = patch.get(L.PEAKS);
    this.saved = patch.get(L.SAVED);
  }

  private inRow(cell: number, offset: number): number {
    return this.f64[(this.rows + cell * L.CELL_SIDES_BYTES + offset) >> 3];
  }

  private inPeaks(cell: number, offset: number): number {
    return this.f32[(this.peaks + cell * L.PEAK_BYTES + offset) >> 2];
  }

  peakDepth(cell: number): number {
    return this.inRow(cell, L.COURSE_PEAK_DEPTH);
  }

  peakLevel(cell: number): number {
    return this.inRow(cell, L.COURSE_PEAK_LEVEL);
  }

  peakSpeed(cell: number): number {
    return Math.sqrt(this.inPeaks(cell, L.PEAK_SPEED_SQUARED));
  }

  peakMomentum(cell: number): number {
    return Math.sqrt(this.inPeaks(cell, L.PEAK_MOMENTUM_SQUARED));
  }

  /** With a mean depth over the maps' `wetDepth`. */
  wetTime(cell: number): number {
    return this.inPeaks(cell, L.WET_TIME);
  }

  startDepth(cell: number): number {
    return this.f64[(this.saved + cell * L.SAVED_BYTES) >> 3];
  }

  // These four need `withRise`.
  startLevel(cell: number): number {
    return this.inRow(cell, L.COURSE_START_LEVEL);
  }

  endLevel(cell: number): number {
    return this.inRow(cell, L.COURSE_END_LEVEL);
  }

  low(cell: number): number {
    return this.inRow(cell, L.COURSE_LOW);
  }

  top(cell: number): number {
    return this.inRow(cell, L.COURSE_TOP);
  }
}
