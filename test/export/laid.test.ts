import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { exportResults } from '../../src/export/index.ts';
import { readArray, withFile } from '../../src/output/hdf5.ts';
import { frameWater, openResults } from '../../src/index.ts';
import { SOUTH, WEST } from '../helpers/made-results.ts';
import { makeValley, TERRAIN, valley } from '../helpers/made-valley.ts';
import { hasProgram } from '../helpers/requirements.ts';
import { readText, scratch } from '../helpers/runs.ts';

const results = join(scratch(), 'valley');
beforeAll(() => makeValley(results));

/** Across the valley at the centres of the terrain's pixels, from its floor to dry ground. */
function across(path) {
  const input = [100, 112, 120, 128, 132].map((y) => `${WEST + 201} ${SOUTH + y}\n`).join('');
  const printed = execFileSync('gdallocationinfo', ['-valonly', '-geoloc', path], { encoding: 'utf8', input });
  return printed.trim().split('\n').map(Number);
}
const near = (values) => values.map((value) => expect.closeTo(value, 4));

describe('water laid over a valley that is finer than the cells', () => {
  it.skipIf(!hasProgram('gdalinfo'))("is exported on the terrain's own pixels", async () => {
    const maps = ['max_depth', 'max_level', 'max_hazard', 'hazard_class', 'bed'];
    const paths = await exportResults(results, { maps, times: [0] });
    const { geoTransform, size } = JSON.parse(String(execFileSync('gdalinfo', ['-json', paths[0]])));
    expect([geoTransform, size]).toEqual([TERRAIN.transform, [101, 51]]);
    const level = valley.level(201, 3);
    expect(paths.map(across)).toEqual([
      near([3, 1.8, 1, 0.2, -9999]),
      near([level, level, level, level, -9999]),
      near([1.2, 0.72, 0.4, 0.08, -9999]),
      [5, 4, 3, 1, -9999],
      near([100, 112, 120, 128, 132].map((y) => valley.ground(201, y))),
      near([1, -9999, -9999, -9999, -9999]),
    ]);
  });

  it('has its outline on the shore, between pixels, with films left out', async () => {
    const [path] = await exportResults(results, { outline: true, projected: true });
    const [{ geometry, properties }, ...others] = JSON.parse(readText(path)).features;
    const northings = geometry.coordinates.flat().map(([, y]) => y - SOUTH);
    expect([Math.min(...northings), Math.max(...northings)]).toEqual([
      expect.closeTo(70.5, 3),
      expect.closeTo(129.5, 3),
    ]);
    expect([others, properties.min_depth_m, properties.area_m2 / (400 * 59)]).toEqual([[], 0.05, expect.closeTo(1, 2)]);
  });

  it('is read at the centres of the faces of frames.nc', async () => {
    const [path] = await exportResults(results, { ugrid: true });
    const [bed, depth] = await withFile(path, 'r', (file) => ['bed', 'depth'].map((name) => readArray(file, name)));
    // The valley's floor is 3 m deep, and the nearest centres lie 20/3 m from it.
    const last = depth.slice(-bed.length).filter(Number.isFinite);
    expect([last.length, Math.min(...last), Math.max(...last)]).toEqual(near([20, 7 / 3, 7 / 3]));
  });

  it('follows the ground where it runs as a sheet', async () => {
    const opened = await openResults(results);
    const frame = await opened.frame(0);
    frame.surface = frame.surface.map((_, i) => [0, 0, 1][i % 3]);
    frame.level = frame.bed.map((bed) => bed + 0.25);
    const read = (await frameWater(opened, frame)).at({
      left: WEST,
      top: SOUTH + 200,
      dx: 9,
      dy: 9,
      width: 44,
      height: 22,
    });
    expect(read('depth').every((depth) => Math.abs(depth - 0.25) < 1e-5)).toBe(true);
  });
});
