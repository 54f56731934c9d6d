import type { Point } from '../../mesh/mesh.ts';
import { cellCentre, inverseMatrix, type Raster } from '../../model/raster.ts';
import { subgrid } from './resample.ts';
import { EDGE_REACH, NODATA_REACH } from '../../model/sample-raster.ts';
import { allocateCells } from './source.ts';

export interface NodataUnderMesh {
  /** Every triangle in which a sampler could give NaN. */
  triangles: Int32Array;
  /** The centre of a nodata cell under the first of them, or its corner beyond the grid. */
  position: Point;
  /** That position is beyond the grid. */
  outside: boolean;
}

/** Less than the samplers allow, so that rounding cannot put a point of an accepted triangle out of their reach. */
const OVERLAP = NODATA_REACH / 2;

/** The index of a nodata cell that the triangle overlaps, or -1. `u` and `v` are its corners, in columns and rows. */
function nodataCellUnder({ columns, rows, values }: Raster, u: Float64Array, v: Float64Array): number {
  const clamp = (value: number, count: number): number => Math.max(0, Math.min(count - 1, Math.floor(value)));
  const lastRow = clamp(Math.max(v[0], v[1], v[2]) - OVERLAP, rows);
  for (let row = Math.min(clamp(Math.min(v[0], v[1], v[2]) + OVERLAP, rows), lastRow); row <= lastRow; row++) {
    const top = row === 0 ? -Infinity : row + OVERLAP;
    const bottom = row === rows - 1 ? Infinity : row + 1 - OVERLAP;
    let left = Infinity;
    let right = -Infinity;
    for (let from = 0; from < 3; from++) {
      const to = (from + 1) % 3;
      if (Math.max(v[from], v[to]) < top || Math.min(v[from], v[to]) > bottom) continue;
      // The ends of the part of this side that lies within the row.
      const slope = v[to] === v[from] ? 0 : (u[to] - u[from]) / (v[to] - v[from]);
      const start = u[from] + slope * (Math.max(top, Math.min(bottom, v[from])) - v[from]);
      const end = u[to] + slope * (Math.max(top, Math.min(bottom, v[to])) - v[to]);
      left = Math.min(left, start, end);
      right = Math.max(right, start, end);
    }
    if (left > right) continue;
    for (let column = clamp(left + OVERLAP, columns); column <= clamp(right - OVERLAP, columns); column++) {
      if (Number.isNaN(values[row * columns + column])) return row * columns + column;
    }
  }
  return -1;
}

/** Finds the triangles that overlap nodata, however small the hole, or that reach beyond the grid. */
export function findNodata(raster: Raster, points: Float64Array, triangles: Int32Array): NodataUnderMesh | undefined {
  const { columns, rows, transform } = raster;
  const [a, b, c, d] = inverseMatrix(raster);
  const hasHoles = raster.values.includes(NaN);
  const reach = raster.extended ? Infinity : EDGE_REACH + OVERLAP;
  const [u, v] = [new Float64Array(3), new Float64Array(3)];
  const found: number[] = [];
  let first: Omit<NodataUnderMesh, 'triangles'> | undefined;
  for (let triangle = 0; 3 * triangle < triangles.length; triangle++) {
    let beyond = -1;
    for (let corner = 0; corner < 3; corner++) {
      const point = triangles[3 * triangle + corner];
      const x = points[2 * point] - transform[0];
      const y = points[2 * point + 1] - transform[3];
      u[corner] = a * x + b * y;
      v[corner] = c * x + d * y;
      if (Math.max(-u[corner], u[corner] - columns, -v[corner], v[corner] - rows) > reach) beyond = point;
    }
    const cell = beyond < 0 && hasHoles ? nodataCellUnder(raster, u, v) : -1;
    if (beyond < 0 && cell < 0) continue;
    found.push(triangle);
    first ??=
      beyond >= 0
        ? { position: [points[2 * beyond], points[2 * beyond + 1]], outside: true }
        : { position: cellCentre(raster, cell), outside: false };
  }
  return first && { triangles: Int32Array.from(found), ...first };
}

/** Values spread from the rim of each hole inwards, a cell at a time. */
function spreadInwards({ columns, values }: Raster): void {
  let holes = 0;
  for (let cell = 0; cell < values.length; cell++) if (Number.isNaN(values[cell])) holes++;
  const queue = new Int32Array(holes);
  const isQueued = new Uint8Array(values.length);
  const beside = (cell: number, side: number): number => {
    const column = (cell % columns) + (side === 0 ? -1 : side === 1 ? 1 : 0);
    const other = side < 2 ? cell + 2 * side - 1 : cell + (2 * side - 5) * columns;
    return column >= 0 && column < columns && other >= 0 && other < values.length ? other : cell;
  };
  const meanAround = (cell: number): number => {
    let sum = 0;
    let count = 0;
    for (let side = 0; side < 4; side++) {
      const value = values[beside(cell, side)];
      if (Number.isNaN(value)) continue;
      sum += value;
      count++;
    }
    return sum / count;
  };
  let end = 0;
  const enqueue = (cell: number): void => {
    if (isQueued[cell] || !Number.isNaN(values[cell]) || Number.isNaN(meanAround(cell))) return;
    isQueued[cell] = 1;
    queue[end++] = cell;
  };
  for (let cell = 0; cell < values.length; cell++) enqueue(cell);
  for (let start = 0; start < end;) {
    const ring = queue.subarray(start, end);
    start = end;
    Float64Array.from(ring, meanAround).forEach((value, index) => (values[ring[index]] = value));
    for (const cell of ring) for (let side = 0; side < 4; side++) enqueue(beside(cell, side));
  }
}

/** A copy that has a value everywhere, also beyond its edges: the given one, or that of the nearest cells with data. */
export function fillNodata(raster: Raster, fill: 'nearest' | number): Raster {
  const rim = fill === 'nearest' ? 0 : 1;
  const grid = subgrid(raster, {
    column: -rim,
    row: -rim,
    columns: raster.columns + 2 * rim,
    rows: raster.rows + 2 * rim,
  });
  const values = allocateCells('raster', grid, raster.values instanceof Float32Array ? 'single' : 'double').fill(NaN);
  for (let row = 0; row < raster.rows; row++) {
    values.set(
      raster.values.subarray(row * raster.columns, (row + 1) * raster.columns),
      (row + rim) * grid.columns + rim,
    );
  }
  const filled = { ...raster, ...grid, values, extended: true };
  if (fill === 'nearest') spreadInwards(filled);
  else for (let cell = 0; cell < values.length; cell++) if (Number.isNaN(values[cell])) values[cell] = fill;
  return filled;
}
