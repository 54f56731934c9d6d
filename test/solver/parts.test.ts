import { describe, expect, test } from 'vitest';
import { Arenas, createArenaMemory } from '../../src/patches/arenas.ts';
import { integral, peak, valueAt } from '../../src/solver/series.ts';
import { dice } from './random-case.ts';

describe('water over a sloping triangle', () => {
  const needs = { heapBytes: 1024, largestHeap: Infinity, mostBlocks: 1, threads: 1, boundaries: 1 };
  const { kernel } = new Arenas(createArenaMemory(needs), 0).all[0];
  const RISES = [
    [0, 0],
    [1, 1],
    [-1, -1],
    [1, -1],
    [0.3, -0.9],
    [1, 1 - 1e-13],
    [-2, 1],
  ];

  /** The mean of `f` of the bed, at the centroids of n^2 equal triangles. */
  function quadrature(f, rise0, rise1, n = 200) {
    const at = (i, j) => f((rise0 * i + rise1 * j - (rise0 + rise1) * (n - i - j)) / n);
    let total = 0;
    for (let i = 0; i < n; i++) {
      for (let j = 0; i + j < n; j++)
        total += at(i + 1 / 3, j + 1 / 3) + (i + j < n - 1 ? at(i + 2 / 3, j + 2 / 3) : 0);
    }
    return total / n ** 2;
  }

  test.each(RISES)('has the volume and area that quadrature gives, for rises %f and %f', (...rises) => {
    for (const level of [-2.5, -0.95, -0.4, 0.01, 0.5, 0.95, 2.5]) {
      const depth = quadrature((bed) => Math.max(0, level - bed), ...rises);
      const share = quadrature((bed) => Number(bed < level), ...rises);
      expect(kernel.depthAtLevel(level, ...rises)).toBeCloseTo(depth, 4);
      expect(kernel.wetShare(level, ...rises)).toBeCloseTo(share, 2);
    }
  });

  test.each(RISES)('finds the level that holds any depth, for rises %f and %f', (...rises) => {
    for (let depth = 3; depth > 1e-300; depth *= depth > 0.01 ? 0.9 : 0.01) {
      const held = kernel.depthAtLevel(kernel.levelOfDepth(depth, ...rises), ...rises);
      expect(Math.abs(held - depth)).toBeLessThan(2e-15);
    }
  });
});

test('a series has the integral and the peak that sampling finds', () => {
  const { between } = dice(1);
  const rows = { times: Float64Array.of(1, 2, 2.5, 6), values: Float64Array.of(3, -1, 4, 2) };
  expect([0, 1.5, 2.5, 9].map((time) => valueAt(rows, time))).toEqual([3, 1, 4, 2]);
  for (let trial = 0; trial < 50; trial++) {
    const [from, length] = [between(-1, 7), between(0, 4)];
    const values = Array.from({ length: 8000 }, (_, i) => valueAt(rows, from + (length * (i + 0.5)) / 8000));
    expect(integral(rows, from, from + length)).toBeCloseTo((length * values.reduce((a, b) => a + b)) / 8000, 5);
    expect(peak(rows, from, from + length)).toBeCloseTo(Math.max(...values), 2);
  }
});
