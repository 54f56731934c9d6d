import { expect, test } from 'vitest';
import { greatest, rectangle, series, simulate, structureRows, volumeOf } from '../solver/simulate.ts';
import { flutter, lastRow, relativeError } from './helpers.ts';

/** A pool of a square kilometre, 10 m deep, above a chute. */
function chute(pool, end, more = {}) {
  return simulate({
    mesh: rectangle(200, 100, 4, 2),
    bed: '90 - 0.05*x',
    manning: 0.02,
    boundaries: {
      left: { pool: { storage: series(100, 0, 120, 2e7), level: 110, crest: 112, ...pool } },
      right: { level: 0 },
    },
    time: { end },
    output: { gaugeEvery: 10 },
    ...more,
  });
}

const RATING = Array.from({ length: 201 }, (_, i) => [100 + i / 20, 34 * (i / 20) ** 1.5]);

// H = (H0^-0.5 + c integral(b) / 2A)^-2
test.each([
  ['a breach that is whole at once', { breach: { bottom: 100, width: 20, duration: 0 } }, 3600, 7.0199, 632.38],
  ['a spillway', { spillway: RATING }, 3600, 7.0199, 632.38],
  ['a breach that widens', { breach: { bottom: 100, width: 20, duration: 1800, deepening: 0 } }, 1800, 9.0983, 933.08],
])('a pool drains through %s as the exact solution does', async (_, pool, end, head, discharge) => {
  const run = await chute(pool, end);
  expect(relativeError(lastRow(run, 'left').upstream - 100, head)).toBeLessThan(0.005);
  expect(relativeError(lastRow(run, 'left').discharge, discharge)).toBeLessThan(0.005);
  const { volume } = run.statistics;
  expect(volume.initial).toBe(1e7);
  expect(relativeError(volume.final - volumeOf(run.cells), 1e6 * head)).toBeLessThan(0.005);
  expect(Math.abs(volume.error)).toBeLessThan(1e-13);
});

test('inflow fills a pool over a dry valley until its level starts the breach', async () => {
  const breach = { bottom: 105, width: 20, duration: 600, start: { level: 111 } };
  const run = await chute({ inflow: 100, breach }, 10_700);
  expect(Math.abs(run.statistics.breachTime - 10_000)).toBeLessThan(60);
  expect(lastRow(run, 'left')).toMatchObject({ floor: 105, width: 20 });
  expect(run.statistics.volume.in).toBeCloseTo(1.07e6, 6);
  expect(Math.abs(run.statistics.volume.error)).toBeLessThan(1e-13);
});

test('a pool overflows its crest by the weir law, and warns when it outgrows its table', async () => {
  const run = await chute({ storage: series(100, 0, 112.5, 1.25e5), inflow: 170, level: 112 }, 600);
  expect(lastRow(run, 'left').upstream).toBeCloseTo(113, 3);
  expect(run.warnings).toEqual([expect.stringMatching(/"left" has outgrown its storage table. Above 112.5/)]);
});

test('a tiny pool behind a huge breach gives what it has, and no more', async () => {
  const run = await chute({ storage: series(100, 0, 120, 200), breach: { bottom: 95, width: 100, duration: 0 } }, 60);
  expect(volumeOf(run.cells) + run.statistics.volume.out).toBeCloseTo(100, 9);
  expect(lastRow(run, 'left')).toMatchObject({ discharge: expect.closeTo(0, 9), upstream: expect.closeTo(100, 9) });
});

const BASIN = { mesh: rectangle(100, 40, 5, 2), manning: 0.05, output: { gaugeEvery: 1 } };
const drowned = (level, more = {}) => ({
  pool: { storage: series(0, 0, 10, 40_000), level, crest: 6, breach: { bottom: 0, width: 5, duration: 0 }, ...more },
});

test.each([
  [4, 2],
  [2, 4],
])('a pool at %i and a basin at %i come to rest at one level', async (pool, level) => {
  const run = await simulate({
    ...BASIN,
    initial: { level },
    boundaries: { left: drowned(pool) },
    time: { end: 2500 },
  });
  const rows = structureRows(run, 'left').slice(-100);
  expect(greatest(rows, ({ upstream }) => Math.abs(upstream - 3))).toBeLessThan(2e-3);
  expect(greatest(rows, ({ discharge }) => Math.abs(discharge))).toBeLessThan(0.1);
  expect(Math.abs(run.statistics.volume.error)).toBeLessThan(1e-13);
});

test("a steady river through a drowned breach loses the breach's velocity head", async () => {
  const boundaries = { left: drowned(3.2, { inflow: 30 }), right: { level: 3 } };
  const run = await simulate({ ...BASIN, initial: { level: 3 }, boundaries, time: { end: 1500 } });
  const { upstream, downstream } = lastRow(run, 'left');
  expect(flutter(run, 'left', 1200)).toBeLessThan(0.01);
  expect(Math.abs(downstream - 3)).toBeLessThan(0.05);
  expect(relativeError(upstream - downstream, (30 / (5 * downstream)) ** 2 / 19.62)).toBeLessThan(0.02);
});
