import { describe, expect, test } from 'vitest';
import { divide } from '../../src/maps/nodes.ts';
import { createMapStore } from '../../src/maps/store.ts';
import { arrayBytes } from '../../src/support/garbage.ts';
import {
  box,
  GRAVITY,
  gaugeRows,
  mapCells,
  modelOf,
  rectangle,
  runModel,
  simulate,
  withSimulation,
} from '../solver/simulate.ts';

const nearest = (cells, x, y) =>
  cells.reduce((a, b) => (Math.hypot(a.x - x, a.y - y) < Math.hypot(b.x - x, b.y - y) ? a : b));

test.each([0, 2])("on still water, arrival is that of Stoker's bore, with %i levels", async (levels) => {
  const cells = mapCells(
    await simulate({
      mesh: rectangle(20, 1, 160 >> levels, 8 >> levels),
      initial: { depth: 'x < 8 ? 1 : 0.5' },
      time: { end: 2 },
      adapt: { levels },
    }),
  );
  // The depth behind the bore solves Stoker's condition for depths of 1 and 0.5.
  const behind = 0.72692;
  const speed = Math.sqrt((GRAVITY * behind * (behind + 0.5)) / (2 * 0.5));
  const errors = cells.filter(({ x }) => x > 9 && x < 13).map(({ x, arrivalTime }) => arrivalTime - (x - 8) / speed);
  // The bore crosses a cell in 0.04 s. Its foot runs a cell or two ahead, and is timed within a macro step.
  expect(Math.abs(errors.reduce((a, b) => a + b) / errors.length)).toBeLessThan(0.08);
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.16);
  const unrisen = cells.filter(({ x }) => x < 7 || x > 15);
  expect(new Set(unrisen.map(({ arrivalTime }) => arrivalTime))).toEqual(new Set([0]));
});

describe('a flood down a steady, sloping river whose cells are split and joined before it comes', () => {
  const [slope, manning, depth] = [0.01, 0.03, 0.5];
  const u = (depth ** (2 / 3) * Math.sqrt(slope)) / manning;
  const flow = 40 * depth * u;
  const regions = [
    { polygon: box(300, -1, 800, 41), min: 2, until: 10 },
    { polygon: box(300, -1, 800, 41), min: 2, from: 40, until: 50 },
  ];
  const river = {
    mesh: rectangle(800, 40, 20, 1),
    bed: `10 - ${slope} * x`,
    manning,
    initial: { depth, u },
    boundaries: {
      left: {
        discharge: [
          [0, flow],
          [60, flow],
          [70, 3 * flow],
        ],
      },
      right: { normalDepth: slope },
    },
    time: { end: 220 },
    adapt: { levels: 2, regions },
    output: { gauges: { below: [410, 22] }, gaugeEvery: 0.5 },
  };

  test('arrives when the gauge has risen, and not where it has yet to come', async () => {
    const run = await simulate(river);
    const rise = gaugeRows(run, 'below').find((row) => row.depth > depth + 0.05).time;
    const cells = mapCells(run);
    expect(rise).toBeGreaterThan(100);
    expect(Math.abs(nearest(cells, 410, 22).arrivalTime - rise)).toBeLessThan(6);
    expect(nearest(cells, 780, 22).arrivalTime).toBe(0);
  });

  test('has the same bits on other threads, and after a resume', async () => {
    const model = await modelOf(river);
    const restore = await withSimulation(model, { threads: 2, patchCells: 16 }, async (simulation) => {
      while (simulation.statistics().time < 45) await simulation.advance(45);
      return simulation.save();
    });
    const [straight, resumed] = [
      await runModel(model, { stops: [45, 220] }),
      await runModel(model, { restore, threads: 2 }),
    ];
    expect(resumed.maps).toEqual(straight.maps);
  });
});

test('the store takes memory as nodes are split', async () => {
  const model = await modelOf({
    mesh: rectangle(20, 20, 20, 20),
    bed: 'sin(x) * sin(y)',
    initial: { level: 0 },
    time: { end: 1 },
    adapt: { levels: 8 },
  });
  const store = createMapStore(model, 0.05);
  expect(arrayBytes(store)).toBeLessThan(800 * 200);
  const children = Array.from({ length: 800 }, (_, root) => divide(store, root));
  expect([new Set(children).size, divide(store, 7)]).toEqual([800, children[7]]);
  expect(store.durations.length).toBeGreaterThanOrEqual(5 * 800);
  expect(arrayBytes(store)).toBeLessThan(10 * 800 * 200);
});
