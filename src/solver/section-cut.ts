// What crosses a line within one cell is what the part on its left loses, less what leaves that part by the sides:
//
//   Q = sum over the sides of F (theta - s)
//
// F is a side's outflow, s its share on the left, and theta the left's share of the wet area. Both shares are counted
// from corner 1, whichever side that is on, since adding 1 to both changes nothing.
import { type ClipEnd, type Triangle, clipSegment, cross, sideOf } from '../mesh/clip.ts';
import { between, distance, projection, samePoint } from '../mesh/geometry.ts';
import type { Point } from '../mesh/mesh.ts';
import type { NudgedLine } from '../mesh/nudge.ts';

export interface CutCell {
  corners: Triangle;
  /** For each side, whether no cell lies beyond it. */
  isOutline: boolean[];
  /** How many samples of the ground a line across the cell needs. */
  samples: number;
  heightAt: (point: Point) => number;
}

interface Sample {
  point: Point;
  ground: number;
}

/** The depth of water at a sample; negative where it is dry. */
export type DepthAt = (sample: Sample) => number;

/** The wet area is sampled in this many rows. */
const ROWS = 8;
/** Over dry ground, water is expected within this height of the lowest point; m. */
const FIRST_DEPTH = 0.01;

/** The ground along a straight line, which a point divides in two. */
class DividedProfile {
  private readonly samples: (Sample & { length: number; isBefore: boolean })[];

  constructor({ samples, heightAt }: CutCell, start: Point, divide: Point, end: Point) {
    const part = (from: Point, to: Point, isBefore: boolean): DividedProfile['samples'] => {
      const count = Math.ceil((samples * distance(from, to)) / distance(start, end));
      return Array.from({ length: count }, (_, i) => {
        const point = between(from, to, (i + 0.5) / count);
        return { point, ground: heightAt(point), length: distance(from, to) / count, isBefore };
      });
    };
    this.samples = [...part(start, divide, true), ...part(divide, end, false)];
  }

  /** The share of the wetted section that lies before the point. */
  shareBefore(depthAt: DepthAt): number {
    const wet = this.share(depthAt);
    if (!Number.isNaN(wet)) return wet;
    const lowest = Math.min(...this.samples.map(({ ground }) => ground));
    return this.share(({ ground }) => lowest - ground + FIRST_DEPTH) || 0;
  }

  private share(depthAt: DepthAt): number {
    let before = 0;
    let whole = 0;
    for (const sample of this.samples) {
      const area = sample.length * Math.max(0, depthAt(sample));
      whole += area;
      if (sample.isBefore) before += area;
    }
    return before / whole;
  }
}

/** Where the line leaves the cell (1) or enters it (-1). */
interface Gate extends ClipEnd {
  sign: number;
  /** Absent where the line goes on into the next cell, which counts the rest of the side, however it is divided. */
  profile?: DividedProfile;
}

/** A straight part of the line, or of the chord on which it ends. */
interface Reach {
  from: Point;
  to: Point;
  gates: Gate[];
  /** How much of it counts. */
  weight: (depthAt: DepthAt) => number;
}

/** One section's line within one cell. */
export class SectionCut {
  private readonly cell: CutCell;
  private readonly reaches: Reach[] = [];
  private readonly doubleArea: number;
  private readonly tolerance: number;
  /** Points spread over the cell, each with how often the way to it crosses each reach to the left. */
  private spread?: (Sample & { crossings: number[] })[];

  constructor(cell: CutCell, { points, hair }: NudgedLine) {
    const { corners } = cell;
    this.cell = cell;
    this.doubleArea = cross(...corners);
    const perimeter = corners.reduce((sum, _, side) => sum + distance(...sideOf(corners, side)), 0);
    this.tolerance = (4 * hair * perimeter) / this.doubleArea;
    const last = points.length - 1;
    const isOpen = !samePoint(points[0], points[last]);
    for (let i = 1; i <= last; i++) {
      const [entry, exit] = clipSegment(corners, points[i - 1], points[i]) ?? [];
      if (!entry || !exit) continue;
      const gates = [this.gate(entry, -1), this.gate(exit, 1)].filter(({ side }) => side >= 0);
      this.reaches.push({ from: entry.point, to: exit.point, gates, weight: () => 1 });
      if (isOpen && i === 1 && entry.side < 0) this.addEnd(points[0], points[1], -1);
      if (isOpen && i === last && exit.side < 0) this.addEnd(points[last], points[last - 1], 1);
    }
  }

  private gate({ point, side }: ClipEnd, sign: number, isLast: boolean = this.cell.isOutline[side]): Gate {
    if (!isLast) return { point, side, sign };
    const [start, end] = sideOf(this.cell.corners, side);
    return { point, side, sign, profile: new DividedProfile(this.cell, start, point, end) };
  }

  /** A line that ends in the cell goes on along its chord to either side, in the shares of the wetted section. */
  private addEnd(tip: Point, other: Point, sign: number): void {
    const [behind, ahead] = clipSegment(this.cell.corners, other, tip, true)!;
    const chord = new DividedProfile(this.cell, behind.point, tip, ahead.point);
    for (const end of [behind, ahead]) {
      this.reaches.push({
        from: sign > 0 ? tip : end.point,
        to: sign > 0 ? end.point : tip,
        gates: [this.gate(end, sign, true)],
        weight: (depthAt) => (end === ahead ? chord.shareBefore(depthAt) : 1 - chord.shareBefore(depthAt)),
      });
    }
  }

  /** What multiplies each side's outflow, to give the discharge from the line's left to its right. */
  weigh(depthAt: DepthAt, isFlooded: boolean): number[] {
    const weights = this.reaches.map(({ weight }) => weight(depthAt));
    const sides = [0, 0, 0];
    this.reaches.forEach(({ gates }, reach) => {
      for (const { side, sign, profile } of gates) {
        sides[side] += weights[reach] * sign * (1 - (profile?.shareBefore(depthAt) ?? 0.5));
        for (let later = side + 1; later < 3; later++) sides[later] += weights[reach] * sign;
      }
    });
    const area = this.snapped(this.areaShare(weights));
    const left = isFlooded || Number.isInteger(area) ? area : this.wetShare(weights, depthAt);
    return sides.map((share) => this.snapped(left - share));
  }

  /** Undoes the nudge, so that a line along edges counts exactly those. */
  private snapped(share: number): number {
    const nearest = Math.round(2 * share) / 2;
    return Math.abs(share - nearest) < this.tolerance ? nearest : share;
  }

  /** By the areas that the reaches, and the sides between their gates, sweep around corner 1. */
  private areaShare(weights: number[]): number {
    const { corners } = this.cell;
    let sum = 0;
    this.reaches.forEach(({ from, to, gates }, reach) => {
      sum += (weights[reach] * cross(corners[1], from, to)) / this.doubleArea;
      for (const { point, side, sign } of gates) {
        sum -= weights[reach] * sign * (side === 1 ? projection(point, ...sideOf(corners, 1)) : side / 2);
      }
    });
    return sum;
  }

  /** Water that wets none of the samples is at the one that it comes nearest to. */
  private wetShare(weights: number[], depthAt: DepthAt): number {
    this.spread ??= this.spreadSamples();
    const depths = this.spread.map(depthAt);
    const least = Math.min(Number.MIN_VALUE, Math.max(...depths));
    let sum = 0;
    let count = 0;
    this.spread.forEach(({ crossings }, i) => {
      if (depths[i] < least) return;
      count++;
      for (let reach = 0; reach < weights.length; reach++) sum += weights[reach] * crossings[reach];
    });
    return sum / count;
  }

  /** At the centroids of equal triangles. */
  private spreadSamples(): (Sample & { crossings: number[] })[] {
    const [a, b, c] = this.cell.corners;
    const samples = [];
    for (let row = 0; row < ROWS; row++) {
      for (let place = 0; place < 2 * (ROWS - row) - 1; place++) {
        const inset = (1 + (place & 1)) / 3;
        const [s, t] = [((place >> 1) + inset) / ROWS, (row + inset) / ROWS];
        const along = (axis: number): number => a[axis] + s * (b[axis] - a[axis]) + t * (c[axis] - a[axis]);
        const point: Point = [along(0), along(1)];
        const crossings = this.reaches.map(({ from, to }) => crossingsToLeft(b, point, from, to));
        samples.push({ point, ground: this.cell.heightAt(point), crossings });
      }
    }
    return samples;
  }
}

/** 1 if the way from `start` to `end` crosses a segment from its right to its left, -1 the other way, else 0. */
function crossingsToLeft(start: Point, end: Point, from: Point, to: Point): number {
  if (cross(start, end, from) > 0 === cross(start, end, to) > 0) return 0;
  return Number(cross(from, to, end) > 0) - Number(cross(from, to, start) > 0);
}
