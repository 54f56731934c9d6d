import { expect, test } from 'vitest';
import { box, gaugeRows, greatest, GRAVITY, rectangle, series, simulate } from '../solver/simulate.ts';
import { validate } from '../solver/validate.ts';
import { onRaster, pixels } from './helpers.ts';

const deepest = (run, gauge) => greatest(gaugeRows(run, gauge), ({ depth }) => depth);

/** A wall 3 m high and one pixel thick, through the middle of 40 by 24 pixels of 5 m. */
const wall = (lean) => pixels(40, 24, 5, (column, row) => (column === Math.round(20 + lean * (row - 12)) ? 3 : 0));

function againstWall(lean, level, cells, levels) {
  return onRaster(wall(lean), {
    mesh: rectangle(200, 120, ...cells, { jitter: cells[0] === 7 ? 0.2 : 0 }),
    // Rough enough to damp the basin's seiche, which would slop over the crest.
    manning: 0.2,
    boundaries: { left: { level: series(0, 0, 600, level) } },
    adapt: { levels },
    time: { end: 900 },
    output: { gauges: { before: [10, 60], behind: [190, 60] }, maps: false },
  });
}

test.each(
  [0, 0.4, 1, -1].flatMap((lean) => [
    { lean, cells: [5, 3], levels: 0 },
    { lean, cells: [7, 4], levels: 2 },
  ]),
)('a wall of single pixels that leans by $lean holds to its crest on $cells with $levels levels', async (each) => {
  const run = await againstWall(each.lean, 2.85, each.cells, each.levels);
  validate(run);
  expect(deepest(run, 'before')).toBeGreaterThan(2.85);
  expect(deepest(run, 'behind')).toBe(0);
});

test('it holds on cells of its own size too, and water above its crest passes', async () => {
  expect(deepest(await againstWall(0, 2, [40, 24], 0), 'behind')).toBe(0);
  expect(deepest(await againstWall(1, 3.3, [5, 3], 0), 'behind')).toBeGreaterThan(0.5);
});

test('a ditch of single pixels that touch at their corners is not taken for walls', async () => {
  const run = await onRaster(
    pixels(24, 24, 5, (column, row) => (column === row ? 0 : 3)),
    {
      mesh: rectangle(120, 120, 4, 4),
      manning: 0.03,
      boundaries: { left: { level: 2.5 } },
      time: { end: 600 },
      output: { gauges: { far: [107.5, 107.5] }, maps: false },
    },
  );
  expect(deepest(run, 'far')).toBeGreaterThan(2);
});

const levee = (left, right, effect) => [0, { polygon: box(left, -10, right, 110), ...effect }];

test.each([
  ['10 m wide', levee(205, 215, { add: 3 })],
  ['10 cm wide', levee(211, 211.1, { raise: 3 })],
])('a levee %s between the points of the mesh keeps the ground behind it dry', async (_, bed) => {
  const run = await simulate({
    mesh: rectangle(400, 100, 10, 3),
    bed,
    manning: 0.03,
    boundaries: { left: { level: series(0, 0, 300, 2) } },
    time: { end: 900 },
    output: { gauges: { before: [100, 50], behind: [300, 50] } },
  });
  expect(deepest(run, 'before')).toBeGreaterThan(1.9);
  expect(deepest(run, 'behind')).toBe(0);
});

test('water against a levee in a coarsened region is no faster than its fall', async () => {
  const { statistics } = await simulate({
    mesh: rectangle(400, 80, 10, 2),
    bed: levee(204, 216, { add: 3 }),
    manning: 0.03,
    boundaries: { left: { level: series(0, 0, 600, 2) } },
    adapt: { levels: 2, regions: [{ polygon: box(0, 0, 400, 80), max: 1 }] },
    time: { end: 1200 },
  });
  expect(statistics.maxSpeed).toBeLessThan(Math.sqrt(2 * GRAVITY * 2.3));
});

test('layers raise and lower only the ground that lies beyond their level', async () => {
  const run = await simulate({
    mesh: rectangle(10, 10, 2, 2),
    bed: ['x', { polygon: box(0, 0, 10, 4), raise: 5 }, { polygon: box(0, 6, 10, 10), lower: 5 }],
    time: { end: 1 },
    output: { gauges: { a: [2, 2], b: [8, 2], c: [2, 8], d: [8, 8] } },
  });
  expect(['a', 'b', 'c', 'd'].map((name) => gaugeRows(run, name)[0].level)).toEqual([5, 8, 2, 5]);
});
