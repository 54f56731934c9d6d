import { expect, test } from 'vitest';
import { dice, randomFlood, randomLake } from '../solver/random-case.ts';
import { evenly, modelOf, outcomeOf, runModel, series, simulate, topSpeed } from '../solver/simulate.ts';
import { line } from './helpers.ts';

/** FRESHET_SEEDS=100-300 searches further. */
const [first, last] = (process.env.FRESHET_SEEDS ?? '1-3').split('-').map(Number);
const seeds = Array.from({ length: (last ?? first) - first + 1 }, (_, i) => first + i);
/** In this one the ground dries cells beside a sleeping patch. */
const DRYING_SEED = 20;

function someBreach({ between, pick }, end) {
  return {
    bottom: between(0.9, 1.2),
    width: between(0.2, 3),
    sideSlope: pick(0, 1),
    start: pick(0, 0.1 * end, { level: between(0.3, 1.4) }),
    duration: pick(0, end, end),
    mode: pick('overtopping', 'piping'),
    growth: pick('linear', 'sine'),
  };
}

function withStructures(base, seed, isStill) {
  const random = dice(seed + 1000);
  const { between, pick, chance } = random;
  const { end } = base.time;
  const middle = [between(4, 6), 5];
  const dam = { line: [[between(3, 7), -0.5], middle, [between(3, 7), 10.5]], crest: between(1.3, 2) };
  const levee = { line: line(-1, between(1, 4), between(5, 11), between(6, 9)), crest: { above: between(0, 0.5) } };
  const size = pick({ diameter: between(0.2, 1) }, { width: between(0.2, 1), height: 0.5 });
  const culvert = {
    from: [between(0.2, 1), between(1, 9)],
    to: [between(9, 9.8), between(1, 9)],
    flap: chance(0.3),
    ...size,
  };
  const pool = {
    storage: series(-2, 0, 4, between(5, 500)),
    level: 1.8,
    crest: 2,
    inflow: between(0, 3),
    breach: someBreach(random, end),
  };
  const cells = base.mesh.rectangle.cells.map((count) => Math.max(count, 3));
  return {
    ...base,
    mesh: { rectangle: { ...base.mesh.rectangle, cells } },
    walls: { dam: { ...dam, breach: { at: middle, ...someBreach(random, end) } }, levee },
    ...(chance(0.7) && { culverts: { culvert } }),
    viscosity: pick(0, 0, 0.05),
    ...(!isStill && chance(0.6) && { boundaries: { ...base.boundaries, left: { pool } } }),
    ...(!isStill && chance(0.4) && { infiltration: { initial: 'x', conductivity: 3000, suction: 100, deficit: 0.3 } }),
  };
}

test.each([...new Set([...seeds, DRYING_SEED])])(
  'random flood %i with structures keeps its volume, and its bits on a resume in mid-breach',
  async (seed) => {
    const model = await modelOf(withStructures(randomFlood(seed), seed, false));
    const stops = evenly(model.time.end, 4);
    const whole = await runModel(model, { stops });
    for (const { cells, statistics } of whole.frames) {
      expect(cells.find(({ depth, speed }) => !(depth >= 0 && speed < 20))).toBeUndefined();
      expect(Math.abs(statistics.volume.error)).toBeLessThan(1e-12);
    }
    const { whole: between } = dice(seed);
    const pause = between(1, 3);
    const before = await runModel(model, { stops: stops.slice(0, pause), patchCells: between(8, 60) });
    const after = await runModel(model, {
      stops: stops.slice(pause),
      threads: between(2, 3),
      patchCells: between(8, 60),
      crew: between(1, 3),
      restore: before.saved,
    });
    for (const key of Object.keys(after.samples)) after.samples[key].unshift(...before.samples[key]);
    expect(outcomeOf(after)).toEqual(outcomeOf(whole));
  },
);

test.each(seeds)('random lake %i with structures stays still', async (seed) => {
  const lake = withStructures(randomLake(seed), seed, true);
  const run = await simulate(lake, { stops: evenly(lake.time.end, 4) });
  for (const { cells, time } of run.frames) expect(topSpeed(cells), `at t = ${time}`).toBeLessThan(1e-10);
});
