import { expect, test } from 'vitest';
import { dataPath, hasData } from '../helpers/requirements.ts';
import { box, gaugeRows, greatest, rectangle, series, simulate } from '../solver/simulate.ts';
import { lateDischarges } from './helpers.ts';

async function expectOneSteadyState(source, discharge, data?) {
  const volumes = [];
  for (const cfl of [0.9, 0.1]) {
    const run = await simulate(source, { set: [`time.cfl=${cfl}`], data });
    expect(greatest(lateDischarges(run), (each) => Math.abs(each / discharge - 1))).toBeLessThan(0.02);
    volumes.push(run.statistics.volume.final);
  }
  expect(Math.abs(volumes[1] / volumes[0] - 1)).toBeLessThan(0.02);
}

test('a river narrower than its cells has one steady state, whatever the step', async () => {
  const river = {
    mesh: { rectangle: { x: [0, 1500], y: [-90, 90], cells: [50, 6] } },
    bed: '-0.01*x + 0.3*abs(y - 25*sin(x/90))',
    manning: 0.04,
    boundaries: { left: { discharge: 100 }, right: { normalDepth: 0.01 } },
    time: { end: 3600 },
    output: { sections: { s: series(900, -90, 900, 90) }, maps: false },
  };
  await expectOneSteadyState(river, 100);
});

test.skipIf(!hasData('canyon'))('so has a river in the canyon', async () => {
  const river = {
    mesh: { rectangle: { x: [382448.655, 384248.655], y: [3795722.828, 3796622.828], cells: [60, 30] } },
    bed: { raster: 'terrain.tif' },
    manning: 0.05,
    sources: [{ polygon: { centre: [383750, 3796200], radius: 50 }, discharge: 200 }],
    boundaries: { left: { normalDepth: 0.015 } },
    time: { end: 5400 },
    output: { sections: { s: series(383198.655, 3796600, 383198.655, 3795750) }, maps: false },
  };
  await expectOneSteadyState(river, 200, dataPath('canyon'));
});

/** From Q = integral of h^(5/3) sqrt(S) / n across the channel, for 20 m3/s. */
const NORMAL_DEPTH = 0.884;
const banks = (across) => `min(3, max(0, (abs(${across}) - 10)*0.2))`;

function diagonalChannel(y, inlet, outlet, gauge) {
  const along = `(x + ${y})/sqrt(2)`;
  const level = NORMAL_DEPTH - 0.001 * 700 * Math.SQRT2;
  return {
    mesh: rectangle(700, 700, 70, 70),
    bed: `-0.001*${along} + ${banks(`(x - ${y})/sqrt(2)`)}`,
    initial: { level: `${NORMAL_DEPTH} - 0.001*${along}` },
    boundaries: { left: { discharge: 10 }, [inlet]: { discharge: 10 }, right: { level }, [outlet]: { level } },
    output: { gauges: { g: gauge }, maps: false },
  };
}

test.each([
  [
    'the sides',
    {
      mesh: { rectangle: { x: [0, 1000], y: [-30, 30], cells: [100, 6] } },
      bed: `-0.001*x + ${banks('y')}`,
      initial: { level: `${NORMAL_DEPTH} - 0.001*x` },
      boundaries: { left: { discharge: 20 }, right: { normalDepth: 0.001 } },
      output: { gauges: { g: [302, 1] }, maps: false },
    },
  ],
  ['the diagonals', diagonalChannel('y', 'bottom', 'top', [212, 213])],
  ['the other diagonals', diagonalChannel('(700 - y)', 'top', 'bottom', [212, 487])],
])('a trapezoid three cells wide runs near its normal depth along %s', async (_, channel) => {
  const run = await simulate({ ...channel, manning: 0.03, time: { end: 3000 } });
  expect(Math.abs(gaugeRows(run, 'g').at(-1).depth / NORMAL_DEPTH - 1)).toBeLessThan(0.1);
});

test('a channel that a layer cuts, narrower than a cell, carries the river', async () => {
  const run = await simulate({
    mesh: rectangle(400, 100, 8, 2),
    bed: ['3 - 0.002*x', { polygon: box(-10, 20, 410, 28), lower: '-0.002*x' }],
    manning: 0.03,
    boundaries: { left: { discharge: 5 }, right: { normalDepth: 0.002 } },
    time: { end: 3000 },
    output: { gauges: { channel: [210, 24], plain: [210, 40] } },
  });
  const normalDepth = ((5 / 8) * (0.03 / Math.sqrt(0.002))) ** 0.6;
  expect(gaugeRows(run, 'channel').at(-1).depth / normalDepth).toBeCloseTo(1, 0);
  expect(greatest(gaugeRows(run, 'plain'), ({ depth }) => depth)).toBe(0);
});
