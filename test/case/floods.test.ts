// Cases run through the solver, checked against exact answers.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { type Case, checkCase, run } from '../../src/index.ts';
import { rectangleMesh } from '../../src/mesh/rectangle.ts';
import { meshWriters } from '../helpers/mesh-writers.ts';
import { readText } from '../helpers/runs.ts';
import { asciiGrid, box, folderWith, simulate } from './helpers.ts';

test('one mesh written in each format gives one flood', async () => {
  // Every number is exact in single precision.
  const mesh = rectangleMesh({ x: [0, 8], y: [0, 4], cells: [16, 8], jitter: 0.2 });
  mesh.points = mesh.points.map((value) => Math.round(256 * value) / 256);
  mesh.elevations = Float64Array.from({ length: mesh.points.length / 2 }, (_, point) => ((point * 7) % 11) / 64);
  const data = folderWith();
  const summaries = [];
  for (const [index, { extension, keepsNames, write }] of Object.values(meshWriters).entries()) {
    const file = `${index}.${extension}`;
    await write(join(data, file), mesh);
    const right = keepsNames ? 'open' : { along: box(8, 0, 8, 4).slice(1, 3), kind: 'open' };
    const keys = { initial: { level: 'x < 4 ? 1 : bed' }, boundaries: { right }, time: { end: 1.5 } };
    summaries.push(await simulate({ mesh: { file }, ...keys }, { data }));
  }
  expect(summaries[0].volume.out).toBeGreaterThan(0.1);
  expect(summaries.map(({ stateHash }) => stateHash)).toEqual(summaries.map(() => summaries[0].stateHash));
});

test('a source across partitions brings its exact volume', async () => {
  const summary = await run(
    {
      mesh: { rectangle: { x: [0, 100], y: [0, 100], cells: [60, 60] } },
      sources: [{ polygon: box(41.3, 42.7, 58.1, 57.9), discharge: 20 }],
      time: { end: 2 },
      adapt: { levels: 1 },
    } as Case,
    { threads: 3, out: folderWith() },
  );
  expect(summary.work.byThread.filter((work) => work > 0).length).toBeGreaterThan(1);
  expect(summary.volume.in).toBeCloseTo(40, 11);
  expect(summary.volume.final).toBeCloseTo(40, 11);
});

test('a source far smaller than a cell follows its series exactly', async () => {
  const sources = [{ polygon: { centre: [43, 4], radius: 0.001 }, discharge: 'q.csv' }];
  const summary = await simulate(
    { mesh: { rectangle: { x: [0, 100], y: [0, 10], cells: [10, 1] } }, sources, time: { end: '2m' } },
    { data: folderWith({ 'q.csv': 'time (min),Q (l/s)\n0,0\n0.5,400\n1,0' }) },
  );
  expect(summary.volume.final).toBeCloseTo(12, 11);
});

test('inflow to a dry channel is exact, and settles at the normal depth', async () => {
  const { volume, depths } = await simulate({
    mesh: { rectangle: { x: [0, 400], y: [0, 20], cells: [20, 1] } },
    bed: '1 - 0.001*x',
    manning: 0.03,
    boundaries: { left: { discharge: 20 }, right: { normalDepth: 0.001 } },
    time: { end: 3000 },
    adapt: { levels: 1 },
    output: { gauges: { upper: [55, 7], lower: [355, 7] } },
  });
  expect(volume.in / (20 * 3000)).toBeCloseTo(1, 12);
  expect(Math.abs(volume.error)).toBeLessThan(1e-12);
  for (const depth of depths) expect(depth.at(-1)).toBeCloseTo((0.03 / Math.sqrt(0.001)) ** 0.6, 2);
});

test('the sliver that limits the step is named by check, the log and the summary', async () => {
  const mesh = rectangleMesh({ x: [0, 100], y: [0, 40], cells: [10, 4] });
  // The point at (50, 20) moves to a tenth of a metre from the diagonal between (50, 10) and (60, 20).
  mesh.points.set([54.93, 15.07], 2 * (2 * 11 + 5));
  mesh.elevations = Float64Array.from({ length: 55 }, (_, point) => Math.abs(mesh.points[2 * point + 1] - 20) / 10);
  const data = folderWith();
  await meshWriters['2dm'].write(join(data, 'valley.2dm'), mesh);
  const valley = { mesh: { file: 'valley.2dm' }, initial: { level: 1.5 }, time: { end: 1 } };
  const element = 2 * (10 + 5) + 2;
  const { warnings, firstStep } = await checkCase(valley, { data, threads: 1 });
  expect(warnings).toEqual([expect.stringContaining(`element ${element} at (54.9767, 15.0233) is a sliver`)]);
  const summary = await run(valley, { data, threads: 1, out: folderWith() });
  for (const limit of [firstStep, summary.limit]) {
    expect(limit).toMatchObject({ triangle: element, position: [expect.closeTo(55, 1), expect.closeTo(15, 1)] });
  }
  expect(readText(summary.directory, 'run.log')).toContain(`in mesh element ${element}`);
});

test('50 m cells see a 5 m channel, and refinement sharpens its arrival time', async () => {
  const terrain = asciiGrid((x, y) => 1 - 0.005 * x + (y > 15 && y < 20 ? 0 : 3), { columns: 150, rows: 50 });
  const data = folderWith({ 'terrain.asc': terrain });
  const arrival = async (y: number[], cells: number[], levels: number, indicator?: string) => {
    const channel = {
      mesh: { rectangle: { x: [0, 150], y, cells } },
      bed: { raster: 'terrain.asc' },
      manning: 0.03,
      initial: { level: 'x < 50 ? 2.5 : bed' },
      time: { end: levels < 6 ? 20 : 15 },
      adapt: { levels, indicator },
      output: { gauges: { far: [100, 17.5] }, maps: false },
    };
    const { times, depths } = await simulate(channel, { data });
    return times[depths[0].findIndex((depth) => depth > 0.1)] ?? Infinity;
  };
  // The channel's floor alone, finely meshed between straight walls.
  const reference = await arrival([17, 18], [300, 2], 0);
  // Three cells carry the water there, but too soon, since it spreads at once over each cell that it enters.
  expect(await arrival([0, 50], [3, 1], 0)).toBeLessThan(reference);
  expect(Math.abs((await arrival([0, 50], [3, 1], 5)) / reference - 1)).toBeLessThan(0.05);
  expect(Math.abs((await arrival([0, 50], [3, 1], 7, 'wlr')) / reference - 1)).toBeLessThan(0.02);
});
