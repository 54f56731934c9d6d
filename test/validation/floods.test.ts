import { describe, expect, test } from 'vitest';
import { timeToError } from '../../bench/curves/interpolate.ts';
import { canyonReference, canyonSquares, RESERVOIR_VOLUME } from '../../bench/floods/canyon.ts';
import { arrivalError, mapError, peakDepths, peakLevels } from '../../bench/floods/errors.ts';
import { floodOf, readFlood } from '../../bench/floods/flood.ts';
import { lateRise } from '../../bench/floods/valley.ts';
import { simulate } from '../../bench/support/index.ts';
import { openResults, run } from '../../src/index.ts';
import { dataPath, hasData } from '../helpers/requirements.ts';
import { scratch } from '../helpers/runs.ts';

/** A square of 6 m, cut along its diagonal. The lower triangle's centroid is (4, 2). */
const square = (maxLevel, surface?) => ({
  points: Float64Array.of(0, 0, 6, 0, 6, 6, 0, 6),
  triangles: Int32Array.of(0, 1, 2, 0, 2, 3),
  bed: [4, 2],
  maxLevel,
  surface,
});
const ground = (x) => x;
/** Centred on (1, 0.5), (3, 0.5), (5, 0.5) and, outside the square, (7, 0.5). */
const pixels = { grid: { columns: 4, rows: 1, transform: [0, 2, 0, 0, 0, 1] as const }, ground };

test("a point's level follows its cell's slope and its share of the ground", () => {
  const level = peakLevels(square([5, NaN], [0.1, 0.2, 0.5, 0, 0, 0]), ground);
  expect(level(5, 1)).toBeCloseTo(5 + 0.1 - 0.2 + 0.5, 12);
  expect([level(1, 5), level(7, 1)]).toEqual([NaN, NaN]);
  for (const flat of [undefined, []]) expect(peakLevels(square([5, NaN], flat), ground)(5, 1)).toBe(5);
});

test('the map error covers the pixels that either flood wets, and no others', () => {
  const depths = peakDepths(square([4, NaN]), pixels);
  expect([...depths]).toEqual([3, 1, 0, 0]);
  expect(mapError(depths, Float32Array.of(2, 0, 4, 0.05))).toBe(2);
});

test('a flood that never arrives counts as arriving at the end', () => {
  const gauge = (name, depth) => ({ name, times: [0, 10, 20, 40], depth, level: depth });
  const gauges = [gauge('early', [0, 0.4, 0.6, 1]), gauge('dry', [0, 0, 0, 0])];
  expect(arrivalError(gauges, new Map(Object.entries({ early: 25, dry: 10 })), 0.5)).toBeCloseTo((0.2 + 3) / 2, 12);
});

test('a late rise counts only above both the wave and the pond', () => {
  const flood = (level, pond) => ({ maps: square([level, NaN]), gauges: [{ name: 'P5', level: [pond] }] });
  expect(lateRise(flood(4, 0), flood(4, 0), pixels)).toBe(0);
  expect(lateRise(flood(6, 0), flood(4, 0), pixels)).toBe(2);
  expect(lateRise(flood(6, 5.5), flood(4, 0), pixels)).toBe(0.5);
});

test('the time to an error lies on a power law through the best runs', () => {
  const runs = [1, 8, 64].map((seconds) => ({ seconds, error: 4 / Math.cbrt(seconds) }));
  runs.push({ seconds: 20, error: 3 });
  expect(timeToError(runs, 4 / 3)).toEqual({ seconds: expect.closeTo(27), isExtrapolated: false });
  expect(timeToError(runs, 0.5)).toEqual({ seconds: expect.closeTo(512), isExtrapolated: true });
  expect(timeToError(runs, 9).seconds).toBe(1);
});

describe.skipIf(!hasData('canyon'))('the canyon', () => {
  const data = dataPath('canyon');

  test("a peer's squares hold the reservoir", async () => {
    const { bed, level } = canyonSquares(15, (await canyonReference(data)).ground);
    const volume = 15 ** 2 * level.reduce((sum, each, at) => sum + each - bed[at], 0);
    expect(Math.abs(volume / RESERVOIR_VOLUME - 1)).toBeLessThan(0.01);
  });

  test('a results folder gives the peak depths of the same run in memory', async () => {
    const options = { data, set: ['adapt.levels=0', 'time.end=60'], threads: 1 };
    const { directory } = await run('canyon', { ...options, out: scratch() });
    const reference = await canyonReference(data);
    const floods = [await readFlood(await openResults(directory)), floodOf(await simulate('canyon', options))];
    const [written, inMemory] = floods.map(({ maps }) => peakDepths(maps, reference));
    expect(mapError(written, inMemory)).toBeLessThan(0.01);
  });
});
