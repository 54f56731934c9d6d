// Carries the water of another run onto this run's cells. Each of its cells spreads its own volume over small triangles,
// as its surface lies on this run's ground, and a new cell takes exactly what it overlaps.
import Flatbush from 'flatbush';
import { type Locator, createLocator } from '../mesh/locate.ts';
import type { EarlierWater } from '../model/structures.ts';
import type { FineGround } from '../terrain/fine-ground.ts';

/** x, y and a depth that is linear between the corners. */
type Corner = readonly [x: number, y: number, depth: number];

/** Overlaps within this share of nothing or of the whole are the rounding of coordinates. */
const ROUNDING = 1e-9;
const MOST_SPLITS = 4;
const MOST_REMEMBERED = 4096;

/** The part of a convex polygon where a linear function is not negative. */
function clip(polygon: Corner[], insideBy: (corner: Corner) => number): Corner[] {
  const kept: Corner[] = [];
  polygon.forEach((to, i) => {
    const from = polygon.at(i - 1)!;
    const [a, b] = [insideBy(from), insideBy(to)];
    const at = (k: number): number => from[k] + (a / (a - b)) * (to[k] - from[k]);
    if (a * b < 0) kept.push([at(0), at(1), at(2)]);
    if (b >= 0) kept.push(to);
  });
  return kept;
}

function within(polygon: Corner[], triangle: Corner[]): Corner[] {
  return triangle.reduce((part, [x, y], k) => {
    const [nextX, nextY] = triangle[(k + 1) % 3];
    return clip(part, (corner) => (nextX - x) * (corner[1] - y) - (nextY - y) * (corner[0] - x));
  }, polygon);
}

function volumeOf(polygon: Corner[]): number {
  let volume = 0;
  for (let i = 2; i < polygon.length; i++) {
    const [a, b, c] = [polygon[0], polygon[i - 1], polygon[i]];
    volume += (((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) * (a[2] + b[2] + c[2])) / 6;
  }
  return volume;
}

export class EarlierState {
  private readonly water: EarlierWater;
  private readonly ground: FineGround;
  private readonly wetCells: number[];
  private readonly index: Flatbush | undefined;
  private readonly locate: Locator;
  private readonly laid = new Map<number, { parts: Corner[][]; volume: number }>();

  constructor(water: EarlierWater, ground: FineGround) {
    this.water = water;
    this.ground = ground;
    this.locate = createLocator(ground.model.mesh);
    this.wetCells = [...water.depth.keys()].filter((cell) => water.depth[cell] > 0);
    if (this.wetCells.length === 0) return;
    this.index = new Flatbush(this.wetCells.length);
    for (const cell of this.wetCells) this.index.add(...boundsOf(this.cornersOf(cell)));
    this.index.finish();
  }

  /** From this mesh's origin, with a depth of 1. */
  private cornersOf(cell: number): Corner[] {
    const { points, triangles } = this.water;
    const { origin } = this.ground.model.mesh;
    return [0, 1, 2].map((k) => {
      const at = 2 * triangles[3 * cell + k];
      return [points[at] - origin[0], points[at + 1] - origin[1], 1];
    });
  }

  /** The wet parts of a cell's small triangles. Water whose surface lies under this run's ground is spread evenly. */
  private lay(cell: number): { parts: Corner[][]; volume: number } {
    const known = this.laid.get(cell);
    if (known) return known;
    const { ground, water } = this;
    const { origin } = ground.model.mesh;
    const [a, b, c] = this.cornersOf(cell);
    const [middleX, middleY] = [0, 1].map((axis) => (a[axis] + b[axis] + c[axis]) / 3);
    const [slopeX, slopeY, tilt] = water.surface?.subarray(3 * cell, 3 * cell + 3) ?? [0, 0, 0];
    const n = ground.model.terrain || water.surface ? 2 ** this.splitsOf([a, b, c], middleX, middleY) : 1;
    const cornerAt = (i: number, j: number): Corner => {
      const [x, y] = [0, 1].map((axis) => a[axis] + (i * (b[axis] - a[axis]) + j * (c[axis] - a[axis])) / n);
      const root = this.locate(origin[0] + x, origin[1] + y);
      const rise = root < 0 ? 0 : ground.trueHeight(root, x, y) - water.bed[cell];
      const surface = water.level[cell] + slopeX * (x - middleX) + slopeY * (y - middleY);
      return [x, y, surface - water.bed[cell] - (1 - tilt) * rise];
    };
    const rows = Array.from({ length: n + 1 }, (_, i) => Array.from({ length: n + 1 - i }, (_, j) => cornerAt(i, j)));
    let parts = rows
      .slice(1)
      .flatMap((row, i) =>
        row.flatMap((corner, j) => [
          [rows[i][j], corner, rows[i][j + 1]],
          ...(j + 1 < row.length ? [[corner, row[j + 1], rows[i][j + 1]]] : []),
        ]),
      )
      .map((part) => clip(part, (corner) => corner[2]))
      .filter((part) => part.length > 2);
    let volume = parts.reduce((sum, part) => sum + volumeOf(part), 0);
    if (!(volume > 0.1 * water.depth[cell] * volumeOf([a, b, c]))) [parts, volume] = [[[a, b, c]], volumeOf([a, b, c])];
    if (this.laid.size === MOST_REMEMBERED) this.laid.clear();
    this.laid.set(cell, { parts, volume });
    return { parts, volume };
  }

  /** As many as bring a cell down to this run's fine ground. */
  private splitsOf(corners: Corner[], x: number, y: number): number {
    const { origin, points, triangles } = this.ground.model.mesh;
    const root = this.locate(origin[0] + x, origin[1] + y);
    if (root < 0) return MOST_SPLITS;
    const base = [0, 1, 2].map((k): Corner => [
      points[2 * triangles[3 * root + k]],
      points[2 * triangles[3 * root + k] + 1],
      1,
    ]);
    const splits = this.ground.depthOf(root) + Math.log2(volumeOf(corners) / volumeOf(base)) / 2;
    return Math.min(MOST_SPLITS, Math.max(0, Math.ceil(splits - 0.01)));
  }

  /** The mean depth and momentum in a triangle, given as x, y and bed of each corner. */
  meanOver(layOut: Float64Array): [depth: number, x: number, y: number] {
    const { depth, velocity } = this.water;
    const triangle = [0, 3, 6].map((at): Corner => [layOut[at], layOut[at + 1], 1]);
    const area = volumeOf(triangle);
    const mean: [number, number, number] = [0, 0, 0];
    for (const hit of this.index?.search(...boundsOf(triangle)).sort((a, b) => a - b) ?? []) {
      const cell = this.wetCells[hit];
      const corners = this.cornersOf(cell);
      const whole = volumeOf(corners);
      const overlap = volumeOf(within(corners, triangle));
      if (overlap < ROUNDING * Math.min(whole, area)) continue;
      let share = 1;
      if (overlap < (1 - ROUNDING) * whole) {
        const { parts, volume } = this.lay(cell);
        share = parts.reduce((sum, part) => sum + Math.max(0, volumeOf(within(part, triangle))), 0) / volume;
      }
      const added = (share * depth[cell] * whole) / area;
      mean[0] += added;
      mean[1] += added * velocity[3 * cell];
      mean[2] += added * velocity[3 * cell + 1];
    }
    return mean;
  }
}

function boundsOf(corners: Corner[]): [number, number, number, number] {
  const [xs, ys] = [0, 1].map((axis) => corners.map((corner) => corner[axis]));
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
}
