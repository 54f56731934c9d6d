import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { cellsOnGrid } from '../../src/figures/grid.ts';
import { exportResults, openResults, run, writeReport } from '../../src/index.ts';
import { hasProgram } from '../helpers/requirements.ts';
import { readText, scratch } from '../helpers/runs.ts';

const SLOPE = [7.13, 1.07];
const POOL = [0.53, 1.07];

describe('a gauge on a dry, curved slope whose cell is refined and coarsened', () => {
  const out = join(scratch(), 'results');
  const under = (mesh, [left, top]) => cellsOnGrid(mesh, { left, top, dx: 1e-9, dy: 1e-9, width: 1, height: 1 })[0];
  let results;

  beforeAll(async () => {
    const polygon = [
      [6, 0],
      [8, 0],
      [8, 2],
      [6, 2],
    ];
    const sloshing = {
      mesh: { rectangle: { x: [0, 10], y: [0, 2], cells: [20, 4] } },
      bed: '0.04*x^2 + 0.1*sin(3*y)*(x/10)',
      initial: { level: 'x < 1 ? 0.5 : 0.2' },
      time: { end: 3 },
      adapt: { levels: 2, regions: [0.2, 1.7].map((from) => ({ polygon, min: 2, from, until: from + 0.5 })) },
      output: { every: 0.1, gauges: { slope: SLOPE, pool: POOL }, gaugeEvery: 0.01 },
    };
    await run(sloshing, { out, threads: 2 });
    results = await openResults(out);
  });

  it('keeps a depth of 0 through two rounds of it', async () => {
    let levels = '';
    for (const index of results.frames.keys()) {
      const frame = await results.frame(index);
      levels += frame.refinement[under(frame, SLOPE)];
    }
    expect(levels).toMatch(/^0+1*2+1*0+1*2+1*0+$/);
    const [slope, pool] = await results.gauges();
    expect(slope.depth).toEqual(Array(301).fill(0));
    expect(Math.min(...pool.depth)).toBeGreaterThan(0);
  });

  it('has no arrival time in the maps or the report', async () => {
    const maps = await results.maps();
    expect([SLOPE, POOL].map((place) => maps.arrivalTime[under(maps, place)])).toEqual([NaN, 0]);
    const { html } = await writeReport(out, { figures: false });
    expect(readText(html)).toMatch(/<td>slope<\/td><td>7.13, 1.07<\/td><td>stayed dry</);
  });

  it.skipIf(!hasProgram('gdallocationinfo'))('nor in the GeoTIFF', async () => {
    const [path] = await exportResults(out, { maps: ['arrival_time'] });
    const input = `${SLOPE.join(' ')}\n${POOL.join(' ')}\n`;
    expect(String(execFileSync('gdallocationinfo', ['-valonly', '-geoloc', path], { input }))).toBe('-9999\n0\n');
  });
});
