// A results folder made without the solver: a river whose surface is a known plane, in a valley finer than the cells.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { centroid } from '../../src/figures/triangles.ts';
import { rectangleMesh } from '../../src/mesh/rectangle.ts';
import { FrameStore } from '../../src/output/frames.ts';
import { writeGround } from '../../src/output/ground.ts';
import { FILES } from '../../src/output/layout.ts';
import { mapVariables } from '../../src/output/maps.ts';
import { writeUgrid } from '../../src/output/ugrid.ts';
import { openResults } from '../../src/results/index.ts';
import { END, makeResults, SOUTH, WEST } from './made-results.ts';

/** The terrain's pixels, which lie off the multiples of their size. */
export const TERRAIN = { columns: 101, rows: 51, transform: [WEST - 1, 4, 0, SOUTH + 202, 0, -4] };

/** In metres from the south-west corner. The valley's floor runs along a row of pixels, so sampling it is exact. */
export const valley = {
  ground: (x, y) => 20 - x / 100 + Math.abs(y - 100) / 10,
  level: (x, stage) => 20 - x / 100 + stage,
};

/** `stage` gives the depth on the valley's floor at each time, and must not fall. */
export async function makeValley(
  directory,
  { columns = 10, frames = 4, stage = (time) => 1 + time / 30, ...options } = {},
) {
  mkdirSync(directory, { recursive: true });
  await makeResults(directory, { frames: 0, columns: 2, ...options });
  const record = await openResults(directory);
  const mesh = rectangleMesh({ x: [WEST, WEST + 400], y: [SOUTH, SOUTH + 200], cells: [columns, columns / 2] });
  const cells = mesh.triangles.length / 3;
  const each = (value) =>
    new Float32Array(cells).map((_, cell) => value(centroid(mesh, cell, 0) - WEST, centroid(mesh, cell, 1) - SOUTH));
  const triples = (triple) => new Float32Array(3 * cells).map((_, i) => triple[i % 3]);
  const [bed, surface] = [each(valley.ground), triples([-0.01, 0, 0])];
  // Mean depths under any `wetDepth`, as in cells that are only partly wet.
  const depth = each(() => 1e-3);

  const values = new Float64Array(101 * 51).map((_, i) =>
    valley.ground(1 + 4 * (i % 101), 200 - 4 * Math.floor(i / 101)),
  );
  const amount = { kind: 'raster', raster: { ...TERRAIN, values }, isCategorical: false, isTransparent: false };
  const field = { kind: 'layers', layers: [{ amount, effect: 'value' }], place: 'bed', least: -Infinity };
  await writeGround(join(directory, FILES.ground), mesh, { terrain: { field } });

  const store = new FrameStore(directory, record, 'single', { entries: [] });
  for (let index = 0; index < frames; index++) {
    const time = (END * index) / (frames - 1);
    const water = { depth, level: each((x) => valley.level(x, stage(time))), velocity: triples([0.5, 0, 0]), surface };
    const classes = { refinement: new Uint8Array(cells), partition: new Uint16Array(cells) };
    await store.add({ time, meshVersion: 0, bed, ...water, ...classes }, () => mesh);
  }
  await store.publish();

  const variables = mapVariables({
    bed,
    surface,
    maxDepth: depth,
    maxLevel: each((x) => valley.level(x, stage(END))),
    maxSpeed: each(() => 0.5),
    maxHazard: depth.map((mean) => 0.4 * mean),
    arrivalTime: each((x) => x / 10),
    peakTime: each(() => END),
    duration: each((x) => END - x / 10),
  });
  await writeUgrid(join(directory, FILES.maps), { ...record, mesh, variables });
  return directory;
}
