import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { exportResults, openEnsemble, openResults, sweep } from '../../src/index.ts';
import { outcomeOf } from '../../src/results/ensemble/influence.ts';
import { Pile } from '../../src/results/ensemble/pile.ts';
import { hasPythonModule, PYTHON } from '../helpers/requirements.ts';
import { editFile, scratch, TINY_CASE } from '../helpers/runs.ts';
import { at, MARKUP_NAME, studyCase } from '../helpers/study.ts';

const LEVEL = 'initial.level.reservoir.level';
const python = (script, ...args) =>
  JSON.parse(execFileSync(PYTHON, [join(import.meta.dirname, script), ...args], { encoding: 'utf8', stdio: 'pipe' }));

describe('a sampled sweep', () => {
  let result;
  beforeAll(async () => {
    const vary = [`${LEVEL}=uniform(19.5,25)`, 'manning=uniform(0.034,0.036)'];
    result = await sweep(studyCase({ time: { end: 90 } }), { vary, sample: 9, out: scratch(), threads: 1 });
  });

  it('ends with its maps, and leaves no working files', () => {
    expect(result.exported).toContain(join(result.directory, 'export', 'flood_probability.tif'));
    expect(readdirSync(result.directory).filter((name) => /partial|lock/.test(name))).toEqual([]);
  });

  it.skipIf(!hasPythonModule('numpy', 'osgeo'))(
    "has numpy's percentiles of the members' own maps, places and hydrographs",
    async () => {
      for (const { directory } of result.runs)
        await exportResults(directory, { maps: ['max_depth', 'arrival_time'], cellSize: 4 });
      await exportResults(result.directory, { cellSize: 4 });
      const { errors, partlyFlooded } = python('percentiles.py', result.directory);
      expect(partlyFlooded).toBeGreaterThan(500);
      expect(Object.keys(errors)).toHaveLength(15);
      for (const [name, error] of Object.entries(errors)) expect(error, name).toBeLessThan(1e-5);
    },
  );

  it.skipIf(!hasPythonModule('qgis'))('has layers that QGIS opens in the right place', async () => {
    const paths = await exportResults(result.directory, { out: scratch() });
    const { columns } = await (await openEnsemble(result.directory)).places();
    const layers = python('layers.py', ...at(420.5, 100.5).map(String), ...paths);
    expect(Object.keys(layers)).toHaveLength(10);
    for (const { isValid, extent } of Object.values(layers)) {
      expect(isValid).toBe(true);
      expect([extent[0] < at(420, 100)[0], extent[2] > at(420, 100)[0]]).toEqual([true, true]);
      expect(Math.abs(extent[1] - at(0, 100)[1])).toBeLessThan(101);
    }
    expect(layers['flood_probability.tif'].value).toBe(1);
    expect(Math.abs(layers['max_depth_p50.tif'].value - columns.max_depth_p50[0])).toBeLessThan(0.5);
    expect(layers['places.geojson'].nearest).toEqual([MARKUP_NAME, expect.closeTo(Math.SQRT1_2, 2)]);
  });

  it('finds that the level matters most', async () => {
    const { outcomes } = await openEnsemble(result.directory);
    const { influences } = outcomes.find(({ name }) => name === 'Area under water');
    expect(influences[0]).toMatchObject({ key: LEVEL, correlation: expect.closeTo(1, 6) });
    expect(influences[1].share).toBeLessThan(0.5);
  });

  it('is gathered again only when a run has changed, and names those that are left out', async () => {
    const folder = scratch();
    cpSync(result.directory, folder, { recursive: true });
    await openEnsemble(folder);
    const { mtimeMs } = statSync(join(folder, 'ensemble.h5'));
    await openEnsemble(folder);
    expect(statSync(join(folder, 'ensemble.h5')).mtimeMs).toBe(mtimeMs);

    rmSync(join(folder, 'member-0000'), { recursive: true });
    editFile(
      join(folder, 'member-0001/summary.json'),
      '"status": "finished"',
      '"status": "failed", "reason": "It blew up."',
    );
    writeFileSync(join(folder, 'member-0002/maps.nc'), 'damaged');
    const warnings = [];
    await exportResults(folder, { maps: ['flood_probability'], onWarning: (message) => warnings.push(message) });
    expect(warnings).toEqual([
      expect.stringMatching(/member-0000\. It is missing/),
      expect.stringMatching(/member-0001\. It failed: It blew up\.$/),
      expect.stringMatching(/member-0002\. It cannot be read: .*maps\.nc is damaged/),
    ]);
    const ensemble = await openEnsemble(folder);
    const members = await Promise.all(
      result.runs.slice(3).map(async ({ directory }) => (await openResults(directory)).places()),
    );
    const share = members.filter(({ columns }) => columns.max_depth[2] > 0).length / 6;
    expect([ensemble.gathered, (await ensemble.places()).columns.flood_probability[2]]).toEqual([
      6,
      Math.fround(share),
    ]);

    for (const { name } of result.runs) rmSync(join(folder, name), { recursive: true, force: true });
    await expect(exportResults(folder)).rejects.toThrow(/has no finished run/);
    expect(existsSync(join(folder, 'ensemble.json'))).toBe(true);
  });
});

it('a pile of more values than one slice holds gives each spot its own percentiles', () => {
  const [runs, spots] = [101, 50_000];
  const pile = new Pile(join(scratch(), 'pile'));
  for (let run = 0; run < runs; run++) {
    for (let spot = 0; spot < spots; spot += 7) pile.add(spot, spot + 1 + ((run * 37) % runs), run < 21 ? run : NaN);
    pile.endRun();
  }
  const [first, second] = [pile.summarise(0, 30_002), pile.summarise(30_002, spots - 30_002)];
  pile.remove();
  const columns = first.map((column, i) => [...column, ...second[i]]);
  const expected = (spot) =>
    spot % 7 ? [0, NaN, NaN, NaN, NaN, NaN, NaN] : [1, spot + 6, spot + 51, spot + 96, 1, 10, 19];
  expect(
    columns[0].findIndex((_, spot) => expected(spot).some((value, i) => !Object.is(value, columns[i][spot]))),
  ).toBe(-1);
});

it('influence is measured on ranks, for names as for numbers', () => {
  const runs = Array.from({ length: 12 }, (_, i) => ({
    values: { size: i, mode: i < 6 ? 'a' : 'b', fixed: '1' },
    figure: Math.exp(-i),
  }));
  const { influences } = outcomeOf('flow', '', runs);
  // Two halves of 12 ranks lie 3 from their mean, and the ranks' variance is (12² - 1) / 12.
  expect(influences).toEqual([
    { key: 'size', share: 1, correlation: -1 },
    { key: 'mode', share: expect.closeTo(9 / (143 / 12), 12) },
    { key: 'fixed', share: 0, correlation: 0 },
  ]);
  expect(outcomeOf('flow', '', runs.slice(0, 4)).influences).toEqual([]);
});

it('of the tasks of a job array, the last to end gathers', async () => {
  const options = { vary: ['manning=uniform(0.01,0.05)'], sample: 2, out: scratch(), threads: 1 };
  expect((await sweep(TINY_CASE, { ...options, task: 1 })).exported).toEqual([]);
  expect((await sweep(TINY_CASE, { ...options, task: 0 })).exported).toContainEqual(
    expect.stringMatching(/flood_probability.tif$/),
  );
});
