import type { Point } from '../mesh/mesh.ts';
import { bandsOf, type Grid } from './grid.ts';

/** A crossing keeps this share of a pixel from the centres, so that no two lines touch. */
const CLEARANCE = 0.01;

/** Where the value is zero between a positive one and another; halfway if the other is unknown. */
function crossingShare(inside: number, outside: number): number {
  return Number.isNaN(outside) ? 0.5 : Math.min(1 - CLEARANCE, Math.max(CLEARANCE, inside / (inside - outside)));
}

/** Marching squares over the pixels' centres, a row at a time. Crossings are numbered by the link that they lie on. */
class Tracer {
  private readonly next: Map<number, number> = new Map();
  private readonly positions: Map<number, Point> = new Map();
  private readonly grid: Grid;
  private readonly closesAtGaps: boolean;
  /** Both rows have a pixel of NaN at each end. */
  private above: Float64Array;
  private row: number = 0;

  constructor(grid: Grid, closesAtGaps: boolean) {
    this.grid = grid;
    this.closesAtGaps = closesAtGaps;
    this.above = new Float64Array(grid.width + 2).fill(NaN);
  }

  addRow(values: ArrayLike<number>): void {
    const { above } = this;
    const below = new Float64Array(above.length).fill(NaN);
    below.set(values, 1);
    for (let column = 0; column + 1 < above.length; column++) {
      const first = above[column] > 0;
      if (first === below[column] > 0 && first === below[column + 1] > 0 && first === above[column + 1] > 0) continue;
      this.addSquare(column, [above[column], below[column], below[column + 1], above[column + 1]]);
    }
    this.above = below;
    this.row++;
  }

  /** The corners run counter-clockwise from the top left, and side k joins corner k to the next. */
  private addSquare(column: number, corners: number[]): void {
    const sum = corners[0] + corners[1] + corners[2] + corners[3];
    if (Number.isNaN(sum) && !this.closesAtGaps) return;
    const isIn = (corner: number): boolean => corners[corner & 3] > 0;
    // At a saddle, the mean says whether the two inside corners are joined.
    const turn = sum < 0 ? 3 : 1;
    for (let side = 0; side < 4; side++) {
      if (!isIn(side) || isIn(side + 1)) continue;
      let end = (side + turn) & 3;
      while (isIn(end) || !isIn(end + 1)) end = (end + turn) & 3;
      this.next.set(this.crossing(column, corners, side), this.crossing(column, corners, end));
    }
  }

  private crossing(column: number, corners: number[], side: number): number {
    const { left, top, dx, dy, width } = this.grid;
    const [from, to] = [corners[[0, 1, 3, 0][side]], corners[[1, 2, 2, 3][side]]];
    const share = from > 0 ? crossingShare(from, to) : 1 - crossingShare(to, from);
    const [i, j, isAcross] = [column + Number(side === 2), this.row + Number(side === 1), side & 1];
    const link = 2 * (j * (width + 2) + i) + isAcross;
    this.positions.set(link, [left + (i - 0.5 + isAcross * share) * dx, top - (j - 0.5 + (1 - isAcross) * share) * dy]);
    return link;
  }

  /** Open lines first, from their starts; then rings, which end with their first point again. */
  lines(): Point[][] {
    const { next, positions } = this;
    const ends = new Set(this.closesAtGaps ? [] : next.values());
    const lines: Point[][] = [];
    for (const start of [...[...next.keys()].filter((link) => !ends.has(link)), ...next.keys()]) {
      const line: Point[] = [];
      for (let link: number | undefined = start; link !== undefined;) {
        line.push(positions.get(link)!);
        const after = next.get(link);
        next.delete(link);
        link = after;
      }
      if (line.length > 1) lines.push(line.filter((point, i) => !isOnStraight(line[i - 1], point, line[i + 1])));
    }
    return lines;
  }
}

function isOnStraight(before: Point | undefined, point: Point, after: Point | undefined): boolean {
  return [0, 1].some((axis) => before?.[axis] === point[axis] && after?.[axis] === point[axis]);
}

/**
 * The lines on which a field is zero, with positive values on their left. With `closesAtGaps`, NaN counts as negative,
 * and every line is a ring that neither touches another nor itself. Otherwise lines end there.
 */
export function zeroLines(grid: Grid, readBand: (band: Grid) => Float64Array, closesAtGaps: boolean): Point[][] {
  const tracer = new Tracer(grid, closesAtGaps);
  for (const band of bandsOf(grid)) {
    const values = readBand(band);
    for (let row = 0; row < band.height; row++)
      tracer.addRow(values.subarray(row * grid.width, (row + 1) * grid.width));
  }
  tracer.addRow([]);
  return tracer.lines();
}
