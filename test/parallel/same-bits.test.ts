import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import { writeProject } from '../../bench/soak/project.ts';
import { hasMetis } from '../helpers/requirements.ts';
import { scratch } from '../helpers/runs.ts';
import { box, modelOf, outcomeOf, rectangle, runModel, series, simulate, withSimulation } from '../solver/simulate.ts';
import { validate } from '../solver/validate.ts';

const END = 1;
const withMetis = await hasMetis();

const FLOOD = {
  mesh: rectangle(12, 6, 16, 8, { jitter: 0.2 }),
  bed: '0.03*(12 - x) + 0.8*exp(-(x - 6)^2 - (y - 3)^2) + 0.03*sin(5*x)*sin(4*y)',
  manning: '0.01 + 0.002*x',
  initial: { level: 'x < 3.1 ? 1.2 : 0.1' },
  boundaries: { left: { discharge: series(0, 0, 1, 3) }, right: { rating: series(0, 0, 1, 9) }, top: 'open' },
  sources: [
    { polygon: box(7.2, 1.1, 9.9, 4.4), discharge: series(0.5, 0, 1, 0.4) },
    { polygon: box(1, 1, 2, 2), discharge: -0.3 },
  ],
  time: { end: END },
  output: { gauges: { hill: [5.3, 3.1], side: [4, 0.5] }, sections: { dam: series(4, -1, 4.5, 7) }, gaugeEvery: 0.02 },
};

describe.each([
  ['an adaptive flood', { levels: 2, tolerance: 0.1, shorelineSplit: true, maxCells: 1200 }],
  ['a flood at the default refinement', { levels: 2 }],
  ['a flood on a fixed mesh', { levels: 0 }],
])('%s', (_, adapt) => {
  let model;
  let straight;

  beforeAll(async () => {
    model = await modelOf({ ...FLOOD, adapt });
    straight = await runModel(model);
    validate(straight);
  });

  for (const partitioner of ['hilbert', 'metis']) {
    const isSkipped = partitioner === 'metis' && !withMetis;
    test.skipIf(isSkipped).each([2, 3, 7])(`is the same on %i threads with ${partitioner}`, async (threads) => {
      const run = await runModel(model, { threads, crew: threads, partitioner });
      const { byThread, repartitions } = run.statistics.work;
      expect(byThread.filter((work) => work > 0).length).toBe(threads);
      expect(repartitions).toBeGreaterThan(0);
      expect(outcomeOf(run)).toEqual(outcomeOf(straight));
    });
  }

  test.each([
    { patchCells: 7 },
    { patchCells: 5000 },
    { arenaBytes: 2 ** 18, patchCells: 90, threads: 2 },
    { parts: 16 },
    { threads: 2, crew: 1 },
    { threads: 5, crew: 3 },
  ])('is the same with %o', async (options) => {
    expect(outcomeOf(await runModel(model, options))).toEqual(outcomeOf(straight));
  });

  test('is the same when interrupted, saved and restored, wherever that falls', async () => {
    const samples = { times: [], gauges: [], sections: [] };
    let restore;
    let pauses = 0;
    // The wait grows until a macro step fits in it, so the run pauses often on any machine.
    for (let wait = 2; (restore?.time ?? 0) < END; wait *= 1.3) {
      restore = await withSimulation(model, { threads: 1 + (pauses % 3), crew: 2, restore }, async (simulation) => {
        const began = simulation.statistics().time;
        for (let time = began; time === began; wait *= 1.1) {
          const [advance] = await Promise.all([
            simulation.advance(END),
            sleep(wait).then(() => simulation.interrupt()),
          ]);
          for (const key of Object.keys(samples)) samples[key].push(...advance.samples[key]);
          time = advance.time;
        }
        return simulation.save();
      });
      pauses++;
    }
    expect(pauses).toBeGreaterThan(1);
    expect({ ...outcomeOf(await runModel(model, { restore })), samples }).toEqual(outcomeOf(straight));
  });
});

test('an interruption gives up the unfinished macro step', async () => {
  await withSimulation(await modelOf(FLOOD), { threads: 2 }, async (simulation) => {
    const before = await simulation.stateHash();
    const advancing = simulation.advance(END);
    simulation.interrupt();
    expect((await advancing).time).toBe(0);
    expect(await simulation.stateHash()).toBe(before);
    expect((await simulation.advance(END)).time).toBeGreaterThan(0);
  });
});

test('the oscillating bowl has one hash on 1, 2, 3 and 7 threads', async () => {
  const set = ['mesh.rectangle.cells=[12, 12]', 'adapt.levels=1', 'time.end=2'];
  const hashes = new Set();
  for (const threads of [1, 2, 3, 7]) hashes.add((await simulate('thacker', { set, threads })).hash);
  expect(hashes.size).toBe(1);
});

// Ahead of its front lie films too thin to raise the level over a bed that is 0 at the corners but shifted.
test('a dam break onto a nearly flat raster is the same in one patch and in many', async () => {
  const model = await modelOf(writeProject(scratch()));
  const [whole, cutUp] = await Promise.all(
    [2000, 20].map((patchCells) => runModel(model, { patchCells, stops: [0.75, 1.5] })),
  );
  expect(outcomeOf(cutUp)).toEqual(outcomeOf(whole));
});
