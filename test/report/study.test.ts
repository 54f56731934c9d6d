import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { compare, sweep, writeReport } from '../../src/index.ts';
import { hasProgram } from '../helpers/requirements.ts';
import { scratch } from '../helpers/runs.ts';
import { breachedDam, FORMULA_NAME, MARKUP_NAME, studyCase } from '../helpers/study.ts';
import { launchBrowser, openReport } from './browser.ts';

describe.skipIf(!hasProgram('chromium'))('the reports of a study', () => {
  const folders = {};
  let browser;
  beforeAll(async () => {
    const spec = studyCase({ title: `</title><script>alert(1)</script>`, walls: { [MARKUP_NAME]: breachedDam(10) } });
    const vary = ['initial.level.reservoir.level=uniform(20,25)'];
    const { directory, runs } = await sweep(spec, { vary, sample: 8, out: scratch(), threads: 1 });
    const added = await compare(runs[0].directory, runs[1].directory, { out: scratch() });
    Object.assign(folders, { run: runs[1].directory, comparison: added.directory, ensemble: directory });
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  it.each([
    ['run', ['Places', 'Flood maps', 'Structures', 'Profiles', 'Gauges', 'Sections', 'The run'], 'Greatest depth'],
    ['comparison', ['Places', 'Maps', 'Gauges', 'Sections', 'The runs'], 'Added depth'],
    [
      'ensemble',
      ['The range of outcomes', 'Which input matters most', 'Places', 'Maps', 'Hydrographs', 'The runs'],
      'Share of runs that flood',
    ],
  ])('%s: it draws its flood, and keeps names as text', async (kind, headings, layer) => {
    const { html } = await writeReport(folders[kind], { figures: false });
    const { page, troubles, pointAt } = await openReport(browser, html);
    expect(await page.locator('h2').allTextContents()).toEqual(headings);
    expect(await page.locator('h1').textContent()).toMatch(
      kind === 'comparison' ? /member-0001/ : /^<\/title><script>/,
    );
    const places = page.locator('table', { has: page.locator('th:text-is("Place")') });
    const names = await places.locator('td:first-child').allTextContents();
    expect(names).toEqual(expect.arrayContaining([MARKUP_NAME, FORMULA_NAME]));
    expect(names).not.toContain('hill');
    expect(await page.locator('.symbols').textContent()).toMatch(/Dam or wall.*Place, flooded.*Breach/);
    expect(await pointAt(0.6, 0.5)).toHaveProperty([layer]);
    expect([troubles, await page.locator('img').count()]).toEqual([[], 0]);
    await page.close();
  });
});
