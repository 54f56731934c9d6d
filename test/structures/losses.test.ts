import { expect, test } from 'vitest';
import { box, evenly, greatest, rectangle, simulate, sweptWindow, volumeOf } from '../solver/simulate.ts';
import { validate } from '../solver/validate.ts';
import { relativeError } from './helpers.ts';

const PLOT = { mesh: rectangle(400, 400, 2, 2) };
const lostDepth = ({ statistics }) => statistics.volume.out / 160_000;
const SOIL = { conductivity: 10, suction: 110, deficit: 0.3 };

test.each([0, 3])("a pond soaks away along Green and Ampt's curve, with %i levels that come and go", async (levels) => {
  const scaled = sweptWindow(levels, 4, 7200).map((region) => ({
    ...region,
    polygon: region.polygon.map(([x, y]) => [400 * x, 400 * y]),
  }));
  const adapt = { levels, regions: levels > 0 ? scaled : [] };
  const run = await simulate(
    { ...PLOT, initial: { depth: 0.2 }, infiltration: SOIL, adapt, time: { end: 7200 } },
    { stops: evenly(7200, 6) },
  );
  validate(run);
  expect(run.statistics.cells.max > 100).toBe(levels > 0);
  // With h = h0 - F, dF/dt = K (a + M / F), where a = 1 - deficit and M = (suction + h0) deficit.
  const [a, M, K] = [0.7, 0.31 * 0.3, 0.01 / 3600];
  for (const frame of run.frames.slice(1)) {
    const F = lostDepth(frame);
    expect(relativeError((F / a - (M / a ** 2) * Math.log(1 + (a * F) / M)) / K, frame.time)).toBeLessThan(0.01);
  }
});

test("rain ponds when Green and Ampt's capacity has fallen to its rate", async () => {
  const ponding = (3600 * (110 * 0.3 * 10)) / (40 * (40 - 10));
  const run = await simulate(
    { ...PLOT, rain: 40, infiltration: SOIL, time: { end: 2 * ponding } },
    { stops: evenly(2 * ponding, 40) },
  );
  const first = run.frames.find(({ cells }) => volumeOf(cells) > 1e-6);
  expect(relativeError(first.time, ponding)).toBeLessThan(0.11);
});

test('the initial loss comes first, and the continuing loss is a field', async () => {
  const infiltration = { initial: 10, rate: [2, { polygon: box(200, -1, 401, 401), value: 6 }] };
  const run = await simulate({ ...PLOT, initial: { depth: 0.1 }, infiltration, time: { end: 3600 } });
  validate(run);
  expect(lostDepth(run)).toBeCloseTo(0.014, 8);
});

test('the ground takes no more than there is', async () => {
  const run = await simulate(
    { ...PLOT, bed: '0.001*x', initial: { level: 0.1 }, infiltration: { rate: 3600 }, time: { end: 600 } },
    { stops: evenly(600, 20) },
  );
  validate(run);
  expect(volumeOf(run.cells)).toBeLessThan(1e-6 * run.statistics.volume.initial);
});

test('the water that is left keeps its speed', async () => {
  const stream = {
    mesh: rectangle(40, 40, 4, 4, { jitter: 0.2 }),
    boundaries: { default: 'periodic' },
    initial: { depth: 0.1, u: 1, v: 0.5 },
  };
  const run = await simulate(
    { ...stream, infiltration: { initial: 20, rate: 2400 }, time: { end: 100 } },
    { stops: evenly(100, 5) },
  );
  expect(run.cells[0].depth).toBeLessThan(0.02);
  for (const { cells } of run.frames)
    expect(greatest(cells, ({ u, v }) => Math.hypot(u - 1, v - 0.5))).toBeLessThan(1e-9);
});

/** Abramowitz and Stegun's 7.1.27, good to 5e-4. */
const erf = (x) =>
  Math.sign(x) *
  (1 - [0.078108, 0.000972, 0.230389, 0.278393, 1].reduce((sum, each) => sum * Math.abs(x) + each) ** -4);

test.each([
  [{}, {}],
  [{ jitter: 0.25 }, {}],
  [{}, { levels: 1, regions: [{ polygon: box(-1, 17, 9, 22), min: 1 }] }],
])('a shear layer spreads as the error function does, %o %o', async (more, adapt) => {
  const run = await simulate({
    mesh: rectangle(4, 40, 4, 40, more),
    boundaries: { left: 'periodic', right: 'periodic' },
    initial: { depth: 1, u: 'y < 20 ? -0.2 : 0.2' },
    viscosity: 2,
    adapt,
    time: { end: 4 },
  });
  validate(run);
  expect(greatest(run.cells, ({ y, u }) => Math.abs(u / 0.2 - erf((y - 20) / Math.sqrt(4 * 2 * 4))))).toBeLessThan(
    0.015,
  );
});

test('depth-scaled viscosity damps a ripple in a stream at the rate alpha u* h k^2', async () => {
  const rippleOf = async (viscosity) => {
    const { cells } = await simulate({
      mesh: rectangle(2, 20, 2, 20),
      boundaries: { default: 'periodic' },
      manning: 0.01,
      initial: { depth: 4, u: `2 + 0.02*sin(${Math.PI / 10}*y)` },
      viscosity,
      time: { end: 20 },
    });
    return cells.reduce((total, { u, y }) => total + u * Math.sin((Math.PI * y) / 10), 0);
  };
  const damping = Math.log((await rippleOf('none')) / (await rippleOf({ model: 'depth-scaled', coefficient: 2 })));
  const viscosity = (2 * Math.sqrt(9.81) * 0.01 * 2 * 4) / 4 ** (1 / 6);
  expect(relativeError(damping, viscosity * (Math.PI / 10) ** 2 * 20)).toBeLessThan(0.03);
});
