import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { exportResults, openResults, run } from '../../src/index.ts';
import { hasProgram } from '../helpers/requirements.ts';
import { scratch } from '../helpers/runs.ts';

it.skipIf(!hasProgram('gdallocationinfo'))(
  'a pixel on the bank of a winding valley reads as the gauge there',
  async () => {
    const reservoir = {
      point: [200, 230],
      level: 28,
      dam: [
        [330, 0],
        [330, 400],
      ],
    };
    const valley = {
      mesh: { rectangle: { x: [0, 1000], y: [0, 400], cells: [10, 4] } },
      bed: '20-0.01*x+0.15*abs(y-200-30*sin(x/120))',
      manning: 0.035,
      initial: { level: [{ reservoir }] },
      boundaries: { right: { normalDepth: 0.01 } },
      adapt: { levels: 3 },
      time: { end: 150 },
      output: { gaugeEvery: 0.2, gauges: { bank: [600.5, 200.5] } },
    };
    const { directory } = await run(valley, { out: scratch(), threads: 1 });
    const results = await openResults(directory);
    const [{ times, depth }] = await results.gauges();
    const paths = await exportResults(directory, { maps: ['max_depth', 'arrival_time'], cellSize: 1 });
    const [deepest, arrival] = paths.map((path) =>
      Number(execFileSync('gdallocationinfo', ['-valonly', '-geoloc', path, '600.5', '200.5'])),
    );
    expect(Math.abs(deepest - Math.max(...depth))).toBeLessThan(0.1);
    // The water climbs the 3 m map cell under the pixel in about ten seconds.
    expect(Math.abs(arrival - times[depth.findIndex((value) => value > results.wetDepth)])).toBeLessThan(5);
  },
);
