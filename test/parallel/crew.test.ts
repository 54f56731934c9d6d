import { expect, test } from 'vitest';
import { CrewChooser } from '../../src/parallel/crew.ts';

/** Runs for `seconds` on a model machine, where a crew with more threads than free cores crawls. Returns the work done. */
function workDone(chooser, freeCores, seconds) {
  let work = 0;
  for (let time = 0; time < seconds; work++) {
    const isCrowded = chooser.size > freeCores;
    const step = isCrowded ? 0.04 / freeCores : 0.02 / chooser.size;
    chooser.observe(step, (isCrowded ? 0.5 : 0.05) * step, 1);
    time += step;
  }
  return work;
}

const best = (cores, seconds) => (cores * seconds) / 0.02;

test.each([1, 2, 8, 64])('an idle machine keeps all of its %i threads', (threads) => {
  expect(workDone(new CrewChooser(threads), threads, 60)).toBeGreaterThanOrEqual(best(threads, 60));
});

test.each([
  [2, 1, 0.95],
  [8, 7, 0.95],
  [64, 63, 0.85],
])('%i threads on %i free cores lose little, and come back when all are free', (threads, free, share) => {
  const chooser = new CrewChooser(threads);
  expect(workDone(chooser, free, 60)).toBeGreaterThan(share * best(free, 60));
  workDone(chooser, threads, 20);
  expect(chooser.size).toBe(threads);
});

test('waiting alone does not shrink a crew that is still the quickest', () => {
  const chooser = new CrewChooser(4);
  let small = 0;
  for (let step = 0; step < 5000; step++) {
    chooser.observe(0.04 / chooser.size, 0.02 / chooser.size, 1);
    if (chooser.size < 4) small++;
  }
  expect(small).toBeGreaterThan(0);
  expect(small).toBeLessThan(250);
});
