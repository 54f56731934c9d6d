import type { Point } from '../../mesh/mesh.ts';
import type { Transform } from '../crs/projection.ts';
import {
  cellSize,
  cornersOf,
  type Extent,
  extentOf,
  type Grid,
  gridToWorld,
  inverseMatrix,
  type Raster,
  worldToGrid,
} from '../../model/raster.ts';
import { bilinearSampler, nearestSampler } from '../../model/sample-raster.ts';
import { allocateCells, type CellWindow } from './source.ts';

export interface Resampling {
  /** For messages. */
  file: string;
  /** Values are classes, and are never blended. */
  categorical?: boolean;
}

/** In cells: a misfit this small between two grids is rounding in their headers. */
const SLACK = 1e-3;
/** Along a row, a reprojection is worked out this many cells apart, and taken as linear in between. */
const EXACT_EVERY = 16;

export function subgrid(grid: Grid, { column, row, columns, rows }: CellWindow): Grid {
  const [x, y] = gridToWorld(grid, column, row);
  const t = grid.transform;
  return { columns, rows, transform: [x, t[1], t[2], y, t[4], t[5]] };
}

/** The cells of the grid, continued beyond its edges, that cover the points. */
export function cellsCovering(grid: Grid, points: Point[]): CellWindow {
  const [left, top, right, bottom] = extentOf(points.map(([x, y]) => worldToGrid(grid, x, y)));
  const [column, row] = [Math.floor(left + SLACK), Math.floor(top + SLACK)];
  return { column, row, columns: Math.ceil(right - SLACK) - column, rows: Math.ceil(bottom - SLACK) - row };
}

/** The part of the window, with a margin, that is on the grid. */
export function clipped(grid: Grid, window: CellWindow, margin: number): CellWindow | undefined {
  const [column, row] = [Math.max(0, window.column - margin), Math.max(0, window.row - margin)];
  const columns = Math.min(grid.columns, window.column + window.columns + margin) - column;
  const rows = Math.min(grid.rows, window.row + window.rows + margin) - row;
  return columns > 0 && rows > 0 ? { column, row, columns, rows } : undefined;
}

/** Points all along the sides, since a reprojection bends them. */
export function outlineOf(extent: Extent): Point[] {
  return cornersOf(extent).flatMap(([x, y], corner, corners) => {
    const [nextX, nextY] = corners[(corner + 1) % 4];
    return Array.from({ length: 16 }, (_, i): Point => [x + ((nextX - x) * i) / 16, y + ((nextY - y) * i) / 16]);
  });
}

function gridOutline(grid: Grid): Point[] {
  return outlineOf([0, 0, grid.columns, grid.rows]).map(([column, row]) => gridToWorld(grid, column, row));
}

function precisionOf(rasters: Raster[]): 'single' | 'double' {
  return rasters.every(({ values }) => values instanceof Float32Array) ? 'single' : 'double';
}

/** The raster in another system. Where that only changes the unit, the values stay as they are. */
export function warp(raster: Raster, forward: Transform, backward: Transform, resampling: Resampling): Raster {
  const { columns, rows } = raster;
  const image = (column: number, row: number): Point => forward(...gridToWorld(raster, column, row));
  const [[x, y], right, below] = [image(0, 0), image(columns, 0), image(0, rows)];
  const flat: Raster = {
    ...raster,
    transform: [x, (right[0] - x) / columns, (below[0] - x) / rows, y, (right[1] - y) / columns, (below[1] - y) / rows],
  };
  const fits = ([column, row]: Point): boolean => {
    const found = worldToGrid(flat, ...image(column, row));
    return Math.hypot(found[0] - column, found[1] - row) < SLACK;
  };
  if (outlineOf([0, 0, columns, rows]).every(fits)) return flat;

  const size = Number(cellSize(flat).toPrecision(2));
  const lattice: Grid = { columns: 1, rows: 1, transform: [0, size, 0, 0, 0, -size] };
  const outline = gridOutline(raster).map((point) => forward(...point));
  const grid = subgrid(lattice, cellsCovering(lattice, outline));
  const values = allocateCells(resampling.file, grid, precisionOf([raster]));
  const sample = (resampling.categorical ? nearestSampler : bilinearSampler)(raster);
  for (let row = 0; row < grid.rows; row++) {
    let end = backward(...gridToWorld(grid, 0.5, row + 0.5));
    for (let first = 0; first < grid.columns; first += EXACT_EVERY) {
      const start = end;
      end = backward(...gridToWorld(grid, first + EXACT_EVERY + 0.5, row + 0.5));
      const [dx, dy] = [(end[0] - start[0]) / EXACT_EVERY, (end[1] - start[1]) / EXACT_EVERY];
      for (let step = 0; step < Math.min(EXACT_EVERY, grid.columns - first); step++) {
        values[row * grid.columns + first + step] = sample(start[0] + step * dx, start[1] + step * dy);
      }
    }
  }
  return { ...grid, values };
}

/** Where the tile's first cell is in the grid, if their cells coincide. */
function alignment(grid: Grid, tile: Grid): Point | undefined {
  const [column, row] = worldToGrid(grid, ...gridToWorld(tile, 0, 0)).map(Math.round);
  const coincides = cornersOf([0, 0, tile.columns, tile.rows]).every(([u, v]) => {
    const found = worldToGrid(grid, ...gridToWorld(tile, u, v));
    return Math.hypot(found[0] - column - u, found[1] - row - v) < SLACK;
  });
  return coincides ? [column, row] : undefined;
}

function copyInto(target: Raster, tile: Raster, [left, top]: Point): void {
  for (let row = 0; row < tile.rows; row++) {
    for (let column = 0; column < tile.columns; column++) {
      const value = tile.values[row * tile.columns + column];
      if (!Number.isNaN(value)) target.values[(top + row) * target.columns + left + column] = value;
    }
  }
}

function sampleInto(target: Raster, tile: Raster, categorical: boolean | undefined): void {
  const sample = (categorical ? nearestSampler : bilinearSampler)(tile);
  const window = clipped(target, cellsCovering(target, gridOutline(tile)), 1)!;
  const [[a, b, c, d], t, [x0, , , y0]] = [inverseMatrix(tile), target.transform, tile.transform];
  for (let row = window.row; row < window.row + window.rows; row++) {
    for (let column = window.column; column < window.column + window.columns; column++) {
      const x = t[0] + t[1] * (column + 0.5) + t[2] * (row + 0.5);
      const y = t[3] + t[4] * (column + 0.5) + t[5] * (row + 0.5);
      const u = a * (x - x0) + b * (y - y0);
      const v = c * (x - x0) + d * (y - y0);
      const [value, at] = [sample(x, y), row * target.columns + column];
      // Just beyond its edge, a tile only closes the crack to its neighbour.
      const isInside = u >= 0 && u <= tile.columns && v >= 0 && v <= tile.rows;
      if (!Number.isNaN(value) && (isInside || Number.isNaN(target.values[at]))) target.values[at] = value;
    }
  }
}

/** One grid with the cells of the finest tile, so that interpolation runs across seams. Later tiles win. */
export function merge(tiles: Raster[], { file, categorical }: Resampling): Raster {
  if (tiles.length === 1) return tiles[0];
  const finest = tiles.reduce((best, tile) => (cellSize(tile) < cellSize(best) * (1 - 1e-6) ? tile : best));
  const grid = subgrid(finest, cellsCovering(finest, tiles.flatMap(gridOutline)));
  const merged: Raster = { ...grid, values: allocateCells(file, grid, precisionOf(tiles)).fill(NaN) };
  for (const tile of tiles) {
    const corner = alignment(merged, tile);
    if (corner) copyInto(merged, tile, corner);
    else sampleInto(merged, tile, categorical);
  }
  return merged;
}
