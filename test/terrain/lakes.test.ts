import { expect, test } from 'vitest';
import { box, evenly, gaugeRows, greatest, outcomeOf, rectangle } from '../solver/simulate.ts';
import { runModel, series, simulate } from '../solver/simulate.ts';
import { validate } from '../solver/validate.ts';
import { folderWith } from '../case/helpers.ts';
import { pixels, roughCase } from './helpers.ts';

/** FRESHET_SEEDS=100-300 searches further. */
const [first, last] = (process.env.FRESHET_SEEDS ?? '1-8').split('-').map(Number);
const seeds = Array.from({ length: (last ?? first) - first + 1 }, (_, i) => first + i);

test.each(seeds)('pond %i on a rough raster stays still for thousands of steps, split and merged', async (seed) => {
  const model = await roughCase(seed, 2000, ({ between, pick }, datum) => ({
    initial: { level: datum + pick(1, between(-1, 3)) },
    output: { maps: false },
  }));
  const run = await runModel(model, { stops: evenly(2000, 6) });
  validate(run);
  expect(new Set(run.frames.map(({ cells }) => cells.length)).size).toBeGreaterThan(1);
  expect(run.statistics.maxSpeed).toBeLessThan(1e-10);
});

test.each(seeds)('flood %i on a rough raster keeps its volume, and its bits however it is run', async (seed) => {
  const model = await roughCase(seed, 40, ({ between, pick, chance }, datum) => ({
    manning: pick(0.03, '0.02 + 0.0005*x'),
    initial: { level: `x + ${between(-0.5, 0.5)}*y < 40 ? ${datum + 6} : bed` },
    boundaries: { right: pick('wall', { normalDepth: 0.01 }), top: pick('wall', { discharge: 20 }) },
    ...(chance(0.3) && { rain: 500 }),
    output: { gauges: { g: [60, 50] }, sections: { s: series(50, 0, 55, 100) }, gaugeEvery: 1 },
  }));
  const stops = evenly(40, 4);
  const whole = await runModel(model, { stops });
  validate(whole);
  // The water stands at most 9 m over the lowest ground.
  expect(whole.statistics.maxSpeed).toBeLessThan(2 * Math.sqrt(9.81 * 9));

  const before = await runModel(model, { stops: stops.slice(0, 2), patchCells: 12, arenaBytes: 2 ** 20 });
  const after = await runModel(model, { stops: stops.slice(2), threads: 2, restore: before.saved });
  for (const key of Object.keys(after.samples)) after.samples[key].unshift(...before.samples[key]);
  expect(outcomeOf(after)).toEqual(outcomeOf(whole));
});

test('round-off does not grow in a pond whose mesh has coarsened', async () => {
  const { statistics } = await simulate({
    mesh: { rectangle: { x: [10, 12], y: [4, 6], cells: [8, 8] } },
    bed: '0.6*sin(2.3*x)*cos(3.1*y) + 0.2*sin(7*x+5*y) + 5*exp(-2*(x-10)^2)',
    manning: 0.02,
    initial: { level: 0.3 },
    adapt: { levels: 2 },
    time: { end: 300 },
  });
  expect(statistics.maxSpeed).toBeLessThan(1e-10);
});

test('a dry gauge reads the ground at its own point', async () => {
  const run = await simulate({
    mesh: rectangle(200, 200, 1, 1),
    bed: 'max(0, x - 150)',
    adapt: { levels: 2 },
    time: { end: 1 },
    output: { gauges: { plain: [20, 10], slope: [171, 10] } },
  });
  expect(['plain', 'slope'].map((name) => gaugeRows(run, name).at(-1).level)).toEqual([0, 21]);
});

test.each([1, 3, 10])('a reservoir in a V-shaped valley has its exact volume on %i cells across', async (cells) => {
  const dam = series(430, 0, 430, 200);
  const data = folderWith({ 'z.asc': pixels(200, 40, 5, (_, row) => 0.2 * Math.abs(5 * row + 2.5 - 87.5)) });
  const { statistics } = await simulate(
    {
      mesh: rectangle(1000, 200, 3 * cells, cells),
      bed: { raster: 'z.asc' },
      initial: { level: { reservoir: { point: [100, 87], level: 12, dam } } },
      time: { end: 1e-3 },
    },
    { data },
  );
  expect(statistics.volume.initial / ((430 * 12 * 12) / 0.2)).toBeCloseTo(1, 2);
});

test('water poured into one cell stands at the level that its fine ground gives', async () => {
  // A trough with sides of 1 in 4 holds 100 h^2 4 m3 over its length of 100 m.
  const run = await simulate({
    mesh: rectangle(100, 100, 1, 1),
    bed: 'abs(y - 37.5)/4',
    manning: 0.2,
    sources: [{ polygon: box(0, 0, 100, 100), discharge: series(0, 0, 100, 36, 200, 0) }],
    time: { end: 3000 },
    output: { gauges: { g: [50, 37.5] } },
  });
  expect(greatest(gaugeRows(run, 'g').slice(-3), ({ depth }) => Math.abs(depth - 3))).toBeLessThan(0.01);
});
