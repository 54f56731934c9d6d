import { expect, test } from 'vitest';
import { Footprint } from '../../src/mesh/footprint.ts';
import { BORDERS, INNER, PIECE_COUNT, POINTS } from '../../src/forest/patterns.ts';
import { signedArea } from '../../src/mesh/geometry.ts';
import { box, sum } from '../solver/simulate.ts';

/** The corners of a triangle of area 8, then an off-centre point on each side. */
const PLACES = Float64Array.of(0, 0, 4, 0, 0, 4, 3, 1, 0, 1.5, 2.5, 0);

test.each(Array.from(PIECE_COUNT.keys()))('pattern %i tiles its triangle, and its pieces meet in return', (pattern) => {
  const point = (piece, corner) => POINTS[12 * pattern + 3 * piece + (corner % 3)];
  const pieces = Array.from({ length: PIECE_COUNT[pattern] }, (_, piece) => [0, 1, 2].map((k) => point(piece, k)));
  const areas = pieces.map(([a, b, c]) => signedArea(PLACES, a, b, c));
  expect(Math.min(...areas)).toBeGreaterThan(0);
  expect(sum(areas)).toBe(8);
  const cuts = [3, 4, 5].filter((cut) => pattern & (1 << (cut - 3)));
  expect(new Set(pieces.flat())).toEqual(new Set([0, 1, 2, ...cuts]));
  for (let at = 0; at < 3 * pieces.length; at++) {
    const beyond = BORDERS[12 * pattern + at] - INNER;
    if (beyond < 0) continue;
    const [piece, side, other, facing] = [Math.floor(at / 3), at % 3, beyond >> 2, beyond & 3];
    expect([point(other, facing + 2), point(other, facing + 1)]).toEqual([
      point(piece, side + 1),
      point(piece, side + 2),
    ]);
  }
});

test('a polygon with a hole shares the right area with a triangle', () => {
  const rings = [box(11, 20, 13, 22), box(11.25, 20.25, 11.75, 20.75).reverse()];
  const footprint = new Footprint({ rings: rings.map((ring) => Float64Array.from(ring.flat())) }, [10, 20]);
  expect(footprint.area).toBeCloseTo(4 - 0.25, 12);
  expect(footprint.overlap(PLACES, 0, 2, 4)).toBeCloseTo(4 - 0.5 - 0.25, 12);
  expect([footprint.contains(2, 1), footprint.contains(1.5, 0.5), footprint.contains(4, 1)]).toEqual([
    true,
    false,
    false,
  ]);
});
