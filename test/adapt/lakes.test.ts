import { expect, test } from 'vitest';
import { box, evenly, greatest, rectangle, simulate, sweptWindow, topSpeed } from '../solver/simulate.ts';
import { validate } from '../solver/validate.ts';

const LEVEL = 0.8;
const END = 1.8;
const SWEEP = 0.5;

/** A window of fine cells crosses a rough bed, an island and two open sides, and then goes. */
async function sweptLake(adapt, steps = 'local') {
  const run = await simulate(
    {
      mesh: rectangle(1, 1, 8, 8, { jitter: 0.2 }),
      bed: '1.3*exp(-20*((x - 0.5)^2 + (y - 0.5)^2)) + 0.1*sin(40*x)*cos(33*y)',
      initial: { level: LEVEL },
      boundaries: { left: 'open', top: 'open' },
      time: { end: SWEEP, steps },
      adapt: { levels: 2, regions: sweptWindow(2, 4, SWEEP), ...adapt },
    },
    { threads: 2, stops: evenly(SWEEP, 12) },
  );
  validate(run);
  for (const { cells } of run.frames) {
    expect(topSpeed(cells)).toBeLessThan(1e-10);
    const wet = cells.filter(({ depth }) => depth > 1e-9);
    expect(greatest(wet, ({ level }) => Math.abs(level - LEVEL))).toBeLessThan(1e-11);
  }
  return run;
}

function expectRiseAndFall(counts) {
  expect(greatest(counts)).toBeGreaterThan(1.1 * Math.max(counts[0], counts.at(-1)));
}

const isOnShore = ({ depth, bed }) => depth > 1e-9 && depth > LEVEL - bed + 1e-9;

test.each(['local', 'by-size', 'global'])('a lake on a resampled bed stays still, with %s steps', async (steps) => {
  const { frames } = await sweptLake({}, steps);
  // The first mesh also has the cells that the trial on the base mesh asked for.
  expectRiseAndFall(frames.slice(1).map(({ cells }) => cells.length));
  const shoreLevels = frames.map(({ cells }) => cells.filter(isOnShore).map(({ refinement }) => refinement));
  expect([greatest(shoreLevels[0]), greatest(shoreLevels.flat())]).toEqual([0, 2]);
  expect(shoreLevels.at(-1)).toContain(0);
});

test("a lake on the base mesh's own bed stays still while its shore cells split and merge", async () => {
  const { frames } = await sweptLake({ terrainLevels: 0 });
  const shores = frames.map(({ cells }) => cells.filter(isOnShore));
  expectRiseAndFall(shores.map(({ length }) => length));
  const finest = shores.map((cells) => greatest(cells, ({ refinement }) => refinement));
  expect([finest[0], greatest(finest), finest.at(-1)]).toEqual([0, 2, 0]);
});

test.each([0, 1])('a lake stays still when split along its shoreline, with terrainLevels %i', async (terrainLevels) => {
  const { statistics } = await sweptLake({ shorelineSplit: true, terrainLevels });
  expect(statistics.shorelineSplits).toBeGreaterThan(10);
});

test('a perturbation of 1e-14 stays at round-off size while the mesh adapts to it', async () => {
  const run = await simulate(
    {
      gravity: 1,
      mesh: rectangle(2, 1, 25, 25),
      bed: '0.8*exp(-5*(x - 0.9)^2 - 50*(y - 0.5)^2)',
      initial: { level: 'x > 0.05 && x < 0.15 ? 1 + 1e-14 : 1' },
      boundaries: { left: 'open', right: 'open', bottom: 'periodic', top: 'periodic' },
      time: { end: END },
      adapt: { levels: 2, tolerance: 0.1, floor: 0 },
    },
    { stops: evenly(END, 6) },
  );
  expect(new Set(run.frames.map(({ cells }) => cells.length)).size).toBeGreaterThan(1);
  for (const { cells } of run.frames) expect(greatest(cells, ({ level }) => Math.abs(level - 1))).toBeLessThan(3e-14);
});

test('a trench one fine cell wide keeps its water through 100 refinements and coarsenings', async () => {
  const regions = Array.from({ length: 100 }, (_, i) => ({
    polygon: box(0, 0, 4, 4),
    min: 2,
    from: 8 * i + 0.1,
    until: 8 * i + 4.1,
  }));
  const run = await simulate(
    {
      mesh: rectangle(4, 1, 4, 1),
      bed: 'abs(x - 2.25) < 0.1 ? 0 : 5',
      initial: { level: 0.2 },
      time: { end: 800 },
      adapt: { levels: 2, regions },
    },
    { stops: evenly(800, 200) },
  );
  validate(run);
  const sizes = run.frames.map(({ cells }) => cells.length);
  expect(run.statistics.volume.initial).toBeGreaterThan(0);
  expect(sizes.filter((size, i) => size === 8 * 16 && sizes[i + 1] < size).length).toBe(100);
  expect(run.statistics.maxSpeed).toBeLessThan(1e-10);
});
