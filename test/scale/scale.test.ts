import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { loadCase, overrideCase, resolveCase } from '../../src/case/index.ts';
import { readMesh } from '../../src/formats/index.ts';
import { scale } from '../../src/index.ts';
import { buildMesh } from '../../src/mesh/build.ts';
import { signedArea, squaredDistance } from '../../src/mesh/geometry.ts';
import { rectangleMesh } from '../../src/mesh/rectangle.ts';
import { csvRows } from '../../src/output/csv.ts';
import { bisectTo } from '../../src/scale/bisect.ts';
import { growthOverrides } from '../../src/scale/grow.ts';
import { rowOf } from '../../src/scale/measures.ts';
import { writeGmsh } from '../../src/scale/write-gmsh.ts';
import { freshet, readText, scratch, TINY_CASE, writeFiles } from '../helpers/runs.ts';

const SQUARE = { x: [0, 4], y: [0, 4], cells: [8, 8] };
const RING = [
  [0, 0],
  [4, 0],
  [4, 4],
  [0, 4],
];

async function squareFile() {
  const file = join(scratch(), 'square.msh');
  await writeGmsh(file, rectangleMesh(SQUARE));
  return file;
}

test('the measures follow their definitions', () => {
  const classes = [
    { busiest: 15, mean: 10 },
    { busiest: 33, mean: 30 },
  ];
  const baseline = { threads: 2, cellUpdates: 300, seconds: { total: 11, setup: 1 } };
  const seconds = { total: 12, setup: 2, wait: 2, serial: 0.5 };
  const summary = { threads: 8, cellUpdates: 900, cells: { max: 5 }, seconds, work: { classes, halo: 100 } };
  expect(rowOf('weak', summary, baseline, 4)).toMatchObject({
    seconds: 10,
    speedUp: 3,
    efficiency: 0.75,
    imbalance: expect.closeTo(0.2, 12),
    classImbalance: [0.5, expect.closeTo(0.1, 12)],
    haloShare: 0.1,
    waitShare: 0.2,
    serialShare: 0.05,
    exceedsCores: true,
  });
});

test.each([1.5, 2, 7])('a mesh file bisected %s-fold keeps its bed, materials and boundaries', async (factor) => {
  const coarse = rectangleMesh({ ...SQUARE, jitter: 0.2 });
  const plane = ({ points }) =>
    Array.from({ length: points.length / 2 }, (_, i) => points[2 * i] + 3 * points[2 * i + 1]);
  coarse.elevations = Float64Array.from(plane(coarse));
  coarse.materials = Int32Array.from({ length: 128 }, (_, i) => i % 3);
  coarse.materialNames = new Map([[2, 'wet grass']]);
  const file = join(scratch(), 'fine.msh');
  await writeGmsh(file, bisectTo(coarse, 128 * factor));
  const fine = await readMesh(file);

  const areas = ({ points, triangles, materials }) =>
    materials.reduce(
      (sums, material, i) =>
        sums.with(material, sums[material] + signedArea(points, ...triangles.slice(3 * i, 3 * i + 3))),
      [0, 0, 0],
    );
  const near = (values) => values.map((value) => expect.closeTo(value, 10));
  expect([0, 1]).toContain(fine.triangles.length / 3 - 128 * factor);
  expect(areas(fine)).toEqual(near(areas(coarse)));
  expect([...fine.elevations]).toEqual(near(plane(fine)));
  expect(fine.materialNames).toEqual(coarse.materialNames);
  // A hanging point would lay unnamed edges bare.
  const lengths = {};
  for (const { names } of buildMesh(fine).outline) expect(names).toHaveLength(1);
  for (const [name, ends] of fine.boundaries)
    for (let at = 0; at < ends.length; at += 2)
      lengths[name] = (lengths[name] ?? 0) + Math.sqrt(squaredDistance(fine.points, ends[at], ends[at + 1]));
  expect(Object.values(lengths)).toEqual(near([4, 4, 4, 4]));
});

test('every kind of mesh grows by the factor, and the cap on cells with it', async () => {
  const grid = `ncols 4\nnrows 4\nxllcorner 0\nyllcorner 0\ncellsize 1\n${'1 1 1 1\n'.repeat(4)}`;
  const raster = join(writeFiles(scratch(), { 'bed.asc': grid }), 'bed.asc');
  const regions = [{ polygon: RING.slice(1), maxArea: 0.01 }];
  const meshes = [{ rectangle: SQUARE }, { outline: RING, maxArea: 0.05, regions }, { raster, cellSize: 0.2 }];
  const cellsOf = async (loaded) => (await resolveCase(loaded)).model.mesh.triangles.length / 3;
  for (const mesh of [...meshes, { file: await squareFile() }]) {
    const loaded = await loadCase({ ...TINY_CASE, mesh, adapt: { maxCells: 9000 } });
    const grown = overrideCase(loaded, await growthOverrides(loaded, 3, scratch()));
    // The mesher's count follows maxArea only roughly.
    const slack = mesh.outline ? 0.1 : 0.03;
    expect(Math.abs((await cellsOf(grown)) / (await cellsOf(loaded)) / 3 - 1)).toBeLessThan(slack);
    expect(grown.case.adapt.maxCells).toBe(27_000);
  }
});

test('the command prints both tables, writes the CSV and the plot, and says when threads exceed cores', async () => {
  const cwd = writeFiles(scratch(), { 'dam.json': { ...TINY_CASE, mesh: { file: await squareFile() } } });
  const env = { ...process.env, SLURM_CPUS_PER_TASK: '1' };
  const { status, stdout, stderr } = await freshet(['scale', 'dam.json', '--threads', '2,1'], { cwd, env });
  expect(status, stderr).toBe(0);
  expect(stderr).toContain('2 threads exceed the 1 core(s)');
  expect(stdout).toMatch(/Strong scaling[^]*\*2 +128 [^]*Weak scaling[^]*\*2 +256 /);

  const out = join(cwd, 'results', 'dam-scale');
  expect(readdirSync(out).sort()).toEqual(['scale.csv', 'scale.png']);
  expect(decode(readFileSync(join(out, 'scale.png'))).width).toBeGreaterThan(1000);
  const [header, ...rows] = csvRows(readText(out, 'scale.csv'));
  const column = (name) => rows.map((row) => row[header.indexOf(name)]);
  expect(column('kind')).toEqual(['strong', 'strong', 'weak', 'weak']);
  expect(column('exceedsCores')).toEqual(['false', 'true', 'false', 'true']);
  expect(column('imbalanceClass0')[0]).toBe('0');
  expect(Number(column('haloShare')[1])).toBeGreaterThan(0);
});

test('a mesh that cannot grow still gets its strong scaling, with the same bits on each count', async () => {
  const periodic = {
    ...TINY_CASE,
    mesh: { file: await squareFile() },
    boundaries: { top: 'periodic', bottom: 'periodic' },
  };
  const warnings = [];
  const { rows } = await scale(periodic, { threads: [1, 2], out: scratch(), onWarning: (text) => warnings.push(text) });
  expect(rows.map(({ kind, stateHash }) => [kind, stateHash])).toEqual(Array(2).fill(['strong', rows[0].stateHash]));
  expect(warnings.join()).toMatch(/no weak scaling.*periodic/);
  await expect(scale(periodic, { only: 'weak' })).rejects.toThrow(/periodic/);
});

test('a stopped study keeps its finished rows', async () => {
  const [out, stop] = [scratch(), new AbortController()];
  const onRun = (_, threads) => threads === 2 && stop.abort();
  const result = await scale(TINY_CASE, { threads: [1, 2], out, signal: stop.signal, onRun });
  expect(result).toMatchObject({ status: 'stopped', rows: [{ threads: 1 }] });
  expect(readdirSync(out).sort()).toEqual(['scale.csv', 'scale.png']);
});

test('bad input is refused and leaves no folder', async () => {
  const out = join(scratch(), 'study');
  await expect(scale(TINY_CASE, { out, threads: [1, 0] })).rejects.toThrow(/whole number/);
  await expect(scale(TINY_CASE, { out, threads: [] })).rejects.toThrow(/a list/);
  await expect(scale(TINY_CASE, { out, set: ['time.end=0'] })).rejects.toThrow(/nothing to time/);
  expect(existsSync(out)).toBe(false);
  expect(await freshet(['scale', 'ritter', '--threads', '1,two'])).toMatchObject({ status: 2 });
});
