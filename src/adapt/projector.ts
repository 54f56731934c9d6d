import type { Kernel } from '../patches/kernel.ts';
import type { Patch } from '../patches/patch.ts';
import { PROBED_GRADIENTS, PROBED_TILT } from '../solver/gauges.ts';
import { STATE_VALUES } from '../patches/draft.ts';
import { type NodeGeometry, areaOf, riseOf } from '../forest/node-geometry.ts';
import { NEXT, PREVIOUS } from '../forest/patterns.ts';

// What is kept of each new cell. Positions and heights count from the old node's centroid and mean bed.
const AREA = 0;
const DX = 1;
const DY = 2;
const BED = 3;
const RISE0 = 4;
const RISE1 = 5;
/** What the slopes add to its velocity. */
const DU = 6;
const DV = 7;
const TARGET_VALUES = 8;

const NEWTON_STEPS = 40;

/**
 * Moves the water of one node from its old cells to its new ones, keeping volume and momentum.
 * Flooded cells hand on their limited slopes. Otherwise the new cells share the one level that holds the volume,
 * which leaves a lake still, or, as far as the water was a sheet, its depth.
 */
export class Projector {
  private readonly kernel: Kernel;
  /** Over the old cells: area, volume, two momenta, area times mean bed, and area times tilt. */
  private readonly sums = new Float64Array(6);
  /** Area times the gradients of level, u and v. */
  private readonly slopes = new Float64Array(6);
  private readonly centre = new Float64Array(2);
  private isFlooded = true;
  private targets = new Float64Array(16 * TARGET_VALUES);
  private end = 0;

  constructor(kernel: Kernel) {
    this.kernel = kernel;
  }

  begin(node: NodeGeometry): void {
    for (let k = 0; k < 6; k++) this.sums[k] = this.slopes[k] = 0;
    this.centre[0] = node.middle(0);
    this.centre[1] = node.middle(1);
    this.isFlooded = true;
    this.end = 0;
  }

  addOldCell(patch: Patch, cell: number): void {
    const { sums } = this;
    const { f64 } = patch.arena;
    const at = patch.stateAt(cell);
    const area = patch.area(cell);
    sums[0] += area;
    sums[1] += area * f64[at];
    sums[2] += area * f64[at + 2];
    sums[3] += area * f64[at + 3];
    sums[4] += area * patch.meanBed(cell);
    this.isFlooded &&= patch.isFlooded(cell);
  }

  /** Adds the slopes of an old cell's reconstruction. Its patch must be this thread's to read. */
  addOldSlopes(patch: Patch, cell: number): void {
    if (patch.kernel.probe(patch.address, cell, 0, 1) === 0) return;
    const { results } = patch.arena;
    for (let k = 0; k < 6; k++) this.slopes[k] += patch.area(cell) * results[PROBED_GRADIENTS + k];
    this.sums[5] += patch.area(cell) * results[PROBED_TILT];
  }

  /** Adds the part that an old cell in a corner child has in the slopes between the three corner children. */
  addCornerSlopes(patch: Patch, cell: number, parent: NodeGeometry, corner: number): void {
    const { f64 } = patch.arena;
    const at = patch.stateAt(cell);
    if (f64[at] === 0) return;
    const { points } = parent;
    const start = 3 * NEXT[corner];
    const end = 3 * PREVIOUS[corner];
    parent.pattern = 0;
    const share = (4 * patch.area(cell)) / parent.area(0);
    for (let k = 0; k < 3; k++) {
      const value = share * (k === 0 ? f64[at] + (patch.meanBed(cell) - points[2]) : f64[at + 1 + k] / f64[at]);
      this.slopes[2 * k] += value * (points[start + 1] - points[end + 1]);
      this.slopes[2 * k + 1] += value * (points[end] - points[start]);
    }
  }

  /** Call after all the old cells. */
  addNewCell(geometry: NodeGeometry, piece: number): void {
    if (this.end === this.targets.length) {
      const grown = new Float64Array(2 * this.end);
      grown.set(this.targets);
      this.targets = grown;
    }
    const { targets, end } = this;
    const p = geometry.points;
    const a = geometry.cornerAt(piece, 0);
    const b = geometry.cornerAt(piece, 1);
    const c = geometry.cornerAt(piece, 2);
    const rise0 = riseOf(p[a + 2], p[b + 2], p[c + 2]);
    targets[end + AREA] = areaOf(p, a, b, c);
    targets[end + DX] = (p[a] + p[b] + p[c]) / 3 - this.centre[0];
    targets[end + DY] = (p[a + 1] + p[b + 1] + p[c + 1]) / 3 - this.centre[1];
    targets[end + BED] = p[a + 2] - rise0 + geometry.shifts[piece] - this.sums[4] / this.sums[0];
    targets[end + RISE0] = rise0;
    targets[end + RISE1] = riseOf(p[b + 2], p[c + 2], p[a + 2]);
    this.end += TARGET_VALUES;
  }

  /** What field k's slope adds at a new cell. */
  private increment(k: number, at: number): number {
    const { slopes, targets } = this;
    return this.isFlooded
      ? (slopes[2 * k] * targets[at + DX] + slopes[2 * k + 1] * targets[at + DY]) / this.sums[0]
      : 0;
  }

  private depthAt(level: number, at: number): number {
    const cover = level - this.targets[at + BED];
    if (cover > Math.abs(this.targets[at + RISE0]) + Math.abs(this.targets[at + RISE1])) return cover;
    return this.kernel.depthAtLevel(cover, this.targets[at + RISE0], this.targets[at + RISE1]);
  }

  /** Volume is convex in the level, so Newton's method from above converges without overshooting. */
  private levelHolding(volume: number): number {
    const { targets, kernel, end } = this;
    let area = 0;
    let beneath = 0;
    let covering = -Infinity;
    for (let at = 0; at < end; at += TARGET_VALUES) {
      const top = Math.max(targets[at + RISE0], targets[at + RISE1], -targets[at + RISE0] - targets[at + RISE1]);
      area += targets[at + AREA];
      beneath += targets[at + AREA] * targets[at + BED];
      covering = Math.max(covering, targets[at + BED] + top);
    }
    let level = (volume + beneath) / area;
    if (level >= covering) return level;
    for (let at = 0; at < end; at += TARGET_VALUES) {
      const alone = kernel.levelOfDepth(volume / targets[at + AREA], targets[at + RISE0], targets[at + RISE1]);
      level = Math.min(level, targets[at + BED] + alone);
    }
    for (let step = 0; step < NEWTON_STEPS; step++) {
      let excess = -volume;
      let wetArea = 0;
      for (let at = 0; at < end; at += TARGET_VALUES) {
        excess += targets[at + AREA] * this.depthAt(level, at);
        wetArea +=
          targets[at + AREA] * kernel.wetShare(level - targets[at + BED], targets[at + RISE0], targets[at + RISE1]);
      }
      if (!(excess > 0 && level - excess / wetArea < level)) break;
      level -= excess / wetArea;
    }
    return level;
  }

  /** Writes the new cells' states from index `first`. */
  finish(states: Float64Array, first: number): void {
    const { targets, sums, end } = this;
    const volume = sums[1];
    if (volume === 0) {
      states.fill(0, first, first + (end / TARGET_VALUES) * STATE_VALUES);
      return;
    }
    // A sloping surface over a bed is a flat one over a bed that slopes the other way.
    for (let at = 0; at < end; at += TARGET_VALUES) {
      targets[at + BED] -= this.increment(0, at);
      targets[at + DU] = this.increment(1, at);
      targets[at + DV] = this.increment(2, at);
    }
    const level = this.levelHolding(volume);
    const tilt = sums[5] / sums[0];
    let held = 0;
    for (let at = 0, to = first; at < end; at += TARGET_VALUES, to += STATE_VALUES) {
      states[to] = (1 - tilt) * this.depthAt(level, at) + (tilt * volume) / sums[0];
      held += targets[at + AREA] * states[to];
    }
    let extraX = 0;
    let extraY = 0;
    for (let at = 0, to = first; at < end; at += TARGET_VALUES, to += STATE_VALUES) {
      // Too little water to raise a level by one bit is spread evenly.
      states[to] = held > 0 ? states[to] * (volume / held) : volume / sums[0];
      extraX += targets[at + AREA] * states[to] * targets[at + DU];
      extraY += targets[at + AREA] * states[to] * targets[at + DV];
    }
    for (let at = 0, to = first; at < end; at += TARGET_VALUES, to += STATE_VALUES) {
      states[to + 1] = states[to] * ((sums[2] - extraX) / volume + targets[at + DU]);
      states[to + 2] = states[to] * ((sums[3] - extraY) / volume + targets[at + DV]);
    }
  }
}
