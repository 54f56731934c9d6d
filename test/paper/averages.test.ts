import { expect, test } from 'vitest';
import { meanOverCell, toGridField } from '../../bench/paper/averages.ts';
import { cellGeometry } from '../../bench/support/cells.ts';
import type { Triangles } from '../../src/figures/triangles.ts';
import { rectangleMesh } from '../../src/mesh/rectangle.ts';

type Surface = (x: number, y: number) => number;

const meshOf = (size: number, jitter = 0) => rectangleMesh({ x: [0, 2], y: [0, 1], cells: [size, size], jitter });

/** By the rule of corners, midpoints and centroid, which is exact for cubics. */
function exactMeans({ points, triangles }: Triangles, surface: Surface) {
  return Float64Array.from({ length: triangles.length / 3 }, (_, cell) => {
    const [a, b, c] = [2 * triangles[3 * cell], 2 * triangles[3 * cell + 1], 2 * triangles[3 * cell + 2]];
    const at = (p: number, q: number, r: number) =>
      surface(p * points[a] + q * points[b] + r * points[c], p * points[a + 1] + q * points[b + 1] + r * points[c + 1]);
    const midpoints = at(0.5, 0.5, 0) + at(0, 0.5, 0.5) + at(0.5, 0, 0.5);
    return (3 * (at(1, 0, 0) + at(0, 1, 0) + at(0, 0, 1)) + 8 * midpoints + 27 * at(1 / 3, 1 / 3, 1 / 3)) / 60;
  });
}

function averagingError(surface: Surface, gridSize: number, mesh: Triangles) {
  const grid = meshOf(gridSize);
  const field = toGridField(grid, exactMeans(grid, surface));
  const { area } = cellGeometry(mesh);
  const exact = exactMeans(mesh, surface);
  return exact.reduce((sum, mean, cell) => sum + area[cell] * Math.abs(meanOverCell(field, mesh, cell) - mean), 0);
}

test('a plane is averaged exactly over irregular cells', () => {
  expect(averagingError((x, y) => 1 + 2 * x - 3 * y, 16, meshOf(7, 0.25))).toBeLessThan(1e-13);
});

test('cells made of whole grid triangles get their exact mean', () => {
  expect(averagingError((x, y) => x ** 3 - 5 * x * y * y, 20, meshOf(5))).toBeLessThan(1e-13);
});

test('averaging a wave like that over the hump adds far less than the errors being measured', () => {
  const wave: Surface = (x, y) => 1 - 0.5 * (x - 1) * Math.exp(-25 * (x - 1) ** 2 - 50 * (y - 0.5) ** 2);
  const [coarse, fine] = [100, 200].map((size) => averagingError(wave, size, meshOf(size / 2 - 1, 0.25)));
  expect(coarse / fine).toBeGreaterThan(3.5);
  // Second order takes this under 1e-8 at 800.
  expect(fine).toBeLessThan(16e-8);
});
