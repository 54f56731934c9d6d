import { join } from 'node:path';
import { expect, test } from 'vitest';
import { resume, run } from '../../src/index.ts';
import { scratch } from '../helpers/runs.ts';
import { rectangle, series } from '../solver/simulate.ts';
import { line } from './helpers.ts';

test('a checkpoint on disk holds breaches, pools and the soil', async () => {
  const breach = { bottom: 0.5, width: 4, duration: 40 };
  const study = (end) => ({
    mesh: rectangle(100, 20, 10, 2),
    boundaries: { left: { pool: { storage: series(0, 0, 5, 5000), level: 4, crest: 4.5, breach } } },
    walls: {
      levee: { line: line(30, 0, 34, 20), crest: 1, breach: { ...breach, at: [32, 10], start: { level: 0.2 } } },
      road: { line: line(80, 0, 80, 20), crest: 3, breach: { ...breach, at: [80, 10], start: { level: 9 } } },
    },
    infiltration: { conductivity: 500, suction: 100, deficit: 0.3 },
    time: { end },
    output: { every: 30 },
  });
  const [straight, halves] = ['straight', 'halves'].map((name) => join(scratch(), name));
  const whole = await run(study(60), { out: straight, threads: 1 });
  await run(study(30), { out: halves, threads: 1 });
  const resumed = await resume(halves, { set: ['time.end=60'], threads: 2 });
  expect(whole.volume.out).toBeGreaterThan(1);
  expect([resumed.stateHash, resumed.volume]).toEqual([whole.stateHash, whole.volume]);
});
