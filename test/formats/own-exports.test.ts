import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { bilinearSampler, readMesh, readRaster, sameCrs } from '../../src/formats/index.ts';
import { type Case, exportResults, run } from '../../src/index.ts';
import { hasPythonModule, PYTHON } from '../helpers/requirements.ts';
import { scratchFolder } from './fixtures.ts';

const { path } = scratchFolder();
const crs = '+proj=tmerc +lat_0=45 +lon_0=7.5 +k=1 +x_0=1000 +y_0=2000 +ellps=bessel +towgs84=598,73,418 +units=m';
const maps = join(path('out'), 'maps.nc');

beforeAll(async () => {
  const mesh = { rectangle: { x: [0, 40], y: [0, 20], cells: [4, 2] } };
  await run({ crs, mesh, bed: 7, initial: { depth: 2 }, time: { end: 1 } } as Case, { out: path('out'), threads: 1 });
});

test('exports in a system without a code are read back', async () => {
  const [file] = await exportResults(path('out'), { maps: ['max_depth'], cellSize: 5 });
  const [raster, mesh] = [await readRaster(file, { heights: true }), await readMesh(maps)];
  expect([bilinearSampler(raster)(12, 8), mesh.elevations![0]]).toEqual([2, expect.closeTo(7, 9)]);
  for (const found of [raster.crs, mesh.crs]) expect(await sameCrs(found!, crs)).toBe(true);
});

test.skipIf(!hasPythonModule('qgis'))('QGIS finds the system of maps.nc', () => {
  const script = `
import os, sys
from qgis.core import QgsApplication, QgsMeshLayer
application = QgsApplication([], False)
application.initQgis()
print(QgsMeshLayer(sys.argv[1], "maps", "mdal").crs().toProj(), flush=True)
os._exit(0)`;
  const env = { ...process.env, HOME: path(''), QT_QPA_PLATFORM: 'offscreen' };
  const found = execFileSync(PYTHON, ['-c', script, maps], { env, encoding: 'utf8', stdio: 'pipe' });
  expect(found).toMatch(/tmerc.*lon_0=7.5.*x_0=1000.*bessel.*towgs84=598,73,418/);
});
