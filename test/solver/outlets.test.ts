import { describe, expect, test } from 'vitest';
import { box, gaugeRows, GRAVITY, greatest, rectangle, series, simulate, sum } from './simulate.ts';
import { validate } from './validate.ts';

const SLOPE = 0.001;
/** Of 1 m2/s, by Manning's law. */
const NORMAL_DEPTH = (0.03 / Math.sqrt(SLOPE)) ** 0.6;
const STREAM = { bed: `-${SLOPE}*x`, manning: 0.03, initial: { depth: NORMAL_DEPTH, u: 1 / NORMAL_DEPTH } };

function departure({ cells }) {
  return greatest(cells, ({ x, depth }) => (x > 60 ? Math.abs(depth / NORMAL_DEPTH - 1) : 0));
}

describe.each([
  ['square', series(200, 0, 200, 40)],
  ['slanting', series(160, 0, 240, 40)],
  ['stepped', series(180, 0, 180, 20, 220, 20, 220, 40)],
])('a %s outlet keeps a uniform stream', (_, cut) => {
  const rating = [0, 0.5, 1, 1.5].map((share) => [share * NORMAL_DEPTH - 200 * SLOPE, 40 * share ** (5 / 3)]);
  test.each([{ kind: 'outflow' }, { normalDepth: SLOPE }, { rating }])('as outlet %#', async (outlet) => {
    const run = await simulate({
      ...STREAM,
      mesh: { outline: [[0, 0], ...cut, [0, 40]], maxArea: 120 },
      boundaries: {
        default: 'wall',
        inlet: { along: series(0, 0, 0, 40), discharge: 40 },
        outlet: { along: cut, ...outlet },
      },
      time: { end: 1000 },
    });
    expect(departure(run)).toBeLessThan(0.015);
    expect(run.warnings).toEqual([]);
  });
});

describe('outflow', () => {
  const channel = { ...STREAM, mesh: rectangle(400, 40, 10, 2), time: { end: 3000 } };

  test.each([0, 3])('brings a stream from a depth of %i m to its normal depth', async (depth) => {
    const boundaries = { left: { discharge: 40 }, right: 'outflow' };
    expect(departure(await simulate({ ...channel, initial: { depth }, boundaries }))).toBeLessThan(0.01);
  });

  test('takes little from a stream that runs along it', async () => {
    const run = await simulate({ ...channel, boundaries: { left: { discharge: 40 }, default: 'outflow' } });
    expect(departure(run)).toBeLessThan(0.015);
  });

  test.each([0, '0.001*x'])('does not pond a stream on the bed %s', async (bed) => {
    const boundaries = { left: { discharge: 40 }, right: 'outflow' };
    const { cells } = await simulate({ ...channel, bed, initial: { depth: 2 }, boundaries });
    const critical = Math.cbrt(1 / GRAVITY);
    for (const { depth } of cells.filter(({ x }) => x > 380)) expect(depth).toBeLessThan(1.5 * critical);
  });

  test('lets a small wave out as an open side does, and leaves a lake on level ground where it is', async () => {
    const rise = '0.002*exp(-((x - 12)/2)^2)';
    const leftBehind = async (kind) => {
      const { cells } = await simulate({
        mesh: rectangle(20, 1, 40, 2),
        initial: { level: `1 + ${rise}`, u: `${Math.sqrt(GRAVITY)}*${rise}` },
        boundaries: { left: kind, right: kind },
        time: { end: 6 },
      });
      return greatest(cells, ({ level }) => Math.abs(level - 1));
    };
    expect(await leftBehind('outflow')).toBeLessThan(1.05 * (await leftBehind('open')));
  });

  const hillside = {
    mesh: rectangle(300, 200, 9, 6),
    bed: '0.01*(y - x) + 0.3*sin(x/17)*cos(y/23)',
    manning: 0.04,
    rain: series(0, 50, 1800, 50, 1801, 0),
    time: { end: 2400 },
  };

  test('lets nothing in on a hillside in the rain, where an open side does and says so', async () => {
    const rained = (300 * 200 * 0.05 * 1800.5) / 3600;
    const closed = await simulate({ ...hillside, boundaries: { default: 'outflow' } });
    validate(closed);
    expect(closed.statistics.volume.in).toBeCloseTo(rained, 8);
    expect(closed.statistics.volume.out).toBeGreaterThan(rained / 2);
    expect(closed.warnings).toEqual([]);
    const open = await simulate({ ...hillside, boundaries: { default: 'open' } });
    expect(open.statistics.volume.in).toBeGreaterThan(1.05 * rained);
    expect(open.warnings).toContainEqual(expect.stringMatching(/^boundaries.default: .* had let in/));
  });
});

test('an open side that backs a stream up says so', async () => {
  const boundaries = { left: { discharge: 40 }, right: 'open' };
  const run = await simulate({ ...STREAM, mesh: rectangle(400, 40, 10, 2), boundaries, time: { end: 3000 } });
  expect(departure(run)).toBeGreaterThan(0.05);
  expect(run.warnings).toEqual([expect.stringMatching(/^boundaries.right: .* drifted/)]);
});

describe('in a channel that starts dry', () => {
  const channel = (discharge, right, more = {}) =>
    simulate({
      mesh: rectangle(500, 40, 12, 2),
      bed: '0.5 - 0.001*x',
      manning: 0.03,
      boundaries: { left: { discharge }, right },
      time: { end: 3000 },
      output: { gauges: { outlet: [498, 21] } },
      ...more,
    });
  const rating = series(0, 0, 0.5, 13.3, 1, 42.2);

  test('a rating curve is extended beyond its last row, with one warning', async () => {
    const run = await channel(100, { rating });
    expect(gaugeRows(run, 'outlet').at(-1).level).toBeCloseTo((100 / 42.2) ** 0.6, 1);
    expect(run.warnings).toEqual([expect.stringContaining("passed the rating's last row, 1 m")]);
    expect((await channel(30, { rating })).warnings).toEqual([]);
  });

  test('a rating curve that begins above the bed falls to nothing there', async () => {
    const run = await channel(6.65, { rating: rating.slice(1) });
    expect(gaugeRows(run, 'outlet').at(-1).level).toBeCloseTo(0.25, 1);
    expect(run.warnings).toEqual([]);
  });

  test('a rating curve that asks for more than critical flow says so', async () => {
    const { warnings } = await channel(10, { rating: series(0, 0, 1, 500) });
    expect(warnings).toEqual([expect.stringContaining('off the rating curve')]);
  });

  test('an outlet that asks for too much flows outward, and says so', async () => {
    const { cells, warnings } = await channel(10, { discharge: -30 });
    for (const { u } of cells) {
      expect(u).toBeGreaterThan(0.3);
      expect(u).toBeLessThan(Math.cbrt((GRAVITY * 10) / 40));
    }
    expect(warnings).toEqual([expect.stringMatching(/^boundaries.right: .* could not deliver/)]);
  });

  test('a sink says so only if it runs dry', async () => {
    const sink = (discharge) => ({ sources: [{ polygon: box(400, 0, 500, 40), discharge }] });
    const [late, early] = [sink(series(1500, 0, 1600, -5, 3000, -5)), sink(-5)];
    expect((await channel(10, 'outflow', late)).warnings).toEqual([]);
    expect((await channel(10, 'outflow', early)).warnings).toEqual([expect.stringMatching(/^sources.0: .* not take/)]);
  });
});

describe('a default wall', () => {
  const damBreak = (end, boundaries = {}) => ({
    mesh: { outline: box(0, 0, 200, 40), maxArea: 60, holes: box(40, 21, 50, 30) },
    bed: '0.3*abs(y - 20) - 0.02*x',
    manning: 0.03,
    initial: { level: 'x < 30 ? 1.5 : -10' },
    boundaries,
    time: { end },
  });

  test('is reported once the flood reaches it, alike on any threads and after a resume', async () => {
    const before = await simulate(damBreak(150), { stops: [35] });
    expect(sum(before.cells, ({ x, depth }) => (x > 70 ? depth : 0))).toBeGreaterThan(0.1);
    expect(before.warnings).toEqual([]);
    const whole = await simulate(damBreak(150), { stops: [35, 150] });
    expect(whole.warnings).toEqual([expect.stringMatching(/edge of the mesh at \(200, .*too small/)]);
    const resumed = await simulate(damBreak(150), { restore: before.saved, threads: 2, patchCells: 20 });
    expect(resumed.warnings).toEqual(whole.warnings);
  });

  test.each([{ default: 'wall' }, { outline: 'wall' }])('is not, if the case names it: %o', async (boundaries) => {
    expect((await simulate(damBreak(150, boundaries))).warnings).toEqual([]);
  });
});
