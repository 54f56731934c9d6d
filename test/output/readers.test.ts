// Other people's programs read the results of a run whose mesh changes, from a folder that has been moved.
import { execFileSync } from 'node:child_process';
import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { writeProject } from '../../bench/soak/project.ts';
import { openResults, run } from '../../src/index.ts';
import { MAP_NAMES, MAP_VARIABLES } from '../../src/output/layout.ts';
import { hasProgram, hasPythonModule, PYTHON } from '../helpers/requirements.ts';
import { scratch } from '../helpers/runs.ts';

const folder = join(scratch(), 'moved résults');
let results, frames, maps;

function readWith(script, ...args) {
  const path = fileURLToPath(new URL(`readers/${script}`, import.meta.url));
  const options = { encoding: 'utf8', maxBuffer: 1 << 28, stdio: 'pipe', env: { ...process.env, HOME: scratch() } };
  return JSON.parse(
    execFileSync(PYTHON, [path, ...args], options)
      .trim()
      .split('\n')
      .at(-1),
  );
}

beforeAll(async () => {
  const set = ['output.precision=single', 'time.end=1'];
  renameSync((await run(writeProject(scratch()), { out: join(scratch(), 'out'), threads: 2, set })).directory, folder);
  results = await openResults(folder);
  frames = await Promise.all(results.frames.map((_, index) => results.frame(index)));
  maps = await results.maps();
  expect(new Set(results.frames.map(({ cells }) => cells)).size).toBe(3);
});

test.skipIf(!hasPythonModule('h5py', 'xarray', 'netCDF4'))('h5py and xarray read every value', () => {
  const found = readWith('with_h5py.py', folder);
  expect(found).toMatchObject({ format: 2, checkpoint: 1, epsg: 32632 });
  expect(found.shapes).toMatchObject({ points: [2], triangles: [3], velocity: [3], depth: [] });
  expect(Object.keys(found.frames)).toEqual(['000000', '000001', '000002']);
  for (const [index, frame] of Object.values(found.frames).entries()) {
    for (const [name, values] of Object.entries(frames[index])) {
      expect(frame[name], name).toEqual(name === 'time' ? values : Array.from(values));
    }
  }
  for (const name of MAP_NAMES.filter((each) => maps[each])) {
    expect(found.maps[MAP_VARIABLES[name].name].map((value) => value ?? NaN)).toEqual(Array.from(maps[name]));
  }
  expect(found.maps.arrival_time).toContain(null);
});

test.skipIf(!hasPythonModule('paraview'))('ParaView plays the frames, each with the volume of the ledger', async () => {
  const { times, volume } = await results.history();
  const expected = frames.map(({ time, points: _points, surface: _surface, triangles, velocity, ...fields }) => ({
    time,
    cells: triangles.length / 3,
    volume: expect.closeTo(volume[times.indexOf(time)], 5),
    greatest: Object.fromEntries(
      Object.entries({ ...fields, velocity: velocity.filter((_, index) => index % 3 === 0) }).map(([name, values]) => [
        name,
        expect.closeTo(Math.max(...values), 9),
      ]),
    ),
  }));
  expect(readWith('with_paraview.py', join(folder, 'results.xmf'))).toEqual([expected, expected]);
});

test.skipIf(!hasPythonModule('qgis'))('QGIS places the maps, and finds the reservoir in them', () => {
  expect(readWith('with_qgis.py', join(folder, 'maps.nc'), '1.05', '2.5')).toMatchObject({
    crs: 'EPSG:32632',
    faces: maps.bed.length,
    extent: [0, 0, 6, 3],
    values: {
      'Greatest depth': expect.closeTo(0.6, 1),
      'Arrival time': 0,
      'Duration of flooding': expect.closeTo(1, 3),
    },
  });
});

test.skipIf(!hasProgram('ncdump'))('ncdump finds the named dimensions of a UGRID mesh', () => {
  const header = execFileSync('ncdump', ['-h', join(folder, 'maps.nc')], { encoding: 'utf8' });
  expect(header).toContain(`mesh2d_nFaces = ${maps.bed.length} ;`);
  expect(header).toContain('float max_hazard(mesh2d_nFaces) ;');
  expect(header).toContain('mesh2d:cf_role = "mesh_topology" ;');
});
