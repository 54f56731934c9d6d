import { expect, test } from 'vitest';
import { atMost, inUnit, near, reportOf, rootMeanSquare, verdictTable } from '../../bench/support/checks.ts';

const seconds = inUnit('s', 0);

test('a value outside its target is a miss, on either side', () => {
  const isMet = (value: number) => near('travel time', value, 1000, { share: 0.08 }, seconds).target?.isMet;
  expect([919, 921, 1079, 1081].map(isMet)).toEqual([false, true, true, false]);
  expect(verdictTable([atMost('time', 3, 2, seconds)])).toContain('miss');
  expect(verdictTable([atMost('time', 2, 3, seconds)])).not.toContain('miss');
});

test('the table for the docs has the figure and its reference, and no target or verdict', () => {
  const { markdown } = reportOf([atMost('time', 3, 2, seconds, 'measured 4 s')]);
  expect(markdown).toMatch(/3 s +\| measured 4 s/);
  expect(markdown).not.toMatch(/2 s|miss|target/);
});

test('a wave that never came, or a mark without a value, is a miss', () => {
  expect(near('travel time', NaN, 1000, { amount: 5 }, seconds).target?.isMet).toBe(false);
  expect(rootMeanSquare([1, -7])).toBe(5);
  for (const errors of [[], [0, NaN]]) {
    expect(atMost('error', rootMeanSquare(errors), 1, seconds).target?.isMet).toBe(false);
  }
});
