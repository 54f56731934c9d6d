import { cellsOnGrid, forLatestGrid, type Grid } from '../figures/grid.ts';
import type { Raster } from '../model/raster.ts';
import { partsOfKind, type StoredGround } from '../output/ground.ts';
import { compileHeights } from '../output/laying.ts';

/** The terrain that a run was given, at its own resolution. */
export interface Ground {
  /** The height at a position, or NaN where there is none. */
  at: (x: number, y: number) => number;
  /** Gives the same at the centres of a grid's pixels, by their index, and sooner. */
  onGrid(grid: Grid): (pixel: number) => number;
  isFlat: boolean;
  /** The pixels of the finest north-up raster that the terrain is made from. */
  grid?: Grid;
}

function finestGrid(stored: StoredGround): Grid | undefined {
  return partsOfKind<{ raster: Raster }>(stored.field, 'raster')
    .map(({ raster }) => raster)
    .filter(({ transform }) => transform[2] === 0 && transform[4] === 0)
    .map(({ transform: [x, dx, , y, , dy], columns, rows }) => ({
      left: Math.min(x, x + columns * dx),
      top: Math.max(y, y + rows * dy),
      dx: Math.abs(dx),
      dy: Math.abs(dy),
      width: columns,
      height: rows,
    }))
    .sort((a, b) => a.dx * a.dy - b.dx * b.dy)[0];
}

export async function compileGround(stored: StoredGround): Promise<Ground> {
  const { field, facets } = stored;
  if (partsOfKind(stored, 'module').length > 0) throw new Error('it names code, which is never run from results');
  const { at, inFacet } = await compileHeights(stored);
  return {
    isFlat: field?.kind === 'constant',
    grid: finestGrid(stored),
    at,
    onGrid: forLatestGrid((grid) => {
      const { left, top, dx, dy, width } = grid;
      const under =
        facets && cellsOnGrid(facets, { ...grid, left: left - facets.origin[0], top: top - facets.origin[1] });
      // Frame after frame asks for the same wet pixels.
      const known = new Float64Array(width * grid.height).fill(NaN);
      return (pixel) => {
        if (!Number.isNaN(known[pixel])) return known[pixel];
        const row = Math.floor(pixel / width);
        const x = left + (pixel - row * width + 0.5) * dx;
        return (known[pixel] = inFacet(under ? under[pixel] : 0, x, top - (row + 0.5) * dy));
      };
    }),
  };
}
