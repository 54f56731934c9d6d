import { expect, test } from 'vitest';
import {
  box,
  evenly,
  greatest,
  rectangle,
  simulate,
  structureRows,
  sum,
  topSpeed,
  volumeOf,
} from '../solver/simulate.ts';
import { validate } from '../solver/validate.ts';
import { flutter, lastRow, line, relativeError } from './helpers.ts';

const ASKEW = line(38, 0, 61, 40);
const LENGTH = Math.hypot(23, 40);
const BEHIND = line(-1, -1, 38 - 23 / 40, -1, 61 + 23 / 40, 41, -1, 41);
const isBehind = ({ x, y }) => x < 38 + (23 * y) / 40;

/** A pool 5 m deep, held at its level, behind a wall askew to the mesh. The water beyond runs off or is held too. */
function weirCase({ wall, tail = 0, jitter = 0, levels = 0, end = 150 }) {
  return {
    mesh: rectangle(100, 40, 15, 6, { jitter }),
    manning: 0.03,
    initial: { level: [tail || -1, { polygon: BEHIND, value: 5 }] },
    boundaries: { left: { wave: 5 }, right: tail ? { wave: tail } : { level: -1 } },
    walls: { weir: { line: ASKEW, ...wall } },
    adapt: { levels },
    time: { end },
    output: { gauges: { up: [25, 20], down: [75, 20] }, gaugeEvery: 1 },
  };
}

function headsOf({ samples }) {
  const [, level, u, v, , tail] = samples.gauges.slice(-8);
  return { head: level + (u * u + v * v) / (2 * 9.81), tail };
}

test.each([{}, { jitter: 0.25 }, { levels: 1 }])(
  "a wall askew to the mesh passes the weir law's discharge, %o",
  async (more) => {
    const run = await simulate(weirCase({ wall: { crest: 4.4 }, ...more }));
    validate(run);
    const exact = 1.7 * LENGTH * (headsOf(run).head - 4.4) ** 1.5;
    expect(relativeError(lastRow(run, 'weir').discharge, exact)).toBeLessThan(0.03);
  },
);

test("a drowned weir passes Villemonte's discharge, steadily", async () => {
  const run = await simulate(weirCase({ wall: { crest: 4 }, tail: 4.4, end: 300 }));
  const { head, tail } = headsOf(run);
  const exact = 1.7 * LENGTH * (head - 4) ** 1.5 * (1 - ((tail - 4) / (head - 4)) ** 1.5) ** 0.385;
  // The jet's momentum lifts the tail water by 2 cm between the wall and the gauge, which is worth 3%.
  expect((tail - 4) / (head - 4)).toBeGreaterThan(0.6);
  expect(relativeError(lastRow(run, 'weir').discharge, exact)).toBeLessThan(0.05);
  expect(flutter(run, 'weir', 200)).toBeLessThan(0.01);
});

test('a breach narrower than a cell has its true width', async () => {
  const breach = { at: [50, 21], bottom: 3, width: 1.5, sideSlope: 0.25, duration: 0 };
  const run = await simulate(weirCase({ wall: { crest: 6, breach } }));
  const head = headsOf(run).head - 3;
  const exact = 1.7 * (1.5 * head ** 1.5 + 0.8 * 0.25 * head ** 2.5);
  expect(relativeError(lastRow(run, 'weir').discharge, exact)).toBeLessThan(0.03);
});

test.each([
  ['a polygon', [{ polygon: BEHIND, value: 5 }]],
  ['a reservoir with its dam', { reservoir: { point: [10, 20], level: 5, dam: ASKEW } }],
  ['a reservoir that the wall alone holds', { reservoir: { point: [10, 20], level: 5 } }],
])('a wall holds a still pool for a day, filled as %s', async (_, level) => {
  const scaled = JSON.parse(JSON.stringify(level), (key, value) =>
    Array.isArray(value) && typeof value[0] === 'number' ? value.map((x) => 30 * x) : value,
  );
  const run = await simulate({
    mesh: rectangle(3000, 1200, 8, 4, { jitter: 0.2 }),
    bed: '2*sin(x/200) + 6*(y/600 - 1)^2',
    initial: { level: scaled },
    walls: { dam: { line: ASKEW.map((point) => point.map((x) => 30 * x)), crest: 5.01 } },
    adapt: { levels: 1, regions: [{ polygon: box(1000, 0, 2000, 700), min: 1, from: 100, until: 1000 }] },
    time: { end: '1d' },
  });
  validate(run);
  expect(run.statistics.volume.initial).toBeGreaterThan(4e6);
  expect(run.statistics.maxSpeed).toBeLessThan(1e-10);
  expect(volumeOf(run.cells.filter(({ x, y }) => !isBehind({ x: (x - 400) / 30, y: y / 30 })))).toBe(0);
  expect(structureRows(run, 'dam').every(({ discharge }) => discharge === 0)).toBe(true);
});

test('two pools joined by a drowned weir come to rest', async () => {
  const { boundaries: _, ...closed } = weirCase({ wall: { crest: 4 }, tail: 4.5, end: 4000 });
  const run = await simulate(closed);
  validate(run);
  const levels = run.cells.map(({ level }) => level);
  expect(greatest(levels) + greatest(levels, (level) => -level)).toBeLessThan(1e-3);
  expect(Math.abs(lastRow(run, 'weir').discharge)).toBeLessThan(0.1);
});

test('a wall under deep water leaves the flow as it was', async () => {
  const { walls, ...open } = weirCase({ wall: { crest: 0.1 }, tail: 4.5, end: 20 });
  const initial = { level: 'x < 20 ? 5 : 4.5' };
  const [walled, plain] = [await simulate({ ...open, initial, walls }), await simulate({ ...open, initial })];
  expect(walled.hash).toBe(plain.hash);
});

const CHANNEL = { mesh: rectangle(200, 20, 40, 4), initial: { level: 'x < 100 ? 4 : 0' }, output: { gaugeEvery: 1 } };
const across = (x, crest, breach) => ({
  line: line(x, 0, x, 20),
  crest,
  breach: { at: [x, 10], bottom: 0, ...breach },
});

test("a breach of the whole dam at once is Ritter's dam break", async () => {
  const run = await simulate({
    ...CHANNEL,
    walls: { dam: across(100, 5, { width: 20, duration: 0, start: 3 }) },
    time: { end: 12 },
  });
  const rows = structureRows(run, 'dam');
  expect(rows[2].discharge).toBe(0);
  expect(relativeError(rows[11].discharge, (20 * 8 * Math.sqrt(9.81 * 64)) / 27)).toBeLessThan(0.02);
  expect(run.statistics.breachTime).toBe(3);
});

test.each([
  ['linear', 0.25],
  ['sine', (1 - Math.SQRT1_2) / 2],
])('a breach grows, %s', async (growth, share) => {
  const dam = across(100, 5, { width: 8, sideSlope: 1, duration: 8, start: 2, growth });
  const rows = structureRows(await simulate({ ...CHANNEL, walls: { dam }, time: { end: 11 } }), 'dam');
  expect([rows[1].floor, rows[1].width, rows[11].floor, rows[11].width]).toEqual([5, 0, 0, 8]);
  expect(rows[4].floor).toBeCloseTo(5 * (1 - share), 9);
  expect(rows[4].width).toBeCloseTo(8 * share, 9);
  expect(rows[0]).toMatchObject({ upstream: 4, downstream: 0 });
});

test("a pipe passes an orifice's discharge until its roof falls", async () => {
  const dam = across(100, 5, { width: 2, duration: 100, mode: 'piping', pipeLevel: 1.5 });
  const { discharge, upstream } = lastRow(await simulate({ ...CHANNEL, walls: { dam }, time: { end: 10 } }), 'dam');
  const [floor, roof] = [1.5 - 0.1 * 1.5, 1.5 + 0.2 * 3.5];
  const exact = 0.577 * 0.2 * (roof - floor) * Math.sqrt(2 * 9.81 * (upstream - (floor + roof) / 2));
  expect(relativeError(discharge, exact)).toBeLessThan(0.03);
});

test('dams fail in a chain, the second when the water reaches its level', async () => {
  const walls = {
    first: across(100, 5, { width: 10, duration: 10, start: 5 }),
    second: across(140, 2, { width: 10, duration: 5, start: { level: 1.8 } }),
  };
  const run = await simulate({ ...CHANNEL, walls, time: { end: 60 } });
  validate(run);
  const rows = structureRows(run, 'second');
  const [reached, opened] = [rows.find((row) => row.upstream >= 1.8), rows.find((row) => row.width > 0)];
  expect(reached.time).toBeGreaterThan(15);
  expect(opened.time - reached.time).toBeGreaterThanOrEqual(0);
  expect(opened.time - reached.time).toBeLessThan(10);
  expect(volumeOf(run.cells.filter(({ x }) => x > 140))).toBeGreaterThan(300);
  expect(run.statistics.breachTime).toBe(5);
});

test('the flow through a wall adds up to the water that it has lost, and carries its momentum', async () => {
  const dam = across(100, 5, { width: 2, duration: 0 });
  const run = await simulate({ ...CHANNEL, walls: { dam }, time: { end: 8 }, output: { gaugeEvery: 0.05 } });
  const beyond = run.cells.filter(({ x }) => x > 100);
  const passed = 0.05 * sum(structureRows(run, 'dam').slice(1), ({ discharge }) => discharge);
  expect(relativeError(passed, volumeOf(beyond))).toBeLessThan(0.01);
  // Critical flow under 4 m of head runs at 5.1 m/s.
  expect(sum(beyond, ({ area, depth, u }) => area * depth * u) / volumeOf(beyond)).toBeGreaterThan(4.5);
});

test('a dam of the terrain holds until its breach opens, and then lets out the same on coarse and fine cells', async () => {
  const breach = { at: [103, 40], bottom: 0.5, width: 10, sideSlope: 1, start: 50, duration: 60 };
  const peaks = [];
  for (const levels of [0, 2]) {
    const embankment = {
      mesh: rectangle(200, 80, 10, 4, { jitter: 0.15 }),
      bed: 'max(-0.002*x, min(6, 8 - 0.4*abs(x - 93 - y/4)))',
      manning: 0.03,
      initial: { level: { reservoir: { point: [20, 40], level: 5 } } },
      boundaries: { right: { level: -5 } },
      walls: { dam: { line: line(93, 0, 113, 80), crest: 'terrain', breach } },
      adapt: { levels },
      time: { end: 300 },
      output: { gaugeEvery: 10 },
    };
    const run = await simulate(embankment, { stops: evenly(300, 6) });
    validate(run);
    expect(topSpeed(run.frames[1].cells)).toBeLessThan(1e-9);
    expect(run.statistics.volume.out).toBeGreaterThan(0.3 * run.statistics.volume.initial);
    peaks.push(greatest(structureRows(run, 'dam'), ({ discharge }) => discharge));
  }
  expect(relativeError(...peaks)).toBeLessThan(0.1);
  // The weir law under the pool's 4.7 m, when the breach is whole, knows no friction in the cut and no tail water.
  expect(peaks[0]).toBeLessThan(1.7 * (10 * 4.2 ** 1.5 + 0.8 * 4.2 ** 2.5));
});
