import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createTransform, readMesh, WGS84 } from '../../src/formats/index.ts';
import type { MeshOptions } from '../../src/formats/mesh/assemble.ts';
import { checkCase } from '../../src/run/check.ts';
import { meshWriters } from '../helpers/mesh-writers.ts';
import { hasProgram } from '../helpers/requirements.ts';
import { scratchFolder, smallMesh } from './fixtures.ts';

const { path, write, run } = scratchFolder();

test('Gmsh 2.2 repeats an element, reversed, for a group that lists it so', async () => {
  const nodes = '$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes';
  const elements = '$Elements\n4\n1 2 2 22 1 1 2 3\n2 2 2 23 1 1 3 2\n3 2 2 22 1 1 3 4\n4 2 2 23 1 1 4 3\n$EndElements';
  const mesh = await readMesh(write('v22.msh', `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${nodes}\n${elements}\n`));
  expect([...mesh.materials!]).toEqual([22, 22]);
});

test("Selafin's names may be padded with NULs, and its unit counts", async () => {
  const [, writer] = Object.entries(meshWriters).find(([name]) => /selafin/i.test(name))!;
  await writer.write(path('a.slf'), smallMesh);
  const labelled = async (label: string, options?: MeshOptions) => {
    const bytes = readFileSync(path('a.slf'));
    bytes.write(label.padEnd(32, '\0'), bytes.indexOf('BOTTOM'));
    return (await readMesh(write('b.slf', bytes), options)).elevations?.[0];
  };
  expect(await labelled('BOTTOM')).toBe(1);
  expect(await labelled('BOTTOM          FT')).toBe(0.3048);
  expect([await labelled('SOUNDING'), await labelled('SOUNDING', { bedVariable: '-sounding' })]).toEqual([
    undefined,
    -1,
  ]);
});

describe.skipIf(!hasProgram('ncgen'))('UGRID by the CF conventions', () => {
  function ugrid(variables: string, data: string, kind = 'classic') {
    write(
      'mesh.cdl',
      `netcdf mesh { dimensions: n = 3; f = 1; c = 3;
      variables: int mesh; mesh:cf_role = "mesh_topology"; mesh:node_coordinates = "x y"; mesh:face_node_connectivity = "fn";
      double x(n); double y(n); int fn(f, c); ${variables}
      data: x = 500, 501, 501; y = 5000, 5000, 5001; fn = 0, 1, 2; ${data} }`,
    );
    run(`ncgen -k ${kind} -o mesh.nc mesh.cdl`);
    return path('mesh.nc');
  }
  const bedOf = async (file: string, options?: MeshOptions) => (await readMesh(file, options)).elevations?.join();
  const SURFACE = 'float water_surface_elevation(n); float z(n); float ground(n); ground:standard_name = "altitude";';
  const HEIGHTS = 'water_surface_elevation = 20, 20, 20; z = 1, 2, 3; ground = 10, 11, 12;';

  test.each([
    ['float depth(n); depth:standard_name = "depth below geoid";', 'depth = 10, 11, 12;', '-10,-11,-12'],
    [SURFACE, HEIGHTS, '10,11,12'],
    ['float h(n); h:standard_name = "sea_floor_depth_below_sea_surface";', 'h = 1, 2, 3;', undefined],
    ['byte bed(n); bed:_Unsigned = "true";', 'bed = 1, -56, -1;', '1,200,255'],
    ['float bed(n); bed:valid_min = -100.f;', 'bed = 1, 2, -999;', undefined],
    ['float bed(n); bed:valid_range = -100.f, 100.f;', 'bed = 1, 2, 999;', undefined],
    ['float bed(n); bed:missing_value = 7., -99.9;', 'bed = 1, 2, -99.9;', undefined],
    ['short bed(n);', 'bed = 1, 2, _;', undefined],
    ['int bed(n);', 'bed = 1, 2, _;', undefined],
  ])('%s', async (variables, data, bed) => expect(await bedOf(ugrid(variables, data))).toBe(bed));

  test('netCDF-4 has the same rules and options', async () => {
    const file = ugrid('ushort bed(n); short d(n); d:_Unsigned = "true";', 'bed = 1, 2, _; d = 1, 2, -2;', 'nc4');
    expect([await bedOf(file), await bedOf(file, { bedVariable: '-d' })]).toEqual([undefined, '-1,-2,-65534']);
  });

  test('a key names the bed, and check says which it took', async () => {
    const file = ugrid(SURFACE, HEIGHTS);
    const report = await checkCase({ mesh: { file, bedVariable: 'z' }, time: { end: 1 } }, { threads: 1 });
    expect(report).toMatchObject({ bedVariable: 'z', bed: { min: 1, max: 3 } });
    expect((await readMesh(file)).bedVariable).toBe('ground');
    await expect(readMesh(file, { bedVariable: 'zb' })).rejects.toThrow(/no variable "zb".*ground/);
  });

  test('kilometres count beside a system, which may be given by its parameters', async () => {
    const mapping = `int crs; crs:grid_mapping_name = "transverse_mercator"; crs:longitude_of_central_meridian = 9.;
      crs:scale_factor_at_central_meridian = 0.9996; crs:false_easting = 500.;`;
    for (const system of ['int crs; crs:epsg = 32632;', mapping]) {
      const { points, crs } = await readMesh(ugrid(`x:units = "km"; y:units = "km"; ${system}`, ''));
      expect(points[2] - points[0]).toBe(1000);
      expect((await createTransform(crs!, WGS84))!(points[0], points[1])[0]).toBeCloseTo(9, 9);
    }
  });

  test('an unknown unit is refused', async () => {
    await expect(readMesh(ugrid('x:units = "furlong";', ''))).rejects.toThrow(/variable x: "furlong"/);
    await expect(readMesh(ugrid('int bed(n); bed:units = "ell";', 'bed = 1, 2, 3;'))).rejects.toThrow(
      /variable bed: "ell"/,
    );
  });
});
