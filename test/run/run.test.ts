import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { writeProject } from '../../bench/soak/project.ts';
import { loadCase, resolveCase } from '../../src/case/index.ts';
import { exportResults, InputError, openResults, run } from '../../src/index.ts';
import { checkMemory } from '../../src/run/launch.ts';
import { packageVersion } from '../../src/support/package.ts';
import { volumeOf } from '../helpers/frames.ts';
import { contentsOf, readText, scratch, TINY_CASE, writeFiles } from '../helpers/runs.ts';

describe('the results of an adaptive run', () => {
  const progress = [];
  let summary, results;

  beforeAll(async () => {
    const project = scratch();
    writeFiles(project, { 'lee.csv': 'time,gauge,depth\n0,lee,0\n2,lee,0.1\n' });
    const options = { out: scratch(), threads: 2, set: ['output.observed=lee.csv'] };
    summary = await run(writeProject(project), { ...options, onProgress: (each) => progress.push(each) });
    rmSync(project, { recursive: true });
    results = await openResults(summary.directory);
  });

  test('have frames on the asked times, each holding the volume of the ledger', async () => {
    expect(results.frames.map(({ time }) => time)).toEqual([0, 0.5, 1, 1.5, 2]);
    expect(new Set(results.frames.map(({ cells }) => cells)).size).toBeGreaterThan(2);
    const history = await results.history();
    for (const [index, { time, cells }] of results.frames.entries()) {
      const row = history.times.indexOf(time);
      expect(volumeOf(await results.frame(index))).toBeCloseTo(history.volume[row], 11);
      expect(history.cells[row]).toBe(cells);
    }
    await expect(results.frame(5)).rejects.toThrow('its frames are 0 to 4');
  });

  test('have the summary that the call returned', () => {
    expect({ ...results.summary, directory: results.directory }).toEqual(JSON.parse(JSON.stringify(summary)));
    expect(summary).toMatchObject({ status: 'finished', time: 2, threads: 2, frames: 5, resumes: 0 });
    expect(Math.abs(summary.volume.error)).toBeLessThan(1e-12);
    expect(summary.seconds.total).toBeGreaterThan(summary.seconds.setup + summary.seconds.solve);
  });

  test('say what was run, though the inputs are gone', async () => {
    expect(results).toMatchObject({
      version: packageVersion(),
      title: 'Dam break over a mound',
      crs: { epsg: 32632 },
      case: { gravity: 9.81, output: { observed: 'lee.csv' } },
      observed: [{ name: 'lee', quantity: 'depth', times: [0, 2], values: [0, 0.1] }],
    });
    expect((await results.sections())[0].line.flat()).toEqual([4, 0, 4, 3]);
  });

  test('have a row for each gauge and section at each time', async () => {
    const [reservoir, lee] = await results.gauges();
    const [weir] = await results.sections();
    expect(reservoir.position).toEqual([0.7, 1.6]);
    for (const { times } of [reservoir, lee, weir]) {
      expect(times).toEqual(Array.from({ length: 41 }, (_, index) => expect.closeTo(0.05 * index, 12)));
    }
    expect(reservoir.level[0]).toBeCloseTo(0.6, 12);
    expect(lee.depth[0]).toBe(0);
    const crossed = weir.discharge.reduce((sum, discharge) => sum + 0.05 * discharge, 0);
    expect(Math.abs(crossed / summary.sectionVolumes.weir - 1)).toBeLessThan(0.1);
    expect(readText(results.directory, 'gauges.csv')).toMatch(/^time,gauge,depth,level,u,v\n0,reservoir,/);
  });

  test('were reported as they came', () => {
    const times = progress.map(({ time }) => time);
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    expect(progress.at(-1)).toMatchObject({ time: 2, end: 2, cells: summary.cells.final, remaining: 0 });
  });
});

test('frames on one mesh share its file, and can be opened while the run goes on', async () => {
  const out = scratch();
  const stop = new AbortController();
  const running = run(
    { ...TINY_CASE, time: { end: 1e4 }, output: { every: 1 } },
    { out, threads: 1, signal: stop.signal },
  );
  const opened = () => openResults(out).catch(() => undefined);
  await expect.poll(async () => (await opened())?.frames.length, { timeout: 60_000 }).toBeGreaterThan(2);
  const results = await openResults(out);
  expect(results.summary.status).toBe('running');
  expect(volumeOf(await results.frame(-1))).toBeCloseTo(2, 5);
  stop.abort();
  expect(await running).toMatchObject({ status: 'stopped', reason: 'aborted' });
  expect(readdirSync(join(out, 'frames')).filter((name) => name.startsWith('mesh'))).toEqual(['mesh-000000.h5']);
});

test('the summary and the log say which cell limits the step, and where it is', async () => {
  const nodes = ['0 0', '10 0', '20 0', '0 10', '10 10', '20 10', '15 0.02'];
  const elements = ['1 2 5', '1 5 4', '2 7 5', '7 6 5', '7 3 6', '2 3 7'];
  const lines = [
    ...nodes.map((place, index) => `ND ${index + 1} ${place} 0`),
    ...elements.map((corners, index) => `E3T ${101 + index} ${corners} 1`),
  ];
  const folder = writeFiles(scratch(), {
    'valley.2dm': `MESH2D\n${lines.join('\n')}\n`,
    'case.json': { mesh: { file: 'valley.2dm' }, initial: { level: 1 }, time: { end: 0.1 } },
  });
  const { limit, directory } = await run(folder, { out: join(folder, 'out'), threads: 1 });
  expect(limit).toMatchObject({
    triangle: 106,
    area: expect.closeTo(0.1),
    position: [expect.closeTo(15), expect.closeTo(0, 1)],
  });
  expect(readText(directory, 'run.log')).toMatch(/0\.1 m2 at \(15, 0\.00666\d*\) in mesh element 106/);
});

test('earlier results go only with overwrite and a run that can start, and then only its own files go', async () => {
  const out = scratch();
  await run({ ...TINY_CASE, output: { every: 0.05 } }, { out, threads: 1 });
  const mine = { 'notes.txt': 'mine', 'frames/movie.mp4': 'mine', 'figures/site.png': 'mine' };
  writeFiles(out, { ...mine, 'report.html': 'stale', 'figures/max_depth.png': 'stale' });
  const before = contentsOf(out);
  await expect(run(TINY_CASE, { out })).rejects.toThrow(/already holds results.*--overwrite/);
  await expect(run({ ...TINY_CASE, bed: { raster: 'none.tif' } }, { out, overwrite: true })).rejects.toThrow(
    'none.tif',
  );
  const readsOwnOutput = { ...TINY_CASE, rain: join(out, 'sections.csv') };
  writeFiles(out, { 'sections.csv': 'time,rain\n0,1\n' });
  await expect(run(readsOwnOutput, { out, overwrite: true })).rejects.toThrow('would replace the input');
  expect(contentsOf(out)).toEqual({ ...before, [join(out, 'sections.csv')]: expect.any(String) });

  await run(TINY_CASE, { out, overwrite: true, threads: 1 });
  expect(readdirSync(join(out, 'frames'))).toEqual([
    'frame-000000.h5',
    'frame-000001.h5',
    'mesh-000000.h5',
    'movie.mp4',
  ]);
  for (const name of Object.keys(mine)) expect(readText(out, name)).toBe('mine');
  expect(['report.html', 'figures/max_depth.png'].filter((name) => existsSync(join(out, name)))).toEqual([]);
});

test("a file of the user's that has the name of a result is never replaced", async () => {
  const out = writeFiles(scratch(), { 'summary.json': '{"mine": true}' });
  await expect(run(TINY_CASE, { out, overwrite: true })).rejects.toThrow('Freshet did not write it');
  expect(readdirSync(out)).toEqual(['summary.json']);
});

test('a refused run leaves no folder', async () => {
  const parent = scratch();
  const out = join(parent, 'deep', 'er');
  await expect(run({ ...TINY_CASE, bed: { raster: 'none.tif' } }, { out })).rejects.toThrow(InputError);
  await expect(run(TINY_CASE, { out, threads: 0 })).rejects.toThrow('threads must be');
  expect(readdirSync(parent)).toEqual([]);
});

test('a run that cannot fit is refused with the estimate, and one that may outgrow the memory is warned', async () => {
  const { model } = await resolveCase(await loadCase({ ...TINY_CASE, adapt: { levels: 12, maxCells: 1e8 } }));
  expect(() => checkMemory(model, 2, 1 << 20)).toThrow(/needs about \d+ MiB for its 32 cells.*more than the 1 MiB/);
  expect(checkMemory(model, 2, 2 ** 31).warnings).toEqual([expect.stringMatching(/100,000,000.*GiB.*2\.0 GiB/)]);
  expect(checkMemory(model, 2, 2 ** 40).warnings).toEqual([]);
});

test('a GeoTIFF terrain is read by the thread that sets a run up', async () => {
  const project = scratch();
  const first = await run({ ...TINY_CASE, bed: 0, initial: { depth: 0.25 } }, { out: join(project, 'first') });
  await exportResults(first.directory, { out: project });
  const second = await run(
    { ...TINY_CASE, bed: { raster: join(project, 'max_depth.tif') }, initial: { level: 1 } },
    { out: join(project, 'second') },
  );
  expect(second.volume.initial).toBeCloseTo(3 * first.volume.initial, 6);
});
