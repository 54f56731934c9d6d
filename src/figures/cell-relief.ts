// Shading for results that hold no ground but each cell's mean bed.
import { cellsOnGrid, type Grid } from './grid.ts';
import { centroid, signedArea, type Triangles } from './triangles.ts';
import { finiteRange } from './numbers.ts';
import { exaggeration, type Shading, tint } from './relief.ts';

/** The sums of a least-squares plane z = a + b x + c y. */
const [COUNT, X, Y, Z, XX, XY, YY, XZ, YZ, SUMS] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];
/** At each point: the weight of its slope, then slope in x, slope in y and height. */
const [WEIGHT, SLOPE_X, SLOPE_Y, HEIGHT, FACTS] = [0, 1, 2, 3, 4];

/** A plane through the cells around a point gives the slope there. */
function fitPlanes(mesh: Triangles, bed: ArrayLike<number>): Float32Array {
  const { points, triangles } = mesh;
  const sums = new Float64Array((SUMS * points.length) / 2);
  for (let cell = 0; cell < bed.length; cell++) {
    const [centreX, centreY, z] = [centroid(mesh, cell, 0), centroid(mesh, cell, 1), bed[cell]];
    for (let k = 0; k < 3; k++) {
      const point = triangles[3 * cell + k];
      const [x, y, at] = [centreX - points[2 * point], centreY - points[2 * point + 1], SUMS * point];
      sums[at + COUNT]++;
      sums[at + X] += x;
      sums[at + Y] += y;
      sums[at + Z] += z;
      sums[at + XX] += x * x;
      sums[at + XY] += x * y;
      sums[at + YY] += y * y;
      sums[at + XZ] += x * z;
      sums[at + YZ] += y * z;
    }
  }
  const facts = new Float32Array((FACTS * points.length) / 2);
  for (let at = 0, to = 0; at < sums.length; at += SUMS, to += FACTS) {
    const count = sums[at + COUNT];
    const centred = (ab: number, a: number, b: number): number => sums[at + ab] - (sums[at + a] * sums[at + b]) / count;
    const [xx, xy, yy] = [centred(XX, X, X), centred(XY, X, Y), centred(YY, Y, Y)];
    const determinant = xx * yy - xy * xy;
    facts[to + HEIGHT] = sums[at + Z] / count;
    // On the outline the cells may lie in a row, which fixes no plane.
    if (count < 3 || !(determinant > 1e-2 * (xx + yy) ** 2)) continue;
    facts[to + WEIGHT] = count < 4 ? 0.05 : 1;
    facts[to + SLOPE_X] = (centred(XZ, X, Z) * yy - centred(YZ, Y, Z) * xy) / determinant;
    facts[to + SLOPE_Y] = (centred(YZ, Y, Z) * xx - centred(XZ, X, Z) * xy) / determinant;
  }
  return facts;
}

/** Gives points without a slope the mean of their neighbours'. */
function fillSlopes({ triangles }: Triangles, facts: Float32Array): void {
  const fitted = facts.slice();
  for (let corner = 0; corner < triangles.length; corner++) {
    const to = FACTS * triangles[corner];
    if (fitted[to + WEIGHT] === 1) continue;
    for (let k = 0; k < 3; k++) {
      const from = FACTS * triangles[corner - (corner % 3) + k];
      if (fitted[from + WEIGHT] === 0) continue;
      facts[to + WEIGHT] += fitted[from + WEIGHT];
      const share = fitted[from + WEIGHT] / facts[to + WEIGHT];
      facts[to + SLOPE_X] += share * (fitted[from + SLOPE_X] - facts[to + SLOPE_X]);
      facts[to + SLOPE_Y] += share * (fitted[from + SLOPE_Y] - facts[to + SLOPE_Y]);
    }
  }
}

function meanSquareSlope(mesh: Triangles, facts: Float32Array): number {
  let [area, squares] = [0, 0];
  for (let cell = 0; 3 * cell < mesh.triangles.length; cell++) {
    const at = FACTS * mesh.triangles[3 * cell];
    const cellArea = Math.abs(signedArea(mesh, cell));
    area += cellArea;
    squares += cellArea * (facts[at + SLOPE_X] ** 2 + facts[at + SLOPE_Y] ** 2);
  }
  return squares / area;
}

function shade(mesh: Triangles, bed: ArrayLike<number>, facts: Float32Array, grid: Grid): Uint8ClampedArray {
  const steepening = exaggeration(meanSquareSlope(mesh, facts));
  const { points, triangles } = mesh;
  const [lowest, highest] = finiteRange([bed]) ?? [0, 0];
  const cells = cellsOnGrid(mesh, grid);
  const pixels = new Uint8ClampedArray(4 * cells.length);
  for (let pixel = 0; pixel < cells.length; pixel++) {
    const cell = cells[pixel];
    if (cell < 0) continue;
    const x = grid.left + ((pixel % grid.width) + 0.5) * grid.dx;
    const y = grid.top - (Math.floor(pixel / grid.width) + 0.5) * grid.dy;
    const doubleArea = 2 * signedArea(mesh, cell);
    let slopeX = 0;
    let slopeY = 0;
    let height = 0;
    for (let k = 0; k < 3; k++) {
      const at = FACTS * triangles[3 * cell + k];
      const b = 2 * triangles[3 * cell + ((k + 1) % 3)];
      const c = 2 * triangles[3 * cell + ((k + 2) % 3)];
      const share = ((points[b] - x) * (points[c + 1] - y) - (points[c] - x) * (points[b + 1] - y)) / doubleArea;
      slopeX += share * steepening * facts[at + SLOPE_X];
      slopeY += share * steepening * facts[at + SLOPE_Y];
      height += share * facts[at + HEIGHT];
    }
    tint(pixels, pixel, slopeX, slopeY, highest > lowest ? (height - lowest) / (highest - lowest) : 0.5);
  }
  return pixels;
}

export function cellShading(mesh: Triangles, bed: ArrayLike<number>): Shading {
  const facts = fitPlanes(mesh, bed);
  fillSlopes(mesh, facts);
  return (grid) => shade(mesh, bed, facts, grid);
}
