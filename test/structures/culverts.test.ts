import { expect, test } from 'vitest';
import { INLETS, culvertFlow } from '../../src/structures/culvert-law.ts';
import { greatest, rectangle, simulate, structureRows, volumeOf } from '../solver/simulate.ts';
import { validate } from '../solver/validate.ts';
import { flutter, lastRow, line, relativeError } from './helpers.ts';

const ROAD = {
  mesh: rectangle(80, 30, 8, 3),
  manning: 0.05,
  walls: { road: { line: line(40, 0, 40, 30), crest: 10 } },
  output: { gaugeEvery: 1 },
};
const PIPE = { from: [28, 14], to: [52, 16], diameter: 1.5 };

// Example III-4 of HDS-5 (Federal Highway Administration, 2001), whose levels were read from nomographs.
test.each([
  [11.327, 32.96, 0],
  [16.99, 33.93, 0],
  [22.654, 35.52, 0],
  [16.99, 33.93, 1],
])("HDS-5's box culvert passes %f m3/s at level %f, with %i levels", async (discharge, level, levels) => {
  const run = await simulate({
    mesh: rectangle(120, 20, 12, 2),
    bed: 'x < 40 ? 30.48 : max(30.48 - 0.0762*(x - 40), 27.432 - 0.03*(x - 90))',
    manning: 0.03,
    initial: { level: `x < 40 ? ${level - 0.1} : 0` },
    boundaries: { left: { discharge }, right: { level: 0 } },
    walls: { road: { line: line(40, 0, 40, 20), crest: 40 } },
    culverts: {
      box: { from: [32, 10], to: [92.96, 10], width: 2.134, height: 2.134, inverts: [30.48, 27.432], manning: 0.012 },
    },
    adapt: { levels },
    time: { end: 900 },
    output: { gauges: { pond: [12, 11] }, gaugeEvery: 5 },
  });
  validate(run);
  expect(relativeError(lastRow(run, 'box').discharge, discharge)).toBeLessThan(0.005);
  expect(Math.abs(run.samples.gauges.at(-3) - level)).toBeLessThan(0.15);
  expect(flutter(run, 'box', 800)).toBeLessThan(0.01);
});

test('a full barrel loses its velocity head, the entrance loss and friction', () => {
  const barrel = { isRound: true, width: 1, height: 1, length: 30, manning: 0.013, inlet: INLETS['square-edge'] };
  const speed = Math.sqrt((2 * 9.81 * 0.5) / (1.5 + (19.62 * 0.013 ** 2 * 30) / 0.25 ** (4 / 3)));
  expect(culvertFlow(barrel, 3.5, 3, 0, 0)).toBeCloseTo((speed * Math.PI) / 4, 6);
});

test('the discharge rises with the head water from nothing, without a jump', () => {
  for (const [name, inlet] of Object.entries(INLETS)) {
    for (const outlet of [-1, 0, 0.3]) {
      const barrel = { isRound: inlet.isRound, width: 1, height: 1, length: 20, manning: 0.013, inlet };
      const flows = Array.from({ length: 300 }, (_, i) => culvertFlow(barrel, i / 100, -2, 0, outlet));
      const steps = flows.slice(1).map((flow, i) => flow - flows[i]);
      expect([flows[0], flows[40] > 0], name).toEqual([0, true]);
      expect(greatest(steps, Math.abs), name).toBeLessThan(0.04);
    }
  }
});

test.each([
  ['forward', 'x < 40 ? 3 : 2', 1],
  ['backward', 'x < 40 ? 0 : 1', -1],
])('two pools joined by a culvert come to rest, %s', async (_, level, sign) => {
  const run = await simulate({
    ...ROAD,
    initial: { level },
    culverts: { pipe: { ...PIPE, barrels: 2 } },
    time: { end: 2000 },
  });
  validate(run);
  expect(sign * structureRows(run, 'pipe')[5].discharge).toBeGreaterThan(1);
  const levels = run.cells.map((cell) => cell.level);
  expect(greatest(levels) + greatest(levels, (each) => -each)).toBeLessThan(1e-3);
  expect(greatest(structureRows(run, 'pipe').slice(-100), ({ discharge }) => Math.abs(discharge))).toBeLessThan(0.01);
});

test('a steady river through a drowned culvert stays steady, at the loss that the barrel has', async () => {
  const boundaries = { left: { discharge: 4 }, right: { level: 3 } };
  const run = await simulate({
    ...ROAD,
    initial: { level: 'x < 40 ? 3.45 : 3' },
    boundaries,
    culverts: { pipe: PIPE },
    time: { end: 1500 },
  });
  expect(flutter(run, 'pipe', 1200)).toBeLessThan(0.01);
  const loss = ((1.5 + (19.62 * 0.013 ** 2 * 24.08) / 0.375 ** (4 / 3)) * (4 / (Math.PI * 0.75 ** 2)) ** 2) / 19.62;
  const pond = volumeOf(run.cells.filter(({ x }) => x < 40)) / 1200;
  expect(relativeError(pond - 3, loss)).toBeLessThan(0.1);
});

test('a flap lets nothing back', async () => {
  const run = await simulate({
    ...ROAD,
    initial: { level: 'x < 40 ? 1 : 3' },
    culverts: { pipe: { ...PIPE, flap: true } },
    time: { end: 30 },
  });
  expect(volumeOf(run.cells.filter(({ x }) => x < 40))).toBeCloseTo(1200, 9);
  expect(lastRow(run, 'pipe')).toMatchObject({ discharge: 0, upstream: 1, downstream: 3 });
});

test('a huge culvert takes no more than the puddle at its inlet', async () => {
  const run = await simulate({
    ...ROAD,
    bed: 'x < 40 ? 5 + 0.01*abs(x - 28) : 0',
    initial: { depth: 'x < 40 ? 0.02 : 0' },
    culverts: { box: { from: PIPE.from, to: PIPE.to, width: 4, height: 4, inverts: [2, 0] } },
    time: { end: 300 },
  });
  validate(run);
  expect(volumeOf(run.cells.filter(({ x }) => x > 40))).toBeGreaterThan(0.5 * run.statistics.volume.initial);
});
