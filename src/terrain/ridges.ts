import type { Box } from '../mesh/geometry.ts';
import { type Raster, cellSize, inverseMatrix } from '../model/raster.ts';

/** A ridge stands above its flanks by this many metres or, on a raster as fine as a flume's, this share of a pixel. */
const PROMINENCE = 0.05;
const PROMINENCE_IN_PIXELS = 0.02;
/**
 * Two high pixels that touch at a corner may be a wall, or the banks of a ditch that runs between them. They are a wall
 * if the pixels around are less than this share of the way up to them.
 */
const WALL_SURROUNDINGS = 0.35;

/** Gets the world x and y of both ends. */
export type RidgeVisitor = (ends: Float64Array, isDiagonal: boolean) => void;

/** Finds the links between neighbouring pixels that stand above the ground on both sides. */
export class RidgeFinder {
  private readonly raster: Raster;
  private readonly inverse: number[];
  private readonly prominence: number;
  private readonly ends = new Float64Array(4);

  constructor(raster: Raster) {
    this.raster = raster;
    this.inverse = inverseMatrix(raster);
    this.prominence = Math.min(PROMINENCE, PROMINENCE_IN_PIXELS * cellSize(raster));
  }

  /** The outermost values hold beyond the raster, and so do its ridges. */
  private at(column: number, row: number): number {
    const { columns, rows, values } = this.raster;
    return values[Math.min(Math.max(row, 0), rows - 1) * columns + Math.min(Math.max(column, 0), columns - 1)];
  }

  search({ minX, minY, maxX, maxY }: Box, visit: RidgeVisitor): void {
    const { columns, rows, transform } = this.raster;
    const [a, b, c, d] = this.inverse;
    const x = (minX + maxX) / 2 - transform[0];
    const y = (minY + maxY) / 2 - transform[3];
    const midColumn = a * x + b * y - 0.5;
    const midRow = c * x + d * y - 0.5;
    const halfColumns = (Math.abs(a) * (maxX - minX) + Math.abs(b) * (maxY - minY)) / 2;
    const halfRows = (Math.abs(c) * (maxX - minX) + Math.abs(d) * (maxY - minY)) / 2;
    const firstColumn = Math.max(-1, Math.floor(midColumn - halfColumns));
    const lastColumn = Math.min(columns - 1, Math.floor(midColumn + halfColumns));
    const lastRow = Math.min(rows - 1, Math.floor(midRow + halfRows));
    for (let row = Math.max(-1, Math.floor(midRow - halfRows)); row <= lastRow; row++) {
      for (let column = firstColumn; column <= lastColumn; column++) this.searchSquare(column, row, visit);
    }
  }

  /** Two sides and the diagonals of the square between four pixel centres. */
  private searchSquare(column: number, row: number, visit: RidgeVisitor): void {
    const own = this.at(column, row);
    const right = this.at(column + 1, row);
    const below = this.at(column, row + 1);
    const beyond = this.at(column + 1, row + 1);
    const above = Math.min(this.at(column, row - 1), this.at(column + 1, row - 1));
    if (this.isRidge(Math.min(own, right), above, Math.min(below, beyond))) {
      visit(this.link(column, row, column + 1, row), false);
    }
    const left = Math.min(this.at(column - 1, row), this.at(column - 1, row + 1));
    if (this.isRidge(Math.min(own, below), left, Math.min(right, beyond))) {
      visit(this.link(column, row, column, row + 1), false);
    }
    if (this.isRidge(Math.min(own, beyond), right, below) && this.isWall(column, row, own + beyond, right + below)) {
      visit(this.link(column, row, column + 1, row + 1), true);
    }
    if (this.isRidge(Math.min(right, below), own, beyond) && this.isWall(column, row, right + below, own + beyond)) {
      visit(this.link(column + 1, row, column, row + 1), true);
    }
  }

  private isRidge(crest: number, flank: number, otherFlank: number): boolean {
    return crest >= flank && crest >= otherFlank && 2 * (crest - this.prominence) > flank + otherFlank;
  }

  private isWall(column: number, row: number, twiceHigh: number, twiceLow: number): boolean {
    let around = 0;
    for (let k = 0; k < 2; k++) {
      around += this.at(column + k, row - 1) + this.at(column + k, row + 2);
      around += this.at(column - 1, row + k) + this.at(column + 2, row + k);
    }
    return around / 4 < twiceLow + WALL_SURROUNDINGS * (twiceHigh - twiceLow);
  }

  private link(column: number, row: number, toColumn: number, toRow: number): Float64Array {
    const { ends } = this;
    const t = this.raster.transform;
    ends[0] = t[0] + t[1] * (column + 0.5) + t[2] * (row + 0.5);
    ends[1] = t[3] + t[4] * (column + 0.5) + t[5] * (row + 0.5);
    ends[2] = t[0] + t[1] * (toColumn + 0.5) + t[2] * (toRow + 0.5);
    ends[3] = t[3] + t[4] * (toColumn + 0.5) + t[5] * (toRow + 0.5);
    return ends;
  }
}
