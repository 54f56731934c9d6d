import { describe, expect, test } from 'vitest';
import { box, rectangle, series } from '../solver/simulate.ts';
import { resolved } from './helpers.ts';

const BASE = { mesh: rectangle(100, 100, 5, 5), time: { end: 1000 } };
const BLOCK = { outline: box(0, 0, 100, 100), maxArea: 400, holes: box(20, 20, 80, 80) };
const RATING = series(0, 0, 0.5, 13, 1, 42);
const FILES = {
  'rain.csv': 'time,rain (mm/h)\n2024-02-03 10:00,10\n2024-02-03 11:00,10\n',
  'cut.csv': 'time,discharge\n0,5\n100,20\n200,50\n',
  'whole.csv': 'time,discharge\n0,5\n100,50\n200,6\n',
};

const warningsOf = async (keys) => (await resolved({ ...BASE, ...keys }, FILES)).warnings;

test.each([
  [{ rain: series(0, 10, 600, 10) }, /rain: it ends at 600 s/],
  [{ rain: 'rain.csv', time: { start: '2024-02-03 06:00', end: '5h' } }, /rain: it begins at 14400 s/],
  [{ rain: 'rain.csv', time: { end: '10h' } }, /rain: it ends at 3600 s/],
  [{ sources: [{ point: [5, 5], discharge: series(0, 0, 60, -1) }] }, /sources.0.discharge: it ends at 60 s/],
  [{ boundaries: { left: { discharge: 'cut.csv' } } }, /left.discharge: it ends at 200 s while still changing/],
  [{ bed: 100, boundaries: { right: { rating: RATING } } }, /runs from 0 to 1 m, but the bed there is at 100 m/],
  [{ bed: 0.6, boundaries: { right: { rating: RATING } } }, /the bed there is at 0.6 m/],
  [{ bed: -50, boundaries: { right: { rating: RATING } } }, /the bed there is at -50 m/],
  [{ initial: { level: 'x > 50 ? 1 : -1' }, boundaries: { left: { wave: 1 } } }, /left: "wave" needs water/],
  [{ mesh: BLOCK, rain: 36 }, /36% of it is lost/],
  [{ mesh: { ...BLOCK, outline: box(0, 0, 100, 200) }, rain: 36 }, /18% of it is lost/],
  [{ bed: '0.01*x', rain: 5, boundaries: { default: 'open' } }, /default: "open" .* invents water/],
  [{ manning: 0.03, boundaries: { left: { discharge: 1 }, right: 'open' } }, /right: "open" backs up/],
  [{ boundaries: { inlet: { along: series(0, 29, 0, 31), discharge: 1 } } }, /2 m wide, .* cell 20 m wide/],
  [{ boundaries: { exit: { along: series(0, 29, 0, 31), kind: 'outflow' } } }, /drawn 2 m wide, .* edges of 20 m/],
])('doubtful forcing %# is warned of', async (keys, message) => {
  expect(await warningsOf(keys)).toEqual([expect.stringMatching(message)]);
});

test.each([
  { rain: 10 },
  { rain: series(0, 10, 600, 10, 601, 0) },
  { rain: series(0, 10, 1000, 10) },
  { boundaries: { left: { discharge: 'whole.csv' }, top: { discharge: series(0, 0, 60, 5) } } },
  { bed: -0.2, boundaries: { right: { rating: RATING } } },
  { bed: -50, initial: { level: -0.5 }, boundaries: { right: { rating: RATING } } },
  { initial: { depth: 1 }, boundaries: { left: { wave: 1 } } },
  { mesh: BLOCK, rain: 36, roofRain: 'lost' },
  { mesh: BLOCK, rain: 36, roofRain: 'edges' },
  { initial: { depth: 1 }, boundaries: { left: { discharge: 1 }, right: 'open' } },
  { adapt: { levels: 3 }, boundaries: { inlet: { along: series(0, 29, 0, 31), discharge: 1 } } },
  { boundaries: { exit: { along: series(0, -50, 0, 150), kind: 'outflow' } } },
])('sound forcing %# is not', async (keys) => {
  expect(await warningsOf(keys)).toEqual([]);
});

test('an inlet is reported with the width that was drawn', async () => {
  const { boundaries } = await resolved({ ...BASE, boundaries: { inlet: { along: series(1, 72, 1, 15), level: 1 } } });
  expect(boundaries[0]).toEqual({ name: 'inlet', kind: 'level', edges: 4, length: expect.closeTo(57, 9) });
});

test('the rain on a courtyard does not also fall on its roof', async () => {
  const ring = (low, high) => [...box(low, low, high, high), [low, low]];
  const roof = JSON.stringify({ type: 'Polygon', coordinates: [ring(200, 800), ring(400, 600).reverse()] });
  const mesh = { outline: box(0, 0, 1000, 1000), maxArea: 40_000, holes: 'roof.geojson' };
  const { model } = await resolved({ ...BASE, mesh, rain: 3600, roofRain: 'edges' }, { 'roof.geojson': roof });
  expect(model.sources[0].discharge.values[0]).toBeCloseTo(0.001 * (600 ** 2 - 200 ** 2), 9);
});

describe('a source is refused', () => {
  test.each([
    [{ point: [101, 5] }, /sources.0.point: it lies outside the mesh/],
    [{ line: series(101, 5, 150, 5) }, /sources.0.line: it lies outside the mesh/],
    [{ point: [5, 5], line: series(1, 5, 2, 5) }, /exclude each other/],
    [{}, /one of polygon, line, point is needed/],
  ])('for %o', async (place, message) => {
    await expect(warningsOf({ sources: [{ ...place, discharge: 1 }] })).rejects.toThrow(message);
  });
});
