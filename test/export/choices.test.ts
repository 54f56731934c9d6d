import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { exportResults } from '../../src/export/index.ts';
import { InputError } from '../../src/support/errors.ts';
import { makeResults } from '../helpers/made-results.ts';
import { scratch } from '../helpers/runs.ts';

const folder = scratch();
const [plain, unmapped] = ['plain', 'unmapped'].map((name) => join(folder, name));

beforeAll(async () => {
  await makeResults(plain);
  await makeResults(unmapped, { maps: false, summary: { status: 'stopped' } });
});

describe('what is exported', () => {
  const maps = [
    'bed',
    'max_depth',
    'max_level',
    'max_speed',
    'max_hazard',
    'hazard_class',
    'arrival_time',
    'peak_time',
    'duration',
  ];

  it.each([
    [{}, [...maps.map((name) => `${name}.tif`), 'outline.geojson']],
    [{ frames: ['all'] }, ['depth_0s.tif', 'depth_20s.tif', 'depth_40s.tif', 'depth_60s.tif']],
    [{ frames: ['last', 3], times: [60], fields: ['u'], outline: true }, ['u_60s.tif', 'outline_60s.geojson']],
    [{ maps: ['duration'], ugrid: 'first' }, ['duration.tif', 'frames.nc']],
  ])('for %j', async (options, names) => {
    const paths = await exportResults(plain, options);
    expect(paths.map((path) => basename(path))).toEqual(names);
    expect(paths.every((path) => existsSync(path))).toBe(true);
  });

  it('is the last frame when there are no maps, with a word on that and on an unfinished run', async () => {
    const warnings = [];
    const paths = await exportResults(unmapped, { onWarning: (message) => warnings.push(message) });
    expect(paths.map((path) => basename(path))).toEqual(['depth_60s.tif', 'outline_60s.geojson']);
    expect(warnings).toEqual([expect.stringContaining('has no maps'), expect.stringContaining('stopped')]);
  });
});

describe('a request that cannot be met names the remedy, and writes nothing', () => {
  it.each([
    [{ maps: ['depth'] }, /no map "depth".*max_depth/],
    [{ times: [25] }, /no frame at 25 s. Use --time 20 or --time 40/],
    [{ frames: [4] }, /no frame 4. Choose from 0 to 3/],
    [{ fields: ['speed'] }, /Add --time or --frame/],
    [{ frames: [0], fields: ['height'] }, /no field "height".*level/],
    [{ ugrid: 'coarse' }, /finest, first/],
    [{ cellSize: 0 }, /above 0/],
    [{ cellSize: 1e-4 }, /4000000 by 2000000 pixels. Choose a larger/],
    [{ minDepth: -1 }, /0 or more/],
    [{ out: join(plain, 'run.json') }, /a file is in the way/],
    [{ outline: true }, /no maps: the case turned them off/, unmapped],
    [{}, /does not exist/, join(folder, 'nowhere')],
  ])('%j', async (options, message, directory = plain) => {
    const out = join(folder, 'refused');
    const error = await exportResults(directory, { out, ...options }).catch((caught) => caught);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
    expect(existsSync(out)).toBe(false);
  });
});
