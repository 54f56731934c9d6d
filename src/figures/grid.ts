import type { Bounds, Triangles } from './triangles.ts';

/** North-up pixels, row by row from the top left corner. `dx` and `dy` are positive. */
export interface Grid {
  left: number;
  top: number;
  dx: number;
  dy: number;
  width: number;
  height: number;
}

/** In pixels. A pixel centre this near a side belongs to both triangles, so that rounding leaves no crack. */
const SIDE_TOLERANCE = 1e-6;

export function gridOver({ left, bottom, right, top }: Bounds, width: number, height: number): Grid {
  return { left, top, dx: (right - left) / width, dy: (top - bottom) / height, width, height };
}

/** The triangle under each pixel's centre, or -1. */
export function cellsOnGrid({ points, triangles }: Triangles, grid: Grid): Int32Array {
  const cells = new Int32Array(grid.width * grid.height).fill(-1);
  // The corners in pixel units, with centres at whole numbers, and the first corner again.
  const x = new Float64Array(4);
  const y = new Float64Array(4);
  for (let cell = 0; 3 * cell < triangles.length; cell++) {
    for (let k = 0; k < 3; k++) y[k] = (grid.top - points[2 * triangles[3 * cell + k] + 1]) / grid.dy - 0.5;
    const firstRow = Math.max(0, Math.ceil(Math.min(y[0], y[1], y[2]) - SIDE_TOLERANCE));
    const lastRow = Math.min(grid.height - 1, Math.floor(Math.max(y[0], y[1], y[2]) + SIDE_TOLERANCE));
    if (firstRow > lastRow) continue;
    for (let k = 0; k < 3; k++) x[k] = (points[2 * triangles[3 * cell + k]] - grid.left) / grid.dx - 0.5;
    if (Math.max(x[0], x[1], x[2]) < -1 || Math.min(x[0], x[1], x[2]) > grid.width) continue;
    x[3] = x[0];
    y[3] = y[0];
    for (let row = firstRow; row <= lastRow; row++) {
      let from = Infinity;
      let to = -Infinity;
      for (let k = 0; k < 3; k++) {
        const start = y[k] - row;
        const end = y[k + 1] - row;
        const isCornerOnRow = Math.abs(start) <= SIDE_TOLERANCE;
        if (!isCornerOnRow && start * end >= 0) continue;
        const crossing = isCornerOnRow ? x[k] : x[k] + ((x[k + 1] - x[k]) * start) / (start - end);
        from = Math.min(from, crossing);
        to = Math.max(to, crossing);
      }
      const last = Math.min(grid.width - 1, Math.floor(to + SIDE_TOLERANCE));
      for (let column = Math.max(0, Math.ceil(from - SIDE_TOLERANCE)); column <= last; column++) {
        cells[row * grid.width + column] = cell;
      }
    }
  }
  return cells;
}

/** The values of the given cells, with NaN for -1. */
export function valuesAt(cells: Int32Array, values: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(cells.length);
  for (let i = 0; i < cells.length; i++) picked[i] = cells[i] < 0 ? NaN : values[cells[i]];
  return picked;
}

/** Runs of whole rows, each small enough to hold several fields of in memory. */
export function bandsOf(grid: Grid, pixels: number = 1 << 21): Grid[] {
  const rows = Math.ceil(pixels / grid.width);
  return Array.from({ length: Math.ceil(grid.height / rows) }, (_, band) => ({
    ...grid,
    top: grid.top - band * rows * grid.dy,
    height: Math.min(rows, grid.height - band * rows),
  }));
}

export function boundsOfGrid({ left, top, dx, dy, width, height }: Grid): Bounds {
  return { left, top, right: left + width * dx, bottom: top - height * dy };
}

/** The pixels that cover the bounds, on the lines of a grid that may lie anywhere. */
export function gridAlong(lines: Pick<Grid, 'left' | 'top' | 'dx' | 'dy'>, bounds: Bounds): Grid {
  const { dx, dy } = lines;
  // Corners that were typed to the millimetre must not earn another row.
  const slack = 1e-4;
  const [column, row] = [(bounds.left - lines.left) / dx, (lines.top - bounds.top) / dy].map((at) =>
    Math.floor(at + slack),
  );
  return {
    left: lines.left + column * dx,
    top: lines.top - row * dy,
    dx,
    dy,
    width: Math.max(1, Math.ceil((bounds.right - lines.left) / dx - slack) - column),
    height: Math.max(1, Math.ceil((lines.top - bounds.bottom) / dy - slack) - row),
  };
}

/** Remembers the answer for the latest grid, on which several fields are often read in turn. */
export function forLatestGrid<Answer>(compute: (grid: Grid) => Answer): (grid: Grid) => Answer {
  let latest: { key: string; answer: Answer } | undefined;
  return (grid) => {
    const key = JSON.stringify(grid);
    if (latest?.key !== key) latest = { key, answer: compute(grid) };
    return latest.answer;
  };
}
