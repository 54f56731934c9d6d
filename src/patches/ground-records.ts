import * as L from '../kernel/layout.ts';
import type { CellTable } from '../terrain/cell-table.ts';
import type { SideTable } from '../terrain/side-table.ts';

const LAST = L.KNOTS - 1;
const DEPTHS = L.KNOT_DEPTHS >> 2;
const HEIGHTS = L.KNOT_HEIGHTS >> 2;
const ANCHOR_STEPS = 30;
/** Covers the rounding of a double to a float. */
const FLOAT_MARGIN = 1e-7;

/** One thread's list of ground records, laid out as the kernel reads them. A record is named by its first byte. */
export class GroundRecords {
  /** The bytes in use. */
  end = 0;
  bytes: Uint8Array = new Uint8Array(0);
  /** What the latest `depthAt` found besides: the wet share, and x, y from the centroid to that of the wet part. */
  readonly wetPart: Float64Array = new Float64Array(3);
  private words = new Int32Array(0);
  private f64 = new Float64Array(0);
  private f32 = new Float32Array(0);

  private extend(bytes: number): number {
    const at = this.end;
    this.end += bytes;
    if (this.end <= this.bytes.length) return at;
    const grown = new Uint8Array(2 * this.end);
    grown.set(this.bytes);
    this.bytes = grown;
    this.words = new Int32Array(grown.buffer);
    this.f64 = new Float64Array(grown.buffer);
    this.f32 = new Float32Array(grown.buffer);
    return at;
  }

  addBlank(): number {
    const at = this.extend(L.GROUND_BYTES);
    for (let word = at >> 3; word < this.end >> 3; word++) this.f64[word] = 0;
    return at;
  }

  /** A copy of another list's record, but for its sides. */
  addCellOf({ words }: GroundRecords, record: number): number {
    const at = this.addBlank();
    for (let word = 0; word < L.SIDE_TABLES >> 2; word++) this.words[(at >> 2) + word] = words[(record >> 2) + word];
    return at;
  }

  addCopies(records: Uint8Array): void {
    const at = this.extend(records.length);
    this.bytes.set(records, at);
  }

  hasTable(at: number): boolean {
    return this.bytes[at + L.HAS_TABLE] !== 0;
  }

  isBlank(at: number): boolean {
    const scale = (at + L.SIDE_TABLES + L.SIDE_SCALE) >> 2;
    const stride = L.SIDE_TABLE_BYTES >> 2;
    return !this.hasTable(at) && this.f32[scale] + this.f32[scale + stride] + this.f32[scale + 2 * stride] === 0;
  }

  mean(at: number): number {
    return this.f64[(at + L.GROUND_MEAN) >> 3];
  }

  private lowestRise(at: number): number {
    return this.f64[(at + L.GROUND_LOW) >> 3];
  }

  /** The level over the mean bed of the first knot that holds a mean depth. */
  coverAbove(at: number, depth: number): number {
    for (let k = 1; k < L.KNOTS; k++) {
      if (this.f32[(at >> 2) + DEPTHS + k] >= depth) return this.lowestRise(at) + this.f32[(at >> 2) + HEIGHTS + k];
    }
    return depth;
  }

  /** The mean depth under a flat surface that lies `cover` above the mean bed: the inverse of the kernel's `fillTables`. */
  depthAt(at: number, cover: number): number {
    const { f32, bytes, wetPart } = this;
    const height = Math.max(0, cover - this.lowestRise(at));
    let k = 0;
    while (k < LAST && f32[(at >> 2) + HEIGHTS + k + 1] <= height) k++;
    const knot = (at >> 2) + k;
    const shape = at + L.KNOT_SHAPES + 4 * k;
    if (k === LAST) {
      wetPart[0] = 1;
      wetPart[1] = wetPart[2] = 0;
      return cover;
    }
    const heightSpan = f32[knot + HEIGHTS + 1] - f32[knot + HEIGHTS];
    const depthSpan = f32[knot + DEPTHS + 1] - f32[knot + DEPTHS];
    const opening = bytes[shape + L.KNOT_OPENING] * (1 / 255);
    const f = (height - f32[knot + HEIGHTS]) / heightSpan;
    wetPart[0] = height > 0 ? ((opening + 2 * f * (1 - opening)) * depthSpan) / heightSpan : 0;
    for (let axis = 0; axis < 2; axis++) {
      const from = bytes[shape + L.KNOT_CENTRE + axis];
      const centre = from - 128 + f * (bytes[shape + L.KNOT_CENTRE + axis + 4] - from);
      wetPart[1 + axis] = f32[(at + L.CENTRE_UNIT) >> 2] * centre;
    }
    return f32[knot + DEPTHS] + depthSpan * f * (opening + (1 - opening) * f);
  }

  writeCell(at: number, table: CellTable): void {
    const { f64, f32, bytes } = this;
    const { heights, depths, shares, centres, frictions } = table;
    let unit = Number.MIN_VALUE;
    for (let i = 0; i < centres.length; i++) unit = Math.max(unit, Math.abs(centres[i]) / 127);
    f64[(at + L.GROUND_MEAN) >> 3] = table.mean;
    f64[(at + L.GROUND_LOW) >> 3] = table.low - table.mean;
    f32[(at + L.CENTRE_UNIT) >> 2] = unit;
    f32[(at + L.GROUND_ROUGHNESS) >> 2] = table.roughness;
    bytes[at + L.HAS_TABLE] = 1;
    bytes[at + L.SMOOTHNESS] = 255 * table.smoothness;
    for (let k = 0, shape = at + L.KNOT_SHAPES; k < L.KNOTS; k++, shape += 4) {
      f32[(at >> 2) + DEPTHS + k] = depths[k];
      f32[(at >> 2) + HEIGHTS + k] = heights[k];
      bytes[shape + L.KNOT_CENTRE] = 128.5 + centres[2 * k] / unit;
      bytes[shape + L.KNOT_CENTRE + 1] = 128.5 + centres[2 * k + 1] / unit;
      bytes[shape + L.KNOT_FRICTION] = Math.min(255, 0.5 + 128 * Math.sqrt(frictions[k]));
      if (k === LAST) break;
      // The wet area grows evenly between knots, and never past that at the next.
      const inverseMean = (heights[k + 1] - heights[k]) / (depths[k + 1] - depths[k]);
      const opening = Math.max(shares[k] * inverseMean, 2 - shares[k + 1] * inverseMean);
      bytes[shape + L.KNOT_OPENING] = 0.5 + 255 * Math.min(opening, 1);
    }
    // Takes up what rounding the knots lost at the anchor.
    for (let step = 0; step < ANCHOR_STEPS && !Number.isNaN(table.anchor); step++) {
      const excess = this.depthAt(at, table.anchor - table.mean) - table.anchorDepth;
      if (Math.abs(excess) <= 2e-16 * table.anchorDepth) break;
      if (this.wetPart[0] > 0) f64[(at + L.GROUND_LOW) >> 3] += excess / this.wetPart[0];
    }
  }

  /** Rounds toward less water, so that a lake that just reaches a flat side does not leak through it. */
  writeSide(record: number, side: number, table: SideTable, isFromBeyond: boolean): void {
    const { f32, bytes } = this;
    const at = record + L.SIDE_TABLES + side * L.SIDE_TABLE_BYTES;
    if (table.isStraight) {
      for (let word = at >> 2; word < (at + L.SIDE_TABLE_BYTES) >> 2; word++) f32[word] = 0;
      return;
    }
    f32[(at + L.SIDE_DROP) >> 2] = table.drop * (1 - FLOAT_MARGIN);
    f32[(at + L.SIDE_SCALE) >> 2] = Math.min((LAST * LAST) / table.relief, 1e30);
    f32[(at + L.SIDE_BULGE) >> 2] = table.bulge + FLOAT_MARGIN * Math.abs(table.bulge);
    bytes[at + L.SIDE_IS_RAISED] = table.isRaised ? 1 : 0;
    for (let k = 0, knot = at + L.SIDE_KNOTS; k < L.KNOTS; k++, knot += 3) {
      const fullness = (L.FULL_SIDE * table.fullness[k]) | 0;
      bytes[knot] = fullness;
      bytes[knot + 1] = fullness >> 8;
      bytes[knot + 2] = 128 + (((isFromBeyond ? -254 : 254) * table.middles[k]) | 0);
    }
  }
}
