import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { readContent } from '../../src/report/content.ts';
import { writeReport } from '../../src/report/index.ts';
import { reportPage } from '../../src/report/page/index.ts';
import { openResults } from '../../src/results/index.ts';
import { flood, makeResults, SOUTH, WEST } from '../helpers/made-results.ts';
import { hasProgram } from '../helpers/requirements.ts';
import { scratch } from '../helpers/runs.ts';
import { launchBrowser, openReport } from './browser.ts';

const folder = scratch();
const HTML = `</script><img src=x onerror="alert('x')"> & <!--`;

const isWater = ([red, , blue]) => blue > red + 20;
function positionIn(readings) {
  const [x, y] = readings['x, y'].split(', ').map(parseFloat);
  return [x - WEST, y - SOUTH];
}

describe.skipIf(!hasProgram('chromium'))('the report in Chromium', () => {
  let browser;
  let report;
  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser.close());
  afterEach(() => expect(report.troubles).toEqual([]));

  async function open(name, options) {
    const { html } = await writeReport(await makeResults(join(folder, name), options), { figures: false });
    return (report = await openReport(browser, html));
  }

  describe('of a finished run', () => {
    beforeAll(() => {
      const record = {
        title: `Title ${HTML}`,
        case: { title: HTML },
        gauges: [`Gauge ${HTML}`, 'Farm', 'Hill'].map((name, i) => ({
          name,
          position: [WEST + 180 + 100 * i, SOUTH + 20],
        })),
        observed: [{ name: 'Farm', quantity: 'depth', times: [30, 50], values: [1.5, 2.5] }],
        observedPeaks: [
          { gauge: `Gauge ${HTML}`, level: 12 },
          { gauge: 'Farm', level: 15.1 },
        ],
      };
      return open('finished', { record, summary: { warnings: [HTML] } });
    });

    it('shows HTML in a title, a name or a warning as text', async () => {
      const { page } = report;
      expect(await page.title()).toBe(`Title ${HTML}`);
      expect(await page.textContent('h1')).toBe(`Title ${HTML}`);
      expect(await page.locator('td').first().textContent()).toBe(`Gauge ${HTML}`);
      expect(await page.textContent('.notice')).toBe(HTML);
      expect(await page.locator('img').count()).toBe(0);
    });

    it('opens on the greatest depth, with the dry end of the plain cut off', async () => {
      const { page, act, pointAt } = report;
      expect(await page.inputValue('#layer')).toBe('maxDepth');
      expect(positionIn(await pointAt(0.95, 0.5))[0]).toBeLessThan(360);
      await act(page.click('#zoom-all'));
      expect(positionIn(await pointAt(0.95, 0.5))[0]).toBeGreaterThan(370);
    });

    it('follows the slider, and reads the values under the pointer', async () => {
      const { page, act, pointAt, colourAt } = report;
      await act(page.selectOption('#layer', 'depth'));
      await act(page.fill('#time', '0'));
      expect(await page.textContent('#clock')).toBe('0 s');
      expect(await pointAt(0.6, 0.3)).toMatchObject({ Water: 'dry' });
      expect(isWater(await colourAt(0.6, 0.3))).toBe(false);

      await act(page.fill('#time', '3'));
      expect(await page.textContent('#clock')).toBe('60 s');
      const readings = await pointAt(0.6, 0.3);
      const [x, y] = positionIn(readings);
      expect([x, y]).toEqual([expect.closeTo(242, -1), expect.closeTo(147, -1)]);
      expect(Math.abs(parseFloat(readings.Depth) - flood.depth(x, y, 60))).toBeLessThan(0.07);
      expect(readings.Speed).toBe('5.000 m/s');
      expect(isWater(await colourAt(0.6, 0.3))).toBe(true);
      expect(await pointAt(0.005, 0.5)).toEqual({});
    });

    it('plays from the start to the end', async () => {
      const { page } = report;
      await page.locator('#clock').evaluate((clock) => {
        window.times = new Set();
        new MutationObserver(() => window.times.add(clock.textContent)).observe(clock, { childList: true });
      });
      await page.click('#play');
      await page.waitForFunction(() => window.times.has('60 s'));
      await page.locator('#play', { hasText: 'Play' }).waitFor();
      expect(await page.evaluate(() => [...window.times])).toEqual(['0 s', '20 s', '40 s', '60 s']);
    });

    it.each(['mesh', 'refinement', 'partition'])('draws the %s under the section on the run', async (name) => {
      const { page, act, colourAt } = report;
      await act(page.fill('#mesh-time', '1'));
      await act(page.uncheck('#show-mesh'));
      expect(await page.textContent('#mesh-clock')).toBe('20 s, 1,600 cells');
      const plain = await colourAt(0.7, 0.3, '#mesh-map');
      await act(page.check(`.closing ~ .viewer #show-${name}`));
      expect((await colourAt(0.7, 0.3, '#mesh-map'))[1]).toBeLessThan(plain[1] - 5);
      await act(page.uncheck(`#show-${name}`));
      expect(await colourAt(0.7, 0.3, '#mesh-map')).toEqual(plain);
    });

    it('zooms about the pointer, pans, and goes back', async () => {
      const { page, act, pointAt } = report;
      const at = async (across) => positionIn(await pointAt(across, 0.5))[0];
      const [left, right] = [await at(0.3), await at(0.6)];
      await page.mouse.wheel(0, -300 * Math.log(3));
      await expect.poll(() => at(0.3), { timeout: 10_000 }).toBeCloseTo(right - (right - left) / 3, -0.5);
      const gripped = await at(0.3);
      await page.mouse.down();
      await at(0.6);
      await page.mouse.up();
      expect(await at(0.6)).toBeCloseTo(gripped, 0);
      await act(page.click('#zoom-all'));
      expect(await at(0.3)).toBe(left);
    });

    it('has each map with its legend, and no arrival on ground that never got wet', async () => {
      const { page, act, pointAt, colourAt } = report;
      await act(page.selectOption('#layer', 'arrivalTime'));
      expect(await page.textContent('#legends')).toBe('Arrival time (s)0102030405060');
      const readings = await pointAt(0.6, 0.3);
      expect(Math.abs(parseFloat(readings['Arrival time']) - flood.arrival(...positionIn(readings)))).toBeLessThan(2);
      expect(Object.keys(await pointAt(0.36, 0.31))).toEqual(['Water', 'Bed level', 'x, y']);
      expect(await page.locator('figure .legend').count()).toBe(8);
      expect(readings['Hazard class']).toBe('H6');
      expect(isWater(await colourAt(0.6, 0.3, '#map-maxDepth'))).toBe(true);
    });

    it('prints its maps without their controls, and nothing wider than the paper', async () => {
      const { page } = report;
      await page.emulateMedia({ media: 'print' });
      await page.setViewportSize({ width: 688, height: 1000 });
      expect(await page.locator('button:visible, select:visible, input:visible').count()).toBe(0);
      expect(await page.locator('canvas:visible').count()).toBe(10);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(688);
      await page.emulateMedia({ media: 'screen' });
    });

    it('lists and plots the gauges, their observations, the sections and the run', async () => {
      const { page } = report;
      const row = (name) => page.locator(`tr:has(td:text-is("${name}")) td`).allTextContents();
      expect((await row('Farm')).slice(2)).toEqual(['60 s', '60 s', '16.10', '15.10', '2.90', '5.00']);
      expect(await row('Hill')).toContain('stayed dry');
      expect(await row('Road')).toEqual(['Road', '120', '60 s', '3,600']);
      expect(await row('At the end')).toContain('95,000');
      expect(await row('Solving')).toContain('60%');
      expect(await page.getByLabel('Farm: Depth (m)').textContent()).toContain('Observed');
      // The levels are 14.85 and 16.1 m.
      expect(await page.getByLabel('Highest level: Computed').textContent()).toContain('RMS difference 2.14 m');
      expect(await page.getByLabel(/Road: Discharge|Volume of water|Size of the mesh/).count()).toBe(3);
    });
  });

  it.each([
    ['failed', 1, /failed.*20 s of\s60 s.*it blew up/s],
    ['running', 0, /had not finished.*not written a frame/s],
    ['stopped', 2, /was stopped/],
  ])('says that a run is %s, and needs no gauges or maps', async (status, frames, words) => {
    const summary = { status, time: 20, reason: 'it blew up' };
    const { page } = await open(status, { frames, maps: false, summary, record: { gauges: [], sections: [] } });
    expect(await page.innerText('body')).toMatch(words);
    expect(await page.locator('h2').allTextContents()).toEqual(['The run']);
  });

  it('stretches a flume across, unless asked for true scale', async () => {
    const { page, act, pointAt } = await open('flume', { width: 1 });
    expect(await pointAt(0.1, 0.6)).toHaveProperty('Greatest depth');
    await act(page.check('#true-scale'));
    expect(await pointAt(0.1, 0.6)).toEqual({});
    expect(await pointAt(0.1, 0.5)).toHaveProperty('Greatest depth');
  });

  it('keeps a large, rough run within its allowance, and says what it left out', async () => {
    const directory = await makeResults(join(folder, 'large'), { columns: 30, frames: 100, roughness: 0.03 });
    const html = join(directory, 'report.html');
    const allowance = { bytes: 50_000, mostTriangles: 3000 };
    writeFileSync(html, await reportPage(await readContent(await openResults(directory)), allowance));

    const { page, act, pointAt, colourAt } = (report = await openReport(browser, html));
    const { terrain, pool, surfaces, fields } = JSON.parse(await page.textContent('#data'));
    expect(JSON.stringify([terrain, pool, surfaces, fields]).length).toBeLessThan(allowance.bytes);
    expect(await page.innerText('body')).toMatch(/holds \d+ of the run's 100 frames.*sampled every/s);
    await act(page.selectOption('#layer', 'depth'));
    await act(page.press('#time', 'End'));
    expect(await page.textContent('#clock')).toBe('60 s');
    const readings = await pointAt(0.6, 0.3);
    expect(parseFloat(readings.Depth) / flood.depth(...positionIn(readings), 60)).toBeCloseTo(1, 0.8);
    const meshed = await colourAt(0.8, 0.3, '#mesh-map');
    await act(page.uncheck('#show-mesh'));
    expect((await colourAt(0.8, 0.3, '#mesh-map'))[0]).toBeGreaterThan(meshed[0] + 5);
  });
});
