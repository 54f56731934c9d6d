import { expect, test } from 'vitest';
import { checkCase } from '../../src/index.ts';
import { describeEstimates } from '../../src/run/describe.ts';
import { erodedVolume, estimateBreach, peakOutflow } from '../../src/structures/estimates.ts';
import { modelOf, rectangle, series } from '../solver/simulate.ts';
import { line } from './helpers.ts';

const FOOT = 0.3048;

/** Published figures are rounded from rounded inputs, so their last digit may be one off. */
function expectDigits(value, published, digit) {
  expect(
    Math.abs(Math.round(value / digit) - Math.round(published / digit)),
    `${value} for ${published}`,
  ).toBeLessThanOrEqual(1);
}

// The example of the HEC-RAS Hydraulic Reference Manual.
test.each([
  ['froehlich-1995', 221.4, 1.4, 2.95],
  ['froehlich-2008', 179.9, 1, 2.47],
  ['macdonald', 249, 0.5, 3.32],
  ['von-thun', 144.2, 0.5, 1.14],
])("%s gives the manual's breach", async (method, width, sideSlope, hours) => {
  const breach = { method, bottom: 0, waterLevel: 44.26, fill: 'resistant', crestWidth: 9.15, faceSlopes: 6.6 };
  const pool = { storage: series(0, 0, 44.26, 357.98e6), level: 40, crest: 42.9, breach };
  const { structureList } = await modelOf({
    mesh: rectangle(500, 500, 2, 2),
    boundaries: { left: { pool } },
    time: { end: 1 },
  });
  expectDigits(structureList[0].breach.width, width, 0.1);
  expectDigits(structureList[0].breach.duration / 3600, hours, 0.01);
  expect(structureList[0].breach.sideSlope).toBe(sideSlope);
});

// Jamestown Dam, in Wahl's paper for FEMA's workshop of 2001: feet, acre-feet and cubic yards.
test.each([
  [1432.67, 37_000, 307, 1.63, 93_800, 287, 0.51, 191_000],
  [1440, 85_000, 401, 2.53, 145_900, 305, 0.55, 408_000],
  [1454, 221_000, 544, 4.19, 262_700, 340, 0.64, 1_029_000],
  [1464.3, 380_000, 648, 5.59, 370_900, 366, 0.7, 1_751_000],
])("Wahl's breaches for a pool at %f ft", (level, acreFeet, width, hours, peak, thunWidth, thunHours, eroded) => {
  const size = { volume: acreFeet * 43_560 * FOOT ** 3, depth: (level - 1390) * FOOT, height: 81 * FOOT };
  const failure = { ...size, mode: 'piping', fill: 'resistant', crestWidth: 10, faceSlopes: 6 };
  const meanWidth = (estimate) => (estimate.width + estimate.sideSlope * size.height) / FOOT;
  const [froehlich, thun] = ['froehlich-1995', 'von-thun'].map((method) => estimateBreach(method, failure));
  expectDigits(meanWidth(froehlich), width, 1);
  expectDigits(froehlich.duration / 3600, hours, 0.01);
  expectDigits(peakOutflow(failure) / FOOT ** 3, peak, 100);
  expectDigits(meanWidth(thun), thunWidth, 1);
  expectDigits(thun.duration / 3600, thunHours, 0.01);
  expectDigits(erodedVolume({ ...failure, fill: 'erodible' }) / (3 * FOOT) ** 3, eroded, 1000);
});

const VALLEY = {
  mesh: rectangle(1000, 200, 20, 8),
  bed: '0.2*abs(y - 100)',
  initial: { level: { reservoir: { point: [100, 100], level: 10, dam: line(500, 0, 500, 200) } } },
  time: { end: 1 },
};

test("check measures the water above a breach's floor, and shows the four methods", async () => {
  const dam = {
    line: line(500, 0, 500, 200),
    crest: 12,
    breach: { at: [500, 100], bottom: 2, width: 10, duration: 60 },
  };
  const { breaches, structures } = await checkCase({ ...VALLEY, walls: { dam } }, { threads: 1 });
  expect(structures).toMatchObject([{ name: 'dam', kind: 'wall', breach: { at: [500, 100], width: 10 } }]);
  expect(breaches).toMatchObject([{ name: 'dam', depth: 8, height: 10 }]);
  expect(breaches[0].volume / (500 * 5 * (10 ** 2 - 2 ** 2))).toBeCloseTo(1, 2);
  expect(describeEstimates(breaches[0])[1]).toMatch(/froehlich-1995 +froehlich-2008 +macdonald +von-thun/);
});

test('a reservoir without a breach gets the estimates for a failure down to its bed', async () => {
  const { breaches } = await checkCase(VALLEY, { threads: 1 });
  expect(breaches).toMatchObject([{ name: 'reservoir', depth: expect.closeTo(10, 1), height: expect.closeTo(10, 1) }]);
  expect(breaches[0].volume / (500 * 5 * 10 ** 2)).toBeCloseTo(1, 2);
});
