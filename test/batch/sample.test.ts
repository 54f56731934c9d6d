import { join } from 'node:path';
import { expect, test } from 'vitest';
import { haltonAxis } from '../../src/batch/halton.ts';
import { sampleOf, variablesOf } from '../../src/batch/sample.ts';
import { openResults, run, sweep } from '../../src/index.ts';
import { readText, scratch, stoppingAt, TINY_CASE } from '../helpers/runs.ts';

const draw = (vary, count, seed = 1) => sampleOf(variablesOf(vary, true), count, seed).map(({ values }) => values);

test('72 points fill a grid of 8 by 9 cells, one to a cell, whatever the seed', () => {
  for (const seed of [0, 1, 2 ** 40]) {
    const [x, y] = [0, 1].map((dimension) => haltonAxis(dimension, seed));
    const cells = Array.from({ length: 72 }, (_, index) => `${Math.floor(8 * x(index))} ${Math.floor(9 * y(index))}`);
    expect(new Set(cells).size).toBe(72);
  }
});

test('twelve keys of 100 members are less correlated than random draws, whose RMS is 0.1', () => {
  const columns = Array.from({ length: 12 }, (_, dimension) => {
    const axis = haltonAxis(dimension, 5);
    return Array.from({ length: 100 }, (_, index) => (axis(index) - 0.5) * Math.sqrt(12));
  });
  const pairs = columns.flatMap((a, i) =>
    columns.slice(0, i).map((b) => a.reduce((sum, v, k) => sum + (v * b[k]) / 100, 0)),
  );
  expect(Math.hypot(...pairs) / Math.sqrt(pairs.length)).toBeLessThan(0.09);
});

test.each([
  ['uniform(-2, 6)', (x) => (x + 2) / 8],
  ['uniform(500000,500001)', (x) => x - 500000],
  ['LogUniform(1e-9,1e3)', (x) => (Math.log10(x) + 9) / 12],
  ['triangular(0,1,4)', (x) => (x < 1 ? x ** 2 / 4 : 1 - (4 - x) ** 2 / 12)],
  ['triangular(10m,10m,1h)', (x) => 1 - ((3600 - x) / 3000) ** 2],
])('%s has one of 64 values in each 64th of its distribution', (law, cumulative) => {
  const shares = draw([`k=${law}`], 64).map(({ k }) => Math.floor(64 * cumulative(Number(k))));
  expect(shares.toSorted((a, b) => a - b)).toEqual([...Array(64).keys()]);
});

test('a sample follows from its seed, not from its size or the order of its keys, and draws evenly from a list', () => {
  const vary = ['a=uniform(0,1)', 'b=x.tif,y.tif,z.tif'];
  const members = draw(vary, 9, 7);
  expect(draw(vary.toReversed(), 30, 7).slice(0, 9)).toEqual(members);
  expect(draw(vary, 9, 8).filter(({ a }, index) => a === members[index].a)).toEqual([]);
  expect(members.filter(({ b }) => b === 'y.tif')).toHaveLength(3);
});

test.each([
  [{ vary: ['manning=uniform(0,1)'] }, 'such as --sample 100'],
  [{ vary: ['manning=0,1'], seed: 1 }, '--seed goes with --sample'],
  [{ vary: ['manning=normal(0,1)'], sample: 2 }, 'give uniform(MIN,MAX)'],
  [{ vary: ['manning=uniform(0,02,0,04)'], sample: 2 }, 'decimal points'],
  [{ vary: ['manning=uniform(2,1)'], sample: 2 }, 'must rise'],
  [{ vary: ['manning=triangular(1,3,2)'], sample: 2 }, 'triangular(MIN,MODE,MAX) must rise'],
  [{ vary: ['manning=loguniform(0,1)'], sample: 2 }, 'above zero'],
  [{ vary: ['initial.depth=uniform(1m,2m)'], sample: 2 }, 'is not a time'],
  [{ vary: ['maning=uniform(0,1)'], sample: 2 }, 'manning'],
  [{ vary: ['manning=uniform(0,1)'], sample: 10_001 }, 'at most 10000'],
])('%j is refused', async (options, message) => {
  await expect(sweep(TINY_CASE, { ...options, out: scratch() })).rejects.toThrow(message);
});

test('an ensemble is recorded, resumed and enlarged, and a member has the bits of the same run alone', async () => {
  const spec = { ...TINY_CASE, adapt: { levels: 1 }, output: { every: 0.1 } };
  const vary = ['manning=loguniform(0.01,0.1)', 'time.end=uniform(0.2s,0.3s)'];
  const options = { out: scratch(), threads: 2, vary, sample: 2, seed: 3 };
  await sweep(spec, { ...options, ...stoppingAt(0.1) });
  const { runs } = await sweep(spec, { ...options, sample: 4 });
  const record = JSON.parse(readText(options.out, 'sweep.json'));
  expect(record.sample).toEqual({ count: 4, seed: 3 });
  expect(record.variables[0]).toEqual({ key: 'manning', distribution: 'loguniform', min: 0.01, max: 0.1 });
  const members = await Promise.all(record.members.map(({ name }) => openResults(join(options.out, name))));
  expect(members.map(({ summary }) => summary.resumes)).toEqual([1, 0, 0, 0]);
  expect(members.map((each) => each.case.manning)).toEqual(record.members.map(({ values }) => values.manning));

  const set = Object.entries(runs[3].values).map(([key, value]) => `${key}=${value}`);
  const alone = await run(spec, { out: scratch(), threads: 1, set });
  expect(members[3].summary).toMatchObject({ stateHash: alone.stateHash, steps: alone.steps });
  await expect(sweep(spec, { ...options, seed: 4 })).rejects.toThrow('holds a different run');
});
