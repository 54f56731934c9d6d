import { expect, test } from 'vitest';
import { canyonErrors, canyonMesh, canyonReference } from '../../bench/floods/canyon.ts';
import { pixelsOf } from '../../bench/floods/errors.ts';
import { floodOf } from '../../bench/floods/flood.ts';
import { lateRise, peakErrors, WAVE_SECONDS } from '../../bench/floods/valley.ts';
import { simulate } from '../../bench/support/simulate.ts';
import { dataPath, hasData } from '../helpers/requirements.ts';

test.skipIf(!hasData('canyon')).each([
  { side: 240, levels: 0, map: 2.2, arrival: 0.1 },
  { side: 120, levels: 0, map: 1.4, arrival: 0.07 },
  { side: 60, levels: 0, map: 1.1, arrival: 0.05 },
  { side: 240, levels: 3, map: 1.05, arrival: 0.07 },
])('the canyon on $side m with $levels levels is within $map m of a fine run', async ({ side, levels, ...most }) => {
  const data = dataPath('canyon');
  const run = await simulate('canyon', { data, set: canyonMesh(side, levels) });
  const errors = canyonErrors(floodOf(run), await canyonReference(data));
  expect(errors.map).toBeLessThan(most.map);
  expect(errors.arrival).toBeLessThan(most.arrival);
  expect(Math.abs(errors.volume)).toBeLessThan(0.01);
});

test.skipIf(!hasData('ea-valley'))('the valley on 160 m cells has its seven peaks', async () => {
  const set = ['mesh.cellSize=160', `time.end=${WAVE_SECONDS}`];
  const errors = peakErrors(floodOf(await simulate('ea-valley', { data: dataPath('ea-valley'), set })));
  expect(Math.hypot(...errors) / Math.sqrt(errors.length)).toBeLessThan(0.2);
});

test.skipIf(!hasData('ea-valley'))(
  'nothing surges while the valley drains for 30 hours on a changing mesh',
  async () => {
    const data = dataPath('ea-valley');
    const until = async (end) =>
      floodOf(await simulate('ea-valley', { data, set: ['mesh.cellSize=200', 'adapt.levels=2', `time.end=${end}`] }));
    const rise = lateRise(
      await until('30h'),
      await until(WAVE_SECONDS),
      await pixelsOf(dataPath('ea-valley', 'dem.tif')),
    );
    console.log(rise);
    expect(rise).toBeLessThan(0.5);
  },
);
