import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { InputError, openResults, run } from '../../src/index.ts';
import { hazardClass } from '../../src/output/hazard.ts';
import { withFile } from '../../src/output/hdf5.ts';
import { readPlainData, writePlainData } from '../../src/output/packed.ts';
import { packageRoot } from '../../src/support/package.ts';
import { makeResults } from '../helpers/made-results.ts';
import { scratch, TINY_CASE, writeFiles } from '../helpers/runs.ts';

const SLOPING_MESH = 'MESH2D\nE3T 1 1 2 3 1\nE3T 2 1 3 4 1\nND 1 0 0 0\nND 2 4 0 2\nND 3 4 1 3\nND 4 0 1 1\n';

describe('the ground of a run whose inputs have gone', () => {
  const inputs = scratch();
  const mesh = { file: join(inputs, 'slope.2dm') };
  const dyke = {
    polygon: [
      [1, -1],
      [1.2, -1],
      [1.2, 2],
      [1, 2],
    ],
    add: 0.5,
  };

  it.each([
    ['flat', { bed: 2 }, [2, 2]],
    ['a formula', { bed: 'sin(x) * y' }, [Math.sin(1.1) * 0.3, Math.sin(3.3) * 0.9]],
    ["a mesh file's", { mesh }, [0.85, 2.55]],
    ["a layer over a mesh file's", { mesh, bed: [dyke] }, [1.35, 2.55]],
    ['code', { bed: { module: join(inputs, 'bed.mjs') } }, [0.121, 1.089]],
  ])('is known between the points when it is %s', async (_, keys, heights) => {
    writeFiles(inputs, { 'slope.2dm': SLOPING_MESH, 'bed.mjs': 'export default (x) => x * x / 10;' });
    const { directory } = await run({ ...TINY_CASE, time: { end: 0.01 }, ...keys }, { out: scratch(), threads: 1 });
    for (const name of ['slope.2dm', 'bed.mjs']) rmSync(join(inputs, name));
    const ground = await (await openResults(directory)).ground();
    const expected = heights.map((height) => expect.closeTo(height, 4));
    expect([ground.at(1.1, 0.3), ground.at(3.3, 0.9)]).toEqual(expected);
    const onGrid = ground.onGrid({ left: 0, top: 1.2, dx: 2.2, dy: 0.6, width: 2, height: 2 });
    expect([onGrid(2), onGrid(1)]).toEqual(expected);
  });

  it('is whole when the run ends, though a large one is written while it goes on', async () => {
    const rows = Array.from({ length: 600 }, (_, row) => `${row / 1024} `.repeat(2400)).join('\n');
    writeFiles(inputs, {
      'large.asc': `ncols 2400\nnrows 600\nxllcorner 0\nyllcorner 0\ncellsize ${1 / 512}\n${rows}\n`,
    });
    const bed = { raster: join(inputs, 'large.asc') };
    const { directory } = await run({ ...TINY_CASE, time: { end: 0.01 }, bed }, { out: scratch(), threads: 1 });
    const ground = await (await openResults(directory)).ground();
    expect(ground.grid.width * ground.grid.height).toBeGreaterThan(2 ** 20);
    expect([ground.grid.dx, ground.at(3.9, 100.5 / 512)]).toEqual([1 / 512, 499 / 1024]);
  });

  it('is refused if it names code', async () => {
    const directory = await makeResults(scratch(), { frames: 1 });
    const layers = [{ amount: { kind: 'module', url: 'bed.mjs', name: 'default' }, adds: false }];
    await withFile(join(directory, 'ground.h5'), 'w', (file) =>
      writePlainData(file, { field: { kind: 'layers', layers } }),
    );
    const error = await (await openResults(directory)).ground().catch((caught) => caught);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/ground.h5.*names code/);
  });

  it('is absent from results of format 1', async () => {
    expect(await (await openResults(join(packageRoot, 'test/fixtures/format-1/out'))).ground()).toBeUndefined();
  });
});

it('stores plain data bit for bit, in several pieces', async () => {
  const long = new Float32Array(1_200_000).map((_, i) => (i % 1000 ? Math.sin(i / 50) : NaN));
  const small = { least: -Infinity, name: 'é', lists: [new Int32Array(0), Float64Array.of(0.1, -0), null] };
  const path = join(scratch(), 'data.h5');
  await withFile(path, 'w', (file) => writePlainData(file, { long, small }));
  const back = await withFile(path, 'r', readPlainData);
  expect(back.small).toEqual(small);
  expect(Buffer.from(back.long.buffer).equals(Buffer.from(long.buffer))).toBe(true);
});

it.each([
  [Math.fround(0.3), 1, Math.fround(0.3), 1],
  [0.31, 0.1, 0.03, 2],
  [0.2, 2, 0.4, 2],
  [1.2, 0.5, 0.6, 3],
  [0.5, 1.3, 0.65, 4],
  [2, 0.1, 0.2, 4],
  [0.1, 2.1, 0.21, 5],
  [4, 1, 4, 5],
  [4.1, 0, 0, 6],
  [0.1, 4.1, 0.4, 6],
  [NaN, NaN, NaN, NaN],
])('a depth of %f, a speed of %f and a product of %f are in hazard class %f', (depth, speed, product, expected) => {
  expect(hazardClass(depth, speed, product)).toBe(expected);
});
