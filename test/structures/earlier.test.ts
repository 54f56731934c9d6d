import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openResults, run } from '../../src/index.ts';
import { box, greatest, modelOf, rectangle, simulate, sum, volumeOf } from '../solver/simulate.ts';
import { line, relativeError } from './helpers.ts';

const folder = mkdtempSync(join(tmpdir(), 'freshet-'));
const from = join(folder, 'river');
const RIVER = {
  mesh: rectangle(200, 60, 10, 4, { jitter: 0.2 }),
  bed: '0.1*abs(y - 30) - 0.002*x',
  manning: 0.03,
  boundaries: { left: { discharge: 20 }, right: { normalDepth: 0.002 } },
};
const START = { ...RIVER, initial: { from }, time: { end: 0.001 } };
const momentumOf = (cells) => sum(cells, ({ area, depth, u }) => area * depth * u);
let earlier;

beforeAll(async () => {
  await run({ ...RIVER, time: { end: 1500 }, output: { precision: 'double' } }, { out: from, threads: 1 });
  const { depth, level, velocity } = await (await openResults(from)).frame(-1);
  const { frames } = await simulate({ ...RIVER, time: { end: 0.001 } });
  earlier = frames[0].cells.map(({ area }, i) => ({ area, depth: depth[i], level: level[i], u: velocity[3 * i] }));
});
afterAll(() => rmSync(folder, { recursive: true }));

test('on the same mesh a river goes on as it was', async () => {
  const same = await simulate({
    ...START,
    time: { end: 60 },
    output: { gaugeEvery: 1, sections: { s: line(100, 0, 100, 60) } },
  });
  expect(greatest(same.frames[0].cells.map(({ depth }, i) => Math.abs(depth - earlier[i].depth)))).toBeLessThan(1e-12);
  expect(greatest(same.samples.sections, (flow) => relativeError(flow, 20))).toBeLessThan(0.01);
});

test.each([
  ['a finer', { mesh: rectangle(200, 60, 37, 13, { jitter: 0.2, seed: 5 }) }],
  ['a coarser', { mesh: rectangle(200, 60, 3, 3) }],
  ['a refined', { adapt: { levels: 2, regions: [{ polygon: box(50, 0, 150, 60), min: 2 }] } }],
])('on %s mesh it keeps its volume and momentum, and stays off the banks', async (_, change) => {
  const { cells } = (await simulate({ ...START, ...change })).frames[0];
  expect(relativeError(volumeOf(cells), volumeOf(earlier))).toBeLessThan(1e-9);
  expect(relativeError(momentumOf(cells), momentumOf(earlier))).toBeLessThan(1e-9);
  const banks = cells.filter(({ y }) => Math.abs(y - 30) > 20);
  expect(volumeOf(banks)).toBeLessThan(0.01 * volumeOf(cells));
});

test('a reservoir goes on top, at rest, and the river stays below its dam', async () => {
  const walls = { dam: { line: line(62, 0, 58, 60), crest: 6 } };
  const level = { reservoir: { point: [20, 30], level: 2.5 } };
  const { cells } = (await simulate({ ...START, walls, initial: { from, level } })).frames[0];
  const lake = cells.filter(({ x, depth }) => x < 45 && depth > 0);
  expect(greatest(lake, (cell) => Math.abs(cell.level - 2.5) + cell.speed)).toBeLessThan(1e-9);
  expect(greatest(cells.map(({ x, depth }, i) => (x > 75 ? Math.abs(depth - earlier[i].depth) : 0)))).toBeLessThan(
    1e-12,
  );
});

test('a layer may dry the earlier water, or add to it', async () => {
  const polygon = box(-1, -1, 201, 61);
  const volumeWith = async (depth) =>
    (await simulate({ ...START, initial: { from, depth } })).statistics.volume.initial;
  expect(await volumeWith({ polygon, value: 0 })).toBe(0);
  expect(await volumeWith({ polygon, add: 0.5 })).toBeCloseTo(volumeOf(earlier) + 6000, 6);
});

test('results that are missing, damaged or elsewhere are refused', async () => {
  await expect(modelOf({ ...START, initial: { from: folder } })).rejects.toThrow(
    /initial.from: there are no results in/,
  );
  const mesh = { rectangle: { x: [500, 600], y: [0, 60], cells: [2, 2] } };
  await expect(modelOf({ ...START, mesh })).rejects.toThrow(/initial.from: all the water .* outside this mesh/);
  writeFileSync(join(folder, 'results.h5'), 'no HDF5');
  await expect(modelOf({ ...START, initial: { from: folder } })).rejects.toThrow(/initial.from: .* damaged/);
});
