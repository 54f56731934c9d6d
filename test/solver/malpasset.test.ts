import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { dataPath, hasData } from '../helpers/requirements.ts';
import { evenly, gaugeRows, greatest, simulate, sum, topSpeed } from './simulate.ts';
import { validate } from './validate.ts';

const data = dataPath('malpasset');

/** One run's RMS errors lie anywhere from 4.5 to 5.0 m, as its steps fall. The validation judges the mean of five. */
const MOST_RMS_ERROR = 5.3;

/** Of the highest level at the points of a file. A gauge on dry ground reads the bed. */
function rmsError(run, file) {
  const [header, ...rows] = readFileSync(dataPath('malpasset', file), 'utf8').trim().split(/\r?\n/);
  const column = header.split(',').indexOf('max_level_m');
  const errors = rows
    .map((row) => row.split(','))
    .map((row) => greatest(gaugeRows(run, row[0]), ({ level }) => level) - Number(row[column]));
  return Math.sqrt(sum(errors, (error) => error ** 2) / errors.length);
}

describe.skipIf(!hasData('malpasset'))('Malpasset', { timeout: 1_200_000 }, () => {
  test('the flood of 1959 arrives when it did, and as high', async () => {
    // The shipped case's frames: steps land on them, and the peaks of the eddying flow depend on the steps.
    const run = await simulate('malpasset', { data, stops: evenly(4000, 40) });
    validate(run);
    const arrival = (name) => gaugeRows(run, name).find(({ depth }) => depth > 0.05).time;
    expect.soft(Math.abs((arrival('B') - arrival('A')) / 1140 - 1)).toBeLessThanOrEqual(0.08);
    expect.soft(Math.abs((arrival('C') - arrival('A')) / 1320 - 1)).toBeLessThanOrEqual(0.08);
    expect.soft(rmsError(run, 'police_marks.csv')).toBeLessThanOrEqual(MOST_RMS_ERROR);
    expect.soft(rmsError(run, 'model_gauges.csv')).toBeLessThanOrEqual(MOST_RMS_ERROR);
    expect.soft(run.statistics.maxSpeed).toBeLessThanOrEqual(50);
  });

  test('a lake at level 30 stays still for 600 s, with no friction to help', async () => {
    const set = ['initial.level=30', 'manning=0', 'time.end=600', 'adapt.levels=1'];
    const run = await simulate('malpasset', { data, set });
    validate(run);
    expect(run.statistics.maxSpeed).toBeLessThan(1e-10);
    expect(topSpeed(run.cells)).toBeLessThan(1e-10);
  });
});
