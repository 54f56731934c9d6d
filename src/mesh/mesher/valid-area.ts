import { InputError } from '../../support/errors.ts';
import type { RawMesh } from '../mesh.ts';
import { rectangleMesh } from '../rectangle.ts';

type Range = readonly [min: number, max: number];

export interface Squares {
  x: Range;
  y: Range;
  /** The side of a square, which is stretched a little if a whole number of them does not fit. */
  cellSize: number;
}

export type Box = readonly [xmin: number, ymin: number, xmax: number, ymax: number];

/** As a share of a square: an overlap this thin is rounding. */
const SLACK = 1e-6;

function countsOf({ x, y, cellSize }: Squares): number[] {
  return [x, y].map(([min, max]) => Math.max(1, Math.round((max - min) / cellSize)));
}

/** The column or row that holds a position, after a nudge in squares. */
function indexAlong([min, max]: Range, count: number, position: number, nudge: number = 0): number {
  return Math.max(0, Math.min(count - 1, Math.floor(((position - min) / (max - min)) * count + nudge)));
}

/** Whether a position lies in a marked square. */
export function inSquares(squares: Squares, marks: Uint8Array): (x: number, y: number) => boolean {
  const [nx, ny] = countsOf(squares);
  return (x, y) => marks[indexAlong(squares.y, ny, y) * nx + indexAlong(squares.x, nx, x)] === 1;
}

/** Marks the squares, row by row from the bottom, that overlap any of the boxes. */
export function touchedSquares(squares: Squares, boxes: Iterable<Box>): Uint8Array {
  const [nx, ny] = countsOf(squares);
  const marks = new Uint8Array(nx * ny);
  for (const [xmin, ymin, xmax, ymax] of boxes) {
    const [first, last] = [indexAlong(squares.x, nx, xmin, SLACK), indexAlong(squares.x, nx, xmax, -SLACK)];
    const lastRow = indexAlong(squares.y, ny, ymax, -SLACK);
    for (let row = indexAlong(squares.y, ny, ymin, SLACK); row <= lastRow; row++) {
      marks.fill(1, row * nx + first, row * nx + last + 1);
    }
  }
  return marks;
}

/** Marks the squares that are valid at their corners, the middles of their sides and their centres. */
export function wholeSquares(squares: Squares, isValid: (x: number, y: number) => boolean): Uint8Array {
  const [nx, ny] = countsOf(squares);
  const halfSteps = ([min, max]: Range, count: number): Float64Array => {
    const line = (index: number): number => (index === count ? max : min + ((max - min) * index) / count);
    return new Float64Array(2 * count + 1).map((_, half) => (line(half >> 1) + line((half + 1) >> 1)) / 2);
  };
  const [xs, ys] = [halfSteps(squares.x, nx), halfSteps(squares.y, ny)];
  const marks = new Uint8Array(nx * ny).fill(1);
  // Each sample rules out the one, two or four squares that it touches.
  for (let j = 0; j <= 2 * ny; j++) {
    for (let i = 0; i <= 2 * nx; i++) {
      if (isValid(xs[i], ys[j])) continue;
      for (let row = Math.max(0, (j - 1) >> 1); row <= Math.min(ny - 1, j >> 1); row++) {
        marks[row * nx + Math.max(0, (i - 1) >> 1)] = marks[row * nx + Math.min(nx - 1, i >> 1)] = 0;
      }
    }
  }
  return marks;
}

/**
 * Two triangles for each marked square. The boundaries are left, right, bottom and top on the extent, and `nodata`
 * elsewhere. `source` is for messages.
 */
export function meshSquares(squares: Squares, isKept: Uint8Array, source: string = 'mesh'): RawMesh {
  const [nx, ny] = countsOf(squares);
  const grid = rectangleMesh({ x: squares.x, y: squares.y, cells: [nx, ny] });
  const nodata: number[] = [];
  let length = 0;
  for (let square = 0; square < isKept.length; square++) {
    const column = square % nx;
    const lowerLeft = square + Math.floor(square / nx);
    if (column > 0 && isKept[square] !== isKept[square - 1]) nodata.push(lowerLeft, lowerLeft + nx + 1);
    if (square >= nx && isKept[square] !== isKept[square - nx]) nodata.push(lowerLeft, lowerLeft + 1);
    if (!isKept[square]) continue;
    grid.triangles.copyWithin(length, 6 * square, 6 * square + 6);
    length += 6;
  }
  if (length === 0) {
    throw new InputError(
      `${source}: no square of ${squares.cellSize} m lies wholly on valid terrain. Use a smaller cell size.`,
    );
  }
  if (nodata.length > 0) grid.boundaries.set('nodata', Int32Array.from(nodata));
  return { ...grid, triangles: grid.triangles.subarray(0, length) };
}
