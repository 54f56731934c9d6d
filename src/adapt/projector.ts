import { type NodeGeometry, areaOf, riseOf } from '../forest/node-geometry.ts';
import { NEXT, PREVIOUS } from '../forest/patterns.ts';
import { NO_RECORD } from '../patches/cell-ground.ts';
import { STATE_VALUES } from '../patches/draft.ts';
import type { GroundRecords } from '../patches/ground-records.ts';
import type { Kernel } from '../patches/kernel.ts';
import type { Patch } from '../patches/patch.ts';
import { LEVEL, Surface, U, V } from '../patches/surface.ts';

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
/** Its table, or NO_RECORD for a plane. */
const RECORD = 8;
const TARGET_VALUES = 9;
/** The bed of a cell that the water cannot reach. */
const OUT_OF_REACH = Infinity;

const NEWTON_STEPS = 60;

/**
 * Moves the water of one node from its old cells to its new ones, keeping volume and momentum. The new cells share the
 * one plane surface that holds the volume, which leaves a lake still, or, as far as the water was a sheet, its depth.
 */
export class Projector {
  private readonly kernel: Kernel;
  private readonly records: GroundRecords;
  private readonly surface = new Surface();
  // Sums over the old cells.
  private area = 0;
  private volume = 0;
  private xMomentum = 0;
  private yMomentum = 0;
  private bedMoment = 0;
  private tiltMoment = 0;
  private peakVolume = 0;
  /** The gradients of level, u and v, summed with weights that add up to `slopeWeight`. */
  private readonly slopes = new Float64Array(6);
  private slopeWeight = 0;
  private readonly centre = new Float64Array(2);
  private isFlooded = true;
  /** Of the latest `depthAt`. */
  private wetShare = 0;
  private targets = new Float64Array(16 * TARGET_VALUES);
  private end = 0;

  /** `records` is where the new cells' tables are. */
  constructor(kernel: Kernel, records: GroundRecords) {
    this.kernel = kernel;
    this.records = records;
  }

  begin(node: NodeGeometry): void {
    for (let k = 0; k < 6; k++) this.slopes[k] = 0;
    this.area = this.volume = this.xMomentum = this.yMomentum = 0;
    this.peakVolume = this.bedMoment = this.tiltMoment = this.slopeWeight = this.end = 0;
    this.centre[0] = node.middle(0);
    this.centre[1] = node.middle(1);
    this.isFlooded = true;
  }

  /** Whether the old cells hold water that does not cover them. */
  get hasShore(): boolean {
    return this.volume > 0 && !this.isFlooded;
  }

  /** The greatest depth that a new cell of this depth is taken to have had. */
  peakOf(depth: number): number {
    return this.peakVolume > this.volume ? depth * (this.peakVolume / this.volume) : 0;
  }

  addOldCell(patch: Patch, cell: number): void {
    const area = patch.area(cell);
    this.area += area;
    this.volume += area * patch.depth(cell);
    this.xMomentum += area * patch.momentum(cell, 0);
    this.yMomentum += area * patch.momentum(cell, 1);
    this.bedMoment += area * patch.meanBed(cell);
    if (patch.depth(cell) > 0) this.peakVolume += (area * patch.depth(cell)) / patch.recession(cell);
    this.isFlooded &&= patch.isFlooded(cell);
  }

  /** Adds the slopes of an old cell's reconstruction. Its patch must be this thread's to read. */
  addOldSlopes(patch: Patch, cell: number): void {
    const { surface } = this;
    if (patch.depth(cell) === 0 || !surface.read(patch, cell)) return;
    const volume = patch.area(cell) * patch.depth(cell);
    for (let k = 0; k < 6; k++) this.slopes[k] += volume * surface.slope(k >> 1, k & 1);
    this.slopeWeight += volume;
    this.tiltMoment += volume * surface.tilt;
  }

  /** Adds the part that an old cell in a corner child has in the slopes between the three. They need all to be flooded. */
  addCornerSlopes(patch: Patch, cell: number, parent: NodeGeometry, corner: number): void {
    const depth = patch.depth(cell);
    if (depth === 0) return;
    const { points } = parent;
    const start = 3 * NEXT[corner];
    const end = 3 * PREVIOUS[corner];
    parent.pattern = 0;
    const share = (4 * patch.area(cell)) / parent.area(0);
    for (let k = 0; k < 3; k++) {
      const value = share * (k === 0 ? depth + (patch.meanBed(cell) - points[2]) : patch.momentum(cell, k - 1) / depth);
      this.slopes[2 * k] += value * (points[start + 1] - points[end + 1]);
      this.slopes[2 * k + 1] += value * (points[end] - points[start]);
    }
  }

  /** Call after the corners' slopes of all the old cells. */
  endCornerSlopes(): void {
    this.slopeWeight = this.isFlooded ? this.area : 0;
  }

  /** Call after all the old cells. `record` has the new cell's table, if it has one. */
  addNewCell(geometry: NodeGeometry, piece: number, record: number, isCutOff: boolean): void {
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
    const bed = record === NO_RECORD ? p[a + 2] - rise0 : this.records.mean(record);
    targets[end + AREA] = areaOf(p, a, b, c);
    targets[end + DX] = (p[a] + p[b] + p[c]) / 3 - this.centre[0];
    targets[end + DY] = (p[a + 1] + p[b + 1] + p[c + 1]) / 3 - this.centre[1];
    targets[end + BED] = isCutOff ? OUT_OF_REACH : bed - this.bedMoment / this.area;
    targets[end + RISE0] = rise0;
    targets[end + RISE1] = riseOf(p[b + 2], p[c + 2], p[a + 2]);
    targets[end + RECORD] = record;
    this.end += TARGET_VALUES;
  }

  /** What a field's slope adds at a new cell. */
  private increment(field: number, at: number): number {
    const { slopes, targets, slopeWeight } = this;
    if (slopeWeight === 0) return 0;
    return (slopes[2 * field] * targets[at + DX] + slopes[2 * field + 1] * targets[at + DY]) / slopeWeight;
  }

  private depthAt(level: number, at: number): number {
    const { targets, records, kernel } = this;
    const cover = level - targets[at + BED];
    const record = targets[at + RECORD];
    this.wetShare = 0;
    if (targets[at + BED] === OUT_OF_REACH) return 0;
    if (record !== NO_RECORD) {
      const depth = records.depthAt(record, cover);
      this.wetShare = records.wetPart[0];
      return depth;
    }
    const isCovered = cover > Math.abs(targets[at + RISE0]) + Math.abs(targets[at + RISE1]);
    this.wetShare = isCovered ? 1 : kernel.wetShare(cover, targets[at + RISE0], targets[at + RISE1]);
    return isCovered ? cover : kernel.depthAtLevel(cover, targets[at + RISE0], targets[at + RISE1]);
  }

  /** No lower than the level that holds the volume, and near it however small that is. */
  private levelAbove(): number {
    const { targets, records, kernel, end, volume } = this;
    let area = 0;
    let beneath = 0;
    for (let at = 0; at < end; at += TARGET_VALUES) {
      if (targets[at + BED] === OUT_OF_REACH) continue;
      area += targets[at + AREA];
      beneath += targets[at + AREA] * targets[at + BED];
    }
    let level = (volume + beneath) / area;
    for (let at = 0; at < end && !this.isFlooded; at += TARGET_VALUES) {
      const depth = volume / targets[at + AREA];
      const record = targets[at + RECORD];
      const alone =
        record === NO_RECORD
          ? kernel.levelOfDepth(depth, targets[at + RISE0], targets[at + RISE1])
          : records.coverAbove(record, depth);
      level = Math.min(level, targets[at + BED] + alone);
    }
    return level;
  }

  /** Volume is convex in the level, or very nearly, so Newton's method converges from above. */
  private levelHolding(): number {
    const { targets, end } = this;
    let level = this.levelAbove();
    for (let step = 0, latest = Infinity; step < NEWTON_STEPS; step++) {
      let excess = -this.volume;
      let wetArea = 0;
      for (let at = 0; at < end; at += TARGET_VALUES) {
        excess += targets[at + AREA] * this.depthAt(level, at);
        wetArea += targets[at + AREA] * this.wetShare;
      }
      if (!(Math.abs(excess) < latest && Math.abs(excess) > 4e-16 * this.volume && wetArea > 0)) break;
      latest = Math.abs(excess);
      level -= excess / wetArea;
    }
    return level;
  }

  /** A sloping surface over a bed is a flat one over a bed that slopes the other way. */
  private applySlopes(): void {
    const { targets, records, end } = this;
    const flatLevel = this.isFlooded || this.slopeWeight === 0 ? NaN : this.levelHolding();
    for (let at = 0; at < end; at += TARGET_VALUES) {
      if (!Number.isNaN(flatLevel) && targets[at + RECORD] !== NO_RECORD && targets[at + BED] !== OUT_OF_REACH) {
        this.depthAt(flatLevel, at);
        targets[at + DX] += records.wetPart[1];
        targets[at + DY] += records.wetPart[2];
      }
      targets[at + BED] -= this.increment(LEVEL, at);
      targets[at + DU] = this.increment(U, at);
      targets[at + DV] = this.increment(V, at);
    }
  }

  /** Writes the new cells' states from index `first`. */
  finish(states: Float64Array, first: number): void {
    const { targets, end, volume } = this;
    if (volume === 0) {
      states.fill(0, first, first + (end / TARGET_VALUES) * STATE_VALUES);
      return;
    }
    this.applySlopes();
    const level = this.levelHolding();
    const tilt = this.tiltMoment / volume;
    let held = 0;
    for (let at = 0, to = first; at < end; at += TARGET_VALUES, to += STATE_VALUES) {
      const asSheet = targets[at + BED] === OUT_OF_REACH ? 0 : (tilt * volume) / this.area;
      states[to] = (1 - tilt) * this.depthAt(level, at) + asSheet;
      held += targets[at + AREA] * states[to];
    }
    let extraX = 0;
    let extraY = 0;
    for (let at = 0, to = first; at < end; at += TARGET_VALUES, to += STATE_VALUES) {
      // Too little water to raise a level by one bit is spread evenly.
      states[to] = held > 0 ? states[to] * (volume / held) : volume / this.area;
      extraX += targets[at + AREA] * states[to] * targets[at + DU];
      extraY += targets[at + AREA] * states[to] * targets[at + DV];
    }
    for (let at = 0, to = first; at < end; at += TARGET_VALUES, to += STATE_VALUES) {
      states[to + 1] = states[to] * ((this.xMomentum - extraX) / volume + targets[at + DU]);
      states[to + 2] = states[to] * ((this.yMomentum - extraY) / volume + targets[at + DV]);
    }
  }
}
