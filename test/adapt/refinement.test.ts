import { describe, expect, test } from 'vitest';
import { stoker } from '../../bench/validate/exact.ts';
import { box, evenly, GRAVITY, greatest, meanDepthError, rectangle, simulate, sum } from '../solver/simulate.ts';
import { validate } from '../solver/validate.ts';

const END = 0.6;
/** Where Stoker's bore is at the end. */
const BORE = 5 + 3.105 * END;

function damBreak(adapt, options = {}) {
  const source = { mesh: rectangle(10, 1, 30, 3), initial: { depth: 'x < 5 ? 1 : 0.1' }, time: { end: END }, adapt };
  return simulate(source, { stops: evenly(END, 6), ...options });
}

const finest = (cells) => greatest(cells, ({ refinement }) => refinement);
const between = (cells, left, right) => cells.filter(({ x }) => x > left && x < right);
const levelsOf = (cells) => [...new Set(cells.map(({ refinement }) => refinement))];

test.each(['wlr', 'wlr-paper', 'gradient'])(
  'the %s indicator follows a bore and spares calm water',
  async (indicator) => {
    const [fixed, adaptive] = [await damBreak({ levels: 0 }), await damBreak({ levels: 2, indicator })];
    validate(adaptive);
    expect(finest(between(adaptive.cells, BORE - 0.1, BORE + 0.1))).toBe(2);
    expect(finest(between(adaptive.cells, 9, 10))).toBe(0);
    expect(meanDepthError(adaptive.cells, stoker(END))).toBeLessThan(0.5 * meanDepthError(fixed.cells, stoker(END)));
  },
);

test('a larger error earns several levels in one remesh', async () => {
  const held = [{ polygon: box(0, 0, 10, 1), max: 0, until: 0.2 }];
  const { frames } = await damBreak({ levels: 3, regions: held }, { stops: evenly(0.4, 40) });
  const first = frames.findIndex(({ cells }) => finest(cells) > 0);
  expect(frames[first].statistics.remeshes - frames[first - 1].statistics.remeshes).toBe(1);
  expect(finest(frames[first].cells)).toBe(3);
});

test('regions hold their least and greatest levels, for their time', async () => {
  const regions = [
    { polygon: box(0, 0, 1, 1), min: 2 },
    { polygon: box(9, 0, 10, 1), min: 1, from: 0.1, until: 0.35 },
    { polygon: box(4, 0, 8, 1), max: 1 },
  ];
  const run = await damBreak({ levels: 2, regions });
  validate(run);
  for (const { cells } of run.frames) {
    expect(levelsOf(between(cells, 0, 1))).toEqual([2]);
    expect(finest(between(cells, 4, 8))).toBe(1);
  }
  expect([0, 3, 6].map((frame) => levelsOf(between(run.frames[frame].cells, 9, 10)))).toEqual([[0], [1], [0]]);
});

test('uniform flow through open sides is not refined', async () => {
  const { statistics } = await simulate({
    mesh: rectangle(10, 5, 10, 5, { jitter: 0.2 }),
    initial: { depth: 1, u: 1, v: 0.5 },
    boundaries: { default: 'open' },
    time: { end: 2 },
    adapt: { levels: 2 },
  });
  expect(statistics.cells.max).toBe(2 * 10 * 5);
});

test('eight levels round a point carry a wave', async () => {
  const adapt = {
    levels: 8,
    regions: [
      { polygon: box(0, 0, 4, 4), max: 1 },
      { polygon: { centre: [2.3, 1.6], radius: 0.002 }, min: 8, until: 0.3 },
    ],
  };
  const run = await simulate(
    {
      mesh: rectangle(4, 4, 4, 4),
      bed: '0.1*sin(3*x)',
      initial: { level: 'x < 2 ? 1 : 0.5' },
      time: { end: 4 },
      adapt,
    },
    { threads: 2, stops: [0.2, ...evenly(4, 10)] },
  );
  validate(run);
  expect([finest(run.frames[1].cells), finest(run.cells)]).toEqual([8, 1]);
  expect(run.statistics.maxSpeed).toBeLessThan(Math.sqrt(GRAVITY));
});

test('refinement follows a wave through periodic sides as through the middle', async () => {
  const hump = (centre) => ({
    mesh: rectangle(8, 8, 12, 12),
    initial: { depth: `1 + 0.3*exp(-8*(2 - cos(pi*(x - ${centre})/4) - cos(pi*(y - ${centre})/4)))`, u: 0.5 },
    boundaries: { left: 'periodic', right: 'periodic', bottom: 'periodic', top: 'periodic' },
    time: { end: 0.5 },
    adapt: { levels: 2, tolerance: 0.1 },
  });
  const [middle, corner] = [await simulate(hump(4)), await simulate(hump(0), { threads: 2 })];
  validate(corner);
  const momentum = (cells) => sum(cells, ({ area, depth, u }) => area * depth * u);
  const energy = (cells) => sum(cells, ({ area, depth, v }) => area * depth * v * v);
  expect(finest(corner.cells)).toBe(2);
  expect(momentum(corner.cells) / momentum(corner.frames[0].cells)).toBeCloseTo(1, 4);
  expect(energy(corner.cells) / energy(middle.cells)).toBeCloseTo(1, 3);
  expect(corner.cells.length / middle.cells.length).toBeCloseTo(1, 1);
});

test('a wave running up a beach is split along its shoreline, and keeps its volume', async () => {
  const run = await simulate(
    {
      mesh: rectangle(10, 4, 15, 6, { jitter: 0.2 }),
      bed: '0.2*x + 0.1*sin(y)',
      initial: { level: 'x < 2 ? 1.4 : 1' },
      time: { end: 3 },
      adapt: { levels: 2, shorelineSplit: true, regions: [{ polygon: { centre: [5, 2], radius: 2 }, min: 2 }] },
    },
    { threads: 2, stops: evenly(3, 10) },
  );
  validate(run);
  expect(run.statistics.shorelineSplits).toBeGreaterThan(10);
});

describe('adapt.maxCells', () => {
  const twoDams = (adapt) => ({
    mesh: rectangle(20, 1, 60, 3),
    initial: { depth: 'x < 5 ? 2 : x < 15 ? 1 : 0.9' },
    time: { end: 0.3 },
    adapt: { levels: 2, ...adapt },
  });

  test.each([false, true])(
    'is kept, warns once, and goes to the worst errors (shore split %s)',
    async (shorelineSplit) => {
      const free = await simulate(twoDams({ shorelineSplit }));
      expect(free.warnings).toEqual([]);
      expect(finest(between(free.cells, 13, 17))).toBe(2);

      const maxCells = Math.round(free.statistics.cells.max / 2);
      const capped = await simulate(twoDams({ shorelineSplit, maxCells }), { threads: 2, stops: evenly(0.3, 3) });
      validate(capped);
      expect(capped.statistics.cells.max).toBeLessThanOrEqual(maxCells);
      expect(capped.warnings).toEqual([expect.stringContaining('adapt.maxCells')]);
      expect(finest(between(capped.cells, 3, 7))).toBe(2);
      expect(finest(between(capped.cells, 13, 17))).toBeLessThan(2);
    },
  );

  test('outranks a region that asks for more', async () => {
    const run = await simulate(twoDams({ maxCells: 1500, regions: [{ polygon: box(0, 0, 20, 1), min: 2 }] }));
    validate(run);
    expect(run.statistics.cells.max).toBeLessThanOrEqual(1500);
    expect(run.warnings).toEqual([expect.stringContaining('adapt.maxCells')]);
  });
});

describe('the buffer', () => {
  test('lies ahead of a bore and not behind it', async () => {
    const source = { mesh: rectangle(10, 0.4, 100, 4), initial: { depth: 'x < 5 ? 1.1 : 1' }, time: { end: END } };
    const { cells, saved } = await simulate({ ...source, adapt: { levels: 2, tolerance: 0.6 } });
    const { remeshedAt, bufferedFor } = saved.scalars;
    const boreSpeed = 3.248;
    const bore = 5 + boreSpeed * remeshedAt;
    const finest = cells.filter(({ x, refinement }) => refinement === 2 && x > 6);
    const ahead = greatest(finest, ({ x }) => x - bore);
    const behind = greatest(finest, ({ x }) => bore - x);
    expect(ahead).toBeGreaterThan(0.9 * boreSpeed * bufferedFor);
    expect(behind).toBeLessThan(0.7 * ahead);
  });

  test('leaves a reservoir coarse until the waves come near', async () => {
    const set = ['mesh.rectangle={x: [0, 3], y: [2, 4], cells: [96, 64]}', 'time.end=0.16', 'adapt.tolerance=0.01'];
    const { frames } = await simulate('three-mounds', { set: [...set, 'output={}'], stops: evenly(0.16, 8) });
    const farBack = frames.flatMap(({ cells }) => cells.filter(({ x }) => x < 0.1));
    expect(greatest(farBack, ({ refinement }) => refinement)).toBe(0);
    expect(greatest(frames.at(-1).cells, ({ refinement }) => refinement)).toBe(2);
  });
});
