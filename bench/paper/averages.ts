import { type Bounds, boundsOf, type Triangles } from '../../src/figures/triangles.ts';
import { cellGeometry } from '../support/cells.ts';

/** x, y pairs of a convex polygon. */
type Ring = number[];

/** The part of `ring` where a x + b y >= c. */
function clip(ring: Ring, a: number, b: number, c: number): Ring {
  const kept: Ring = [];
  for (let from = ring.length - 2, to = 0; to < ring.length; from = to, to += 2) {
    const before = a * ring[from] + b * ring[from + 1] - c;
    const after = a * ring[to] + b * ring[to + 1] - c;
    if (before * after < 0) {
      const share = before / (before - after);
      kept.push(ring[from] + share * (ring[to] - ring[from]), ring[from + 1] + share * (ring[to + 1] - ring[from + 1]));
    }
    if (after >= 0) kept.push(ring[to], ring[to + 1]);
  }
  return kept;
}

/** A corner this close to a grid line, in squares, does not reach into the square beyond it. */
const ON_LINE = 1e-9;

/** Cell means on a uniform mesh of 2 x size x size triangles: by row, by column, then lower and upper triangle. */
export interface GridField {
  bounds: Bounds;
  size: number;
  values: Float64Array;
}

/** Reorders the values of a uniform `mesh.rectangle`, whose diagonals rise to the right. */
export function toGridField(mesh: Triangles, cellValues: ArrayLike<number>): GridField {
  const bounds = boundsOf(mesh.points);
  const size = Math.sqrt(cellValues.length / 2);
  const { x, y } = cellGeometry(mesh);
  const values = new Float64Array(cellValues.length);
  for (let cell = 0; cell < values.length; cell++) {
    const across = (size * (x[cell] - bounds.left)) / (bounds.right - bounds.left);
    const up = (size * (y[cell] - bounds.bottom)) / (bounds.top - bounds.bottom);
    values[2 * (Math.floor(up) * size + Math.floor(across)) + Number(up % 1 > across % 1)] = cellValues[cell];
  }
  return { bounds, size, values };
}

/** The change per square, from like triangles on either side; `place` is the row or column of the one `at`. */
function slope({ values, size }: GridField, at: number, stride: number, place: number): number {
  const [back, ahead] = [Number(place > 0), Number(place < size - 1)];
  return (values[at + ahead * stride] - values[at - back * stride]) / (back + ahead);
}

/** The integral over `piece`, which lies in one triangle of the grid, of that triangle's plane. */
function integrate(field: GridField, piece: Ring, column: number, row: number, upper: number): number {
  const at = 2 * (row * field.size + column) + upper;
  const [centreX, centreY] = [column + (2 - upper) / 3, row + (1 + upper) / 3];
  const [slopeX, slopeY] = [slope(field, at, 2, column), slope(field, at, 2 * field.size, row)];
  let integral = 0;
  for (let from = piece.length - 2, to = 0; to < piece.length; from = to, to += 2) {
    const [x0, y0] = [piece[from] - centreX, piece[from + 1] - centreY];
    const [x1, y1] = [piece[to] - centreX, piece[to + 1] - centreY];
    integral += ((x0 * y1 - x1 * y0) / 2) * (field.values[at] + (slopeX * (x0 + x1) + slopeY * (y0 + y1)) / 3);
  }
  return integral;
}

/** The rows (axis 1) or columns (axis 0) that a ring reaches: the first, and one past the last. */
function span(ring: Ring, axis: number, size: number): [number, number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (let at = axis; at < ring.length; at += 2) {
    least = Math.min(least, ring[at]);
    greatest = Math.max(greatest, ring[at]);
  }
  return [Math.max(0, Math.floor(least + ON_LINE)), Math.min(size, Math.ceil(greatest - ON_LINE))];
}

/**
 * The field's mean over one cell of any mesh of the same rectangle. The cell is clipped against each grid triangle,
 * which carries a plane through its own mean, so a cell made of whole grid triangles gets exactly their mean.
 */
export function meanOverCell(field: GridField, { points, triangles }: Triangles, cell: number): number {
  const { bounds, size } = field;
  const ring: Ring = [];
  for (let corner = 0; corner < 3; corner++) {
    const point = triangles[3 * cell + corner];
    ring.push((size * (points[2 * point] - bounds.left)) / (bounds.right - bounds.left));
    ring.push((size * (points[2 * point + 1] - bounds.bottom)) / (bounds.top - bounds.bottom));
  }
  let integral = 0;
  for (let [row, rowsEnd] = span(ring, 1, size); row < rowsEnd; row++) {
    const strip = clip(clip(ring, 0, 1, row), 0, -1, -row - 1);
    for (let [column, columnsEnd] = span(strip, 0, size); column < columnsEnd; column++) {
      const square = clip(clip(strip, 1, 0, column), -1, 0, -column - 1);
      integral += integrate(field, clip(square, 1, -1, column - row), column, row, 0);
      integral += integrate(field, clip(square, -1, 1, row - column), column, row, 1);
    }
  }
  return (2 * integral) / ((ring[2] - ring[0]) * (ring[5] - ring[1]) - (ring[3] - ring[1]) * (ring[4] - ring[0]));
}
