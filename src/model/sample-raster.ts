import { inverseMatrix, type Raster } from './raster.ts';

export type RasterSampler = (x: number, y: number) => number;

/** In cells: how far the outermost values hold beyond the grid, since outlines are seldom drawn exactly. */
export const EDGE_REACH = 0.5;
/** In cells: how far a value holds into a nodata cell, so that a point on the side between them has one. */
export const NODATA_REACH = 0.01;

/** Takes a position within the lattice of cell centres: 0, 0 is the centre of the first cell. */
type Interpolation = (raster: Raster, u: number, v: number) => number;

/** Interpolates between those of the four centres that have values, if one of their cells holds the point. */
function besideNodata({ columns, rows, values }: Raster, u: number, v: number): number {
  let sum = 0;
  let weights = 0;
  let isCovered = false;
  for (let row = Math.floor(v); row <= Math.min(v + 1, rows - 1); row++) {
    for (let column = Math.floor(u); column <= Math.min(u + 1, columns - 1); column++) {
      const value = values[row * columns + column];
      if (Number.isNaN(value)) continue;
      const du = Math.abs(u - column);
      const dv = Math.abs(v - row);
      sum += (1 - du) * (1 - dv) * value;
      weights += (1 - du) * (1 - dv);
      isCovered ||= Math.max(du, dv) <= 0.5 + NODATA_REACH;
    }
  }
  return isCovered ? sum / weights : NaN;
}

function bilinear(raster: Raster, u: number, v: number): number {
  const { columns, values } = raster;
  const column = u | 0;
  const row = v | 0;
  const s = u - column;
  const t = v - row;
  const first = row * columns + column;
  const right = s > 0 ? 1 : 0;
  const second = t > 0 ? first + columns : first;
  // In this form, level ground gives its value exactly.
  const upper = values[first] + s * (values[first + right] - values[first]);
  const lower = values[second] + s * (values[second + right] - values[second]);
  const value = upper + t * (lower - upper);
  return Number.isNaN(value) ? besideNodata(raster, u, v) : value;
}

function nearest({ columns, rows, values }: Raster, u: number, v: number): number {
  let value = values[Math.round(v) * columns + Math.round(u)];
  for (let corner = 0; corner < 4 && Number.isNaN(value); corner++) {
    const column = Math.round(u + (corner & 1 ? NODATA_REACH : -NODATA_REACH));
    const row = Math.round(v + (corner & 2 ? NODATA_REACH : -NODATA_REACH));
    if (column < columns && row < rows) value = values[row * columns + column];
  }
  return value;
}

function sampler(raster: Raster, interpolate: Interpolation): RasterSampler {
  const [x0, , , y0] = raster.transform;
  const [a, b, c, d] = inverseMatrix(raster);
  const lastColumn = raster.columns - 1;
  const lastRow = raster.rows - 1;
  const reach = raster.extended ? Infinity : 0.5 + EDGE_REACH + NODATA_REACH;
  return (x, y) => {
    const u = a * (x - x0) + b * (y - y0) - 0.5;
    const v = c * (x - x0) + d * (y - y0) - 0.5;
    if (!(u >= -reach && u <= lastColumn + reach && v >= -reach && v <= lastRow + reach)) return NaN;
    return interpolate(raster, u < 0 ? 0 : u > lastColumn ? lastColumn : u, v < 0 ? 0 : v > lastRow ? lastRow : v);
  };
}

/** Continuous, and exact at cell centres. NaN in a nodata cell and more than half a cell outside the grid. */
export function bilinearSampler(raster: Raster): RasterSampler {
  return sampler(raster, bilinear);
}

/** The value of the cell that holds the point, for classes such as land use. NaN where `bilinearSampler` is. */
export function nearestSampler(raster: Raster): RasterSampler {
  return sampler(raster, nearest);
}
