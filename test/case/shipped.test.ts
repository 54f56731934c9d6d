import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadCase } from '../../src/case/index.ts';
import { needsData, shippedCases, shippedFolder } from '../../src/case/shipped.ts';
import { dataPath, hasData } from '../helpers/requirements.ts';
import { simulate } from './helpers.ts';

const SHARE_OF_THE_RUN = 0.001;
/** In seconds, for a case whose inflow begins later than that. */
const LATER_ENDS = { 'ea-valley': 360 };

for (const name of shippedCases()) {
  test.skipIf(needsData(name) && !hasData(name))(`${name} starts to run, with no warning`, async () => {
    const end = LATER_ENDS[name] ?? SHARE_OF_THE_RUN * (await loadCase(name)).case.time.end;
    const data = needsData(name) ? dataPath(name) : undefined;
    const { time, steps, volume, warnings } = await simulate(name, { data, set: [`time.end=${end}`] });
    expect({ time, warnings }).toEqual({ time: end, warnings: [] });
    expect(steps).toBeGreaterThan(0);
    expect(volume.final).toBeGreaterThan(0);
    expect(Math.abs(volume.error)).toBeLessThan(1e-12);
    expect(existsSync(join(shippedFolder(name), 'README.md'))).toBe(true);
  });
}

test.skipIf(!hasData('malpasset'))('Malpasset runs from its Selafin file as from its .2dm', async () => {
  const fromFile = (file: string) =>
    simulate('malpasset', { data: dataPath('malpasset'), set: [`mesh.file=${file}`, 'time.end=20'] });
  const [sms, selafin] = [await fromFile('malpasset.2dm'), await fromFile('geo_malpasset-small.slf')];
  expect(selafin.volume.initial / 96.75e6).toBeCloseTo(1, 2);
  // Their points differ by up to a centimetre.
  expect(selafin.volume.initial / sms.volume.initial).toBeCloseTo(1, 4);
  // The fourth gauge is mark P1, just below the dam, where the two beds agree.
  expect(sms.depths[3].at(-1)).toBeGreaterThan(5);
  expect(selafin.depths[3].at(-1)).toBeCloseTo(sms.depths[3].at(-1)!, 1);
});
