import type { Point } from '../mesh/mesh.ts';

export type Extent = readonly [xmin: number, ymin: number, xmax: number, ymax: number];

/** In GDAL's order: x = t0 + t1 column + t2 row and y = t3 + t4 column + t5 row, from the first cell's outer corner. */
export type GeoTransform = readonly [number, number, number, number, number, number];

export interface Grid {
  columns: number;
  rows: number;
  transform: GeoTransform;
}

/** Plain data, which reaches workers without a copy. */
export interface Raster extends Grid {
  /** Row by row, in shared memory. NaN is nodata. */
  values: Float32Array | Float64Array;
  crs?: string;
  /** The values at the edges hold at any distance beyond them. */
  extended?: boolean;
}

export function gridToWorld({ transform: t }: Grid, column: number, row: number): Point {
  return [t[0] + t[1] * column + t[2] * row, t[3] + t[4] * column + t[5] * row];
}

/** The world position of the middle of a cell, by its index in the values. */
export function cellCentre(grid: Grid, cell: number): Point {
  return gridToWorld(grid, (cell % grid.columns) + 0.5, Math.floor(cell / grid.columns) + 0.5);
}

/** The inverse of the transform's matrix: column per x, column per y, row per x, row per y. */
export function inverseMatrix({ transform: t }: Grid): [number, number, number, number] {
  const determinant = t[1] * t[5] - t[2] * t[4];
  return [t[5] / determinant, -t[2] / determinant, -t[4] / determinant, t[1] / determinant];
}

export function worldToGrid(grid: Grid, x: number, y: number): Point {
  const [a, b, c, d] = inverseMatrix(grid);
  const [dx, dy] = [x - grid.transform[0], y - grid.transform[3]];
  return [a * dx + b * dy, c * dx + d * dy];
}

export function extentOf(points: Iterable<Point>): Extent {
  let [xmin, ymin, xmax, ymax] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    [xmin, xmax] = [Math.min(xmin, x), Math.max(xmax, x)];
    [ymin, ymax] = [Math.min(ymin, y), Math.max(ymax, y)];
  }
  return [xmin, ymin, xmax, ymax];
}

export function cornersOf([xmin, ymin, xmax, ymax]: Extent): Point[] {
  return [
    [xmin, ymin],
    [xmax, ymin],
    [xmax, ymax],
    [xmin, ymax],
  ];
}

export function rasterExtent(grid: Grid): Extent {
  return extentOf(cornersOf([0, 0, grid.columns, grid.rows]).map(([column, row]) => gridToWorld(grid, column, row)));
}

/** The shorter side of a cell. */
export function cellSize({ transform: t }: Grid): number {
  return Math.min(Math.hypot(t[1], t[4]), Math.hypot(t[2], t[5]));
}

/** Boxes that together cover the cells with values: runs along the rows, or single cells if the grid is turned. */
export function* validBoxes(raster: Raster): Generator<Extent> {
  const { columns, rows, values, transform } = raster;
  const longest = transform[2] === 0 && transform[4] === 0 ? columns : 1;
  for (let row = 0; row < rows; row++) {
    for (let first = 0; first < columns;) {
      const end = first + runOfValues(values, row * columns + first, Math.min(longest, columns - first));
      if (end > first) yield extentOf(cornersOf([first, row, end, row + 1]).map((at) => gridToWorld(raster, ...at)));
      first = Math.max(end, first + 1);
    }
  }
}

function runOfValues(values: Raster['values'], start: number, most: number): number {
  let length = 0;
  while (length < most && !Number.isNaN(values[start + length])) length++;
  return length;
}
