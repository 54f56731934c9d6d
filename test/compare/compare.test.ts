import { execFileSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { compare, exportResults, InputError, openComparison, writeReport } from '../../src/index.ts';
import { makeResults, SOUTH, WEST } from '../helpers/made-results.ts';
import { makeValley } from '../helpers/made-valley.ts';
import { hasProgram } from '../helpers/requirements.ts';
import { readText, scratch, writeFiles } from '../helpers/runs.ts';
import { launchBrowser, openReport } from '../report/browser.ts';

const folder = scratch();
const at = (name) => join(folder, name);
const HTML = `</script><img src=x onerror="alert('x')"> & =1+1`;

// The base run's river rises from 1 to 1.6 m and the other's from 1 to 3 m, on another mesh and with other frames.
const stages = { base: (time) => 1 + time / 100, other: (time) => 1 + time / 30 };
const RISE_TIME = 0.3 / (1 / 30 - 1 / 100);

function writeSeries(name, times, flow) {
  const gauges = times.map((time) => `${time},Farm,${stages[name](time)},${18 + stages[name](time)},0,0\n`);
  const sections = times.map((time) => `${time},Road,${flow * time}\n`);
  writeFiles(at(name), { 'gauges.csv': `header\n${gauges.join('')}`, 'sections.csv': `header\n${sections.join('')}` });
}

beforeAll(async () => {
  await makeValley(at('base'), { columns: 6, frames: 3, stage: stages.base });
  await makeValley(at('other'), { frames: 4, stage: stages.other, record: { title: HTML } });
  writeSeries('base', [0, 60], -1);
  writeSeries('other', [0, 10, 20, 60], -3);
  await compare(at('other'), at('base'), { out: at('reverse') });
  await compare(at('base'), at('other'), { out: at('added') });
  rmSync(at('other'), { recursive: true });
});

describe('a comparison of runs on different meshes', () => {
  it.skipIf(!hasProgram('gdallocationinfo'))('exports its maps, once a run has gone', async () => {
    const paths = await exportResults(at('added'), { projected: true });
    const input = [100, 112, 124, 132].map((y) => `${WEST + 41} ${SOUTH + y}\n`).join('');
    const read = (path) => String(execFileSync('gdallocationinfo', ['-valonly', '-geoloc', path], { input }));
    const found = paths.slice(0, 3).map((path) => [basename(path), ...read(path).trim().split('\n').map(Number)]);
    const near = (value) => expect.closeTo(value, 3);
    expect(found).toEqual([
      ['added_depth.tif', near(1.4), near(1.4), near(0.6), -9999],
      ['newly_flooded.tif', 0, 0, 1, -9999],
      // 12 m from the floor the ground is 1.2 m up, and still dry in the base run when the other has risen to 1.5 m.
      // Ground that only the other floods takes the time in its map, a tenth of its cell's x.
      ['arrival_time.tif', near(RISE_TIME), near(15), near((40 + 40 / 3) / 10), -9999],
    ]);
    const { features } = JSON.parse(readText(paths.at(-1)));
    expect(features.map(({ properties }) => properties.area_m2 / (400 * 16))).toEqual(
      [1, 1].map((one) => expect.closeTo(one, 2)),
    );
  });

  it('adds up areas, which trade places when the runs do', async () => {
    const [added, reverse] = [await openComparison(at('added')), await openComparison(at('reverse'))];
    // In rows of 100 pixels of 4 m: 7 lie under 1.55 m, and 15 under 2.95 m.
    const rows = (count) => count * 1600;
    expect(added.totals).toEqual({
      flooded: { base: rows(7), other: rows(15) },
      newlyFlooded: rows(8),
      noLongerFlooded: 0,
      deepened: rows(13),
      greatestAddedDepth: expect.closeTo(1.4, 4),
    });
    expect(reverse.totals).toMatchObject({ newlyFlooded: 0, noLongerFlooded: rows(8), greatestAddedDepth: 0 });
    expect(reverse.maps.read('arrivalTime', reverse.maps.grid).filter(Number.isFinite)).toHaveLength(0);
  });

  it('times the rise at gauges, and turns flows upward', async () => {
    const { gauges, sections } = await openComparison(at('added'));
    expect(gauges).toMatchObject([
      { name: 'Farm', maxDepth: { base: 1.6, other: 3 }, arrival: expect.closeTo(RISE_TIME, 9) },
    ]);
    expect(sections).toMatchObject([{ name: 'Road', peak: { base: 60, other: 180 } }]);
  });

  it.skipIf(!hasProgram('chromium'))('has a report, in which names stay text', async () => {
    const { html } = await writeReport(at('added'), { figures: false });
    const browser = await launchBrowser();
    try {
      const { page, pointAt, troubles } = await openReport(browser, html);
      expect(await page.textContent('h1')).toBe(`What “${HTML}” adds to “A plain”`);
      expect(await pointAt(0.5, 0.5)).toMatchObject({
        'Added depth': expect.stringMatching(/^1\.40* m$/),
        'Newly flooded ground': 'Base run',
      });
      expect(await page.locator('tr:has(td:text-is("Farm")) td').allTextContents()).toEqual([
        'Farm',
        '1.60',
        '3.00',
        '1.40',
        '12.86 s',
      ]);
      expect([await page.locator('img').count(), await page.locator('figure .legend').count(), troubles]).toEqual([
        0,
        4,
        [],
      ]);
    } finally {
      await browser.close();
    }
  });

  it('has no frames to export', async () => {
    await expect(exportResults(at('added'), { times: [20] })).rejects.toThrow(/comparison, which has no frames/);
  });
});

describe('runs that do not match', () => {
  beforeAll(async () => {
    await makeResults(at('unmapped'), { maps: false, frames: 1 });
    await makeResults(at('elsewhere'), { frames: 1, record: { crs: { epsg: 32632, definition: 'EPSG:32632' } } });
  });

  it.each([
    ['unmapped', {}, /no maps to compare: the case turned them off/],
    ['elsewhere', {}, /EPSG:32756.*EPSG:32632.*same "crs"/],
    ['nowhere', {}, /does not exist/],
    ['base', { rise: 0 }, /above 0/],
    ['base', { out: at('base') }, /holds the results of a run/],
  ])('are refused with the cause, and nothing is written: %s', async (other, options, message) => {
    const error = await compare(at('base'), at(other), { out: at('refused'), ...options }).catch((caught) => caught);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
    expect(existsSync(at('refused'))).toBe(false);
  });

  it('get warnings if they differ only in length or reach, or have few frames', async () => {
    await makeResults(at('narrow'), { frames: 1, width: 100, summary: { time: 30 } });
    const { warnings } = await compare(at('narrow'), at('base'), { out: at('uneven') });
    expect(warnings).toEqual(
      [/30 s.*60 s/, /beyond the other's mesh/, /30 s apart.*output.every/].map((words) =>
        expect.stringMatching(words),
      ),
    );
  });
});
