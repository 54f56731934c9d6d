import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { signedArea } from '../../src/figures/triangles.ts';
import { exportResults } from '../../src/export/index.ts';
import { projectedPlacement, writeOutline } from '../../src/export/outline.ts';
import { positiveRegions, uniteTriangles } from '../../src/export/polygons.ts';
import { rectangleMesh } from '../../src/mesh/rectangle.ts';
import { makeResults, SOUTH, WEST } from '../helpers/made-results.ts';
import { hasProgram } from '../helpers/requirements.ts';
import { scratch } from '../helpers/runs.ts';

const folder = scratch();
const results = join(folder, 'plain');

/** Asks GEOS, through GDAL, about the features of outline.geojson or a file like it. */
function query(path, columns) {
  const layer = /([^/]+)\.geojson$/.exec(path)[1];
  const sql = `SELECT ${columns.join(', ')} FROM "${layer}"`;
  const printed = execFileSync('ogrinfo', ['-q', '-dialect', 'sqlite', '-sql', sql, path], { encoding: 'utf8' });
  return [...printed.matchAll(/ = (\S+)$/gm)].map(([, value]) => Number(value));
}

/** Splits random triangles in four, again and again, and leaves their neighbours whole, as in the maps' mesh. */
function refineRandomly(base, random) {
  const points = [...base.points];
  const triangles = [];
  const middle = (a, b) => points.push(...[0, 1].map((k) => (points[2 * a + k] + points[2 * b + k]) / 2)) / 2 - 1;
  const split = (a, b, c, level) => {
    if (level === 3 || random() > 0.3) return triangles.push(a, b, c);
    const [ab, bc, ca] = [middle(a, b), middle(b, c), middle(c, a)];
    for (const child of [
      [a, ab, ca],
      [ab, b, bc],
      [ca, bc, c],
      [ab, bc, ca],
    ])
      split(...child, level + 1);
  };
  for (let i = 0; i < base.triangles.length; i += 3) split(...base.triangles.subarray(i, i + 3), 0);
  return { points, triangles };
}

describe.skipIf(!hasProgram('ogrinfo'))('the flood outline, as GDAL reads it', () => {
  beforeAll(() => makeResults(results));

  it('is in longitude and latitude, wound as RFC 7946 asks, with the island as a hole', async () => {
    const [path] = await exportResults(results, { outline: true });
    expect(JSON.parse(readFileSync(path, 'utf8'))).not.toHaveProperty('crs');
    const inUtm = 'ST_Transform(geometry, 32756)';
    const columns = ['ST_IsValid', 'ST_IsPolygonCCW', 'ST_NumInteriorRing'].map((name) => `${name}(geometry)`);
    const measures = ['ST_MinX', 'ST_MaxX', 'ST_MaxY'].map((name) => `${name}(${inUtm})`);
    expect(query(path, [...columns, ...measures, 'area_m2'])).toEqual(
      [1, 1, 1, WEST, WEST + 320, SOUTH + 200, 320 * 200 - 40 * 40].map((value) => expect.closeTo(value, 2)),
    );
  });

  it("keeps the run's coordinates on request, and follows one frame", async () => {
    const paths = await exportResults(results, { outline: true, projected: true, frames: [0] });
    expect(paths).toEqual([join(results, 'export', 'outline_0s.geojson')]);
    const columns = ['ST_SRID(geometry)', 'ST_MaxX(geometry)', 'ST_Area(geometry)', 'time_s'];
    expect(query(paths[0], columns)).toEqual([32756, WEST + 80, 80 * 200, 0]);
  });

  it('is empty when no water is deep enough', async () => {
    const [path] = await exportResults(results, { outline: true, minDepth: 100 });
    expect(query(path, ['COUNT(*)'])).toEqual([0]);
  });

  it.each([0.4, 0.7])('is valid when a share of %s of pixels is wet at random, among gaps and zeros', async (share) => {
    let seed = 1000 * share;
    const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
    const grid = { left: WEST, top: SOUTH, dx: 2, dy: 1, width: 40, height: 30 };
    const values = new Float64Array(1200).map(() => (random() < share ? random() : [NaN, 0, -random()][seed % 3]));
    const path = join(folder, 'pixels.geojson');
    await writeOutline(path, projectedPlacement(undefined), {
      regions: positiveRegions(grid, () => values),
      minDepth: 0,
    });
    const centres = (isWet) => {
      const chosen = [...values.keys()].filter((pixel) => values[pixel] > 0 === isWet);
      const pairs = chosen.map((pixel) => `${WEST + 2 * (pixel % 40) + 1} ${SOUTH - Math.floor(pixel / 40) - 0.5}`);
      return `ST_GeomFromText('MULTIPOINT(${pairs.join()})')`;
    };
    const whole = 'ST_Collect(geometry)';
    const checks = [
      `ST_IsValid(${whole})`,
      `ST_Contains(${whole}, ${centres(true)})`,
      `ST_Disjoint(${whole}, ${centres(false)})`,
    ];
    expect(
      query(
        path,
        checks.map((check, i) => `${check} AS check${i}`),
      ),
    ).toEqual([1, 1, 1]);
  });

  it.each([0.4, 0.7, 0.9])('is valid when a share of %s of cells of mixed sizes is wet at random', async (share) => {
    let seed = 1000 * share;
    const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
    const base = rectangleMesh({ x: [WEST, WEST + 31], y: [SOUTH, SOUTH + 17], cells: [14, 14], jitter: 0.2 });
    const mesh = refineRandomly(base, random);
    const depth = Array.from({ length: mesh.triangles.length / 3 }, () => (random() < share ? 1 : 0));
    const area = depth.reduce((sum, wet, cell) => sum + wet * signedArea(mesh, cell), 0);
    const regions = uniteTriangles(mesh, (cell) => depth[cell] > 0.5);
    const path = join(folder, 'random.geojson');
    await writeOutline(path, projectedPlacement(undefined), { regions, minDepth: 0.5 });
    const [valid, wound, together, holes, drawn, stated] = query(path, [
      'MIN(ST_IsValid(geometry))',
      'MIN(ST_IsPolygonCCW(geometry))',
      // Pieces that overlap, or share a side, make no valid multipolygon.
      'ST_IsValid(ST_Collect(geometry))',
      'SUM(ST_NumInteriorRing(geometry))',
      'SUM(ST_Area(geometry))',
      'SUM(area_m2)',
    ]);
    expect([valid, wound, together]).toEqual([1, 1, 1]);
    expect(holes).toBeGreaterThan(share > 0.5 ? 10 : -1);
    expect([drawn, stated]).toEqual([expect.closeTo(area, 4), expect.closeTo(area, 4)]);
    expect(execFileSync('ogrinfo', ['-so', '-al', path], { encoding: 'utf8' })).toContain('ENGCRS["Local coordinates"');
  });
});
