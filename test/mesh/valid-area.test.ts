import { expect, test } from 'vitest';
import { type Case, loadCase, overrideCase, resolveCase } from '../../src/case/index.ts';
import { locatePoints } from '../../src/mesh/locate.ts';
import { asciiGrid, folderWith, refusal, resolved } from '../case/helpers.ts';

const NODATA = -32768;
const isValid = (x: number, y: number) => x < 5 || x === y;
const files = { 'a.asc': asciiGrid((x, y) => (isValid(x, y) ? 3 : NODATA), { columns: 20, rows: 20 }) };
const mesh = { raster: 'a.asc', cellSize: 4 };
const squaresOf = ({ model }) => model.mesh.triangles.length / 6;

test.each([4, 3, 7, 0.5])('squares of %d m cover a strip that is one pixel wide', async (cellSize) => {
  const { model } = await resolved({ mesh: { ...mesh, cellSize } }, files);
  const positions = Array.from({ length: 6400 }, (_, i) => [(i % 80) / 4 + 0.1, Math.floor(i / 80) / 4 + 0.1] as const);
  const valid = positions.filter(([x, y]) => isValid(Math.floor(x), Math.floor(y)));
  expect(locatePoints(model.mesh, valid)).not.toContain(-1);
  expect(new Set(model.bed)).toEqual(new Set([3]));
});

test('no square is kept that only touches the valid area', async () => {
  expect(squaresOf(await resolved({ mesh }, files))).toBe(10 + 3);
  expect(squaresOf(await resolved({ mesh: { ...mesh, cover: 'whole-squares' } }, files))).toBe(5);
});

test('other rasters may lack data under the rim, but not inside', async () => {
  const keys = { mesh, bed: { raster: 'a.asc' }, manning: { raster: 'n.asc' } };
  const roughness = (isKnown) => ({
    ...files,
    'n.asc': asciiGrid((x, y) => (isKnown(x, y) ? 0.03 : NODATA), { columns: 20, rows: 20 }),
  });
  expect(squaresOf(await resolved(keys, roughness(isValid)))).toBe(13);
  const holed = roughness((x, y) => isValid(x, y) && !(x === 1.5 && y === 9.5));
  expect(await refusal(resolved(keys, holed))).toContain('n.asc has nodata under the mesh');
});

test('a case as format 1 stored it keeps its whole squares', async () => {
  const loaded = await loadCase({ mesh, time: { end: 1 } } as Case, { data: folderWith(files) });
  expect(squaresOf(await resolveCase(overrideCase(loaded, ['time.end=2'])))).toBe(13);
  expect(squaresOf(await resolveCase(overrideCase({ ...loaded, edition: undefined }, ['time.end=2'])))).toBe(5);
});
