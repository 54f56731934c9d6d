import { writeTiff } from '../../src/export/tiff.ts';
import type { Grid } from '../../src/figures/grid.ts';

/** Writes a GeoTIFF of the height at each pixel's centre, a few rows at a time. NaN is nodata. */
export function writeTerrain(path: string, grid: Grid, height: (x: number, y: number) => number): void {
  const readRows = ({ left, top, dx, dy, width, height: rows }: Grid): Float64Array =>
    new Float64Array(width * rows).map((_, pixel) =>
      height(left + ((pixel % width) + 0.5) * dx, top - (Math.floor(pixel / width) + 0.5) * dy),
    );
  writeTiff(path, { grid, metadata: '<GDALMetadata/>', readRows });
}
