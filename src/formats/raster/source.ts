import { sharedArray } from '../../support/shared.ts';
import { limits } from '../limits.ts';
import { refuse } from '../refusal.ts';
import { inverseMatrix, type Grid, type Raster } from '../../model/raster.ts';

/** A block of cells, by its first column and row. */
export interface CellWindow {
  column: number;
  row: number;
  columns: number;
  rows: number;
}

/** A raster file whose header has been read. */
export interface RasterSource extends Grid {
  file: string;
  crs?: string;
  /** The band's unit, as written. */
  unit?: string;
  /** Metres in the unit of its vertical system: negative for depths, and NaN for a unit that is not known. */
  verticalUnit?: number;
  /** With NaN for nodata. */
  read(window: CellWindow): Promise<Raster['values']> | Raster['values'];
}

export function checkGrid(file: string, grid: Grid): void {
  if (![grid.columns, grid.rows].every((count) => Number.isInteger(count) && count > 0 && count < 2 ** 31)) {
    refuse(file, `a grid cannot have ${grid.columns} columns and ${grid.rows} rows. Export it again.`);
  }
  if (![...grid.transform, ...inverseMatrix(grid)].every((value) => Math.abs(value) < 1e12)) {
    refuse(file, 'its cell size or its position is not valid. Export it again.');
  }
}

export function allocateCells(
  file: string,
  { columns, rows }: Pick<Grid, 'columns' | 'rows'>,
  precision: 'single' | 'double',
): Raster['values'] {
  if (!(columns * rows <= limits.rasterCells)) {
    const remedy = 'Make the cells larger, as with gdalwarp -tr 2 2 -r average.';
    refuse(file, `${columns} x ${rows} cells would be read, and the limit is ${limits.rasterCells}. ${remedy}`);
  }
  return sharedArray<Raster['values']>(precision === 'single' ? Float32Array : Float64Array, columns * rows);
}
