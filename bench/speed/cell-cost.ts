// What a cell costs in time and memory, beside SWALS and an earlier release.
import { join } from 'node:path';
import type { Case } from '../../src/case/index.ts';
import { canyonMesh, canyonReference, canyonSquares } from '../floods/canyon.ts';
import { stageCost } from '../peers/program.ts';
import { atCentres, type GridCase, gridOver, hasSwals, runSwals } from '../peers/swals.ts';
import {
  atMost,
  type Check,
  computeSeconds,
  dataFolder,
  inUnit,
  markdownTable,
  type Report,
  times,
} from '../support/index.ts';
import { inScratch, type ProcessOptions, type ProcessRun, releases, runProcess } from '../support/process.ts';
import { writeTerrain } from '../support/terrain-file.ts';
import { allWet, humpHeight, smoothCases } from './cases.ts';
import { bytesPerCell, inTurns, medianProcesses, type SpeedFlags, stageNanoseconds } from './measure.ts';

/** `allWet` on about as many squares as it has triangles. SWALS crashes on an odd number of columns. */
function allWetSquares(side: number): GridCase {
  const squares = 2 * Math.round(side / Math.SQRT2);
  const grid = gridOver([0, 2], [0, 1], squares, squares);
  const [bed, level] = [atCentres(grid, humpHeight), atCentres(grid, () => 1)];
  return { grid, bed, level, u: 0.3, gravity: 1, manning: 0, end: 0.07, isOpen: true };
}

export async function stages(flags: SpeedFlags): Promise<Report> {
  const data = dataFolder(flags, 'canyon');
  const { ground } = await canyonReference(data);
  const [metres, side] = flags.quick ? [120, 100] : [30, 400];
  const costs = (source: Case | string, options: ProcessOptions, squares: GridCase): Promise<number[]> => {
    const own = releases().map(
      (release) => async () => stageNanoseconds(await runProcess(source, { ...options, release })),
    );
    return inTurns(flags, [...own, ...(hasSwals() ? [async () => stageCost(await runSwals(squares))] : [])], Number);
  };
  const canyon = await costs(
    'canyon',
    { data, set: [...canyonMesh(metres), 'output={}'] },
    canyonSquares(metres, ground),
  );
  const open = await costs(allWet(side), {}, allWetSquares(side));
  const nanoseconds = inUnit('ns', 1);
  const header = ['a cell stage', ...releases().map(({ name }) => name), ...(hasSwals() ? ['SWALS'] : [])];
  return {
    markdown: markdownTable(header, [
      [`canyon, ${metres} m`, ...canyon.map(nanoseconds)],
      ['open water', ...open.map(nanoseconds)],
    ]),
    checks: [
      atMost('a cell stage on the canyon', canyon[0], 80, nanoseconds),
      ...(hasSwals() ? [atMost("a cell stage on open water, beside SWALS's", open[0], open.at(-1)!, nanoseconds)] : []),
    ],
  };
}

export async function smooth(flags: SpeedFlags): Promise<Report> {
  const builds = releases();
  const eachBuild = (spec: Case): Promise<ProcessRun[]> =>
    medianProcesses(
      flags,
      builds.map((release) => [spec, { release }]),
    );
  const empty = await eachBuild(allWet(2));
  const rows = [
    [
      'empty run, whole process',
      ...empty.map((run) => `${run.wall.toFixed(2)} s, ${Math.round(run.peakMemoryBytes / 1e6)} MB`),
    ],
  ];
  const checks: Check[] = [];
  const compare = (name: string, [own, earlier]: number[], limit: number): void => {
    if (earlier !== undefined) checks.push(atMost(`${name}, over the first release's`, own / earlier, limit, times));
  };
  compare(
    'empty run: time',
    empty.map(({ wall }) => wall),
    0.5,
  );
  for (const [name, spec] of Object.entries(smoothCases(flags.quick))) {
    const runs = await eachBuild(spec);
    const bytes = runs.map((run, build) => bytesPerCell(run, empty[build]));
    rows.push([
      name,
      ...runs.map((run, build) => `${computeSeconds(run).toFixed(2)} s, ${Math.round(bytes[build])} bytes a cell`),
    ]);
    compare(`${name}: time`, runs.map(computeSeconds), 1.1);
    compare(
      `${name}: peak memory`,
      runs.map((run) => run.peakMemoryBytes),
      1.1,
    );
  }
  return { markdown: markdownTable(['case', ...builds.map(({ name }) => name)], rows), checks };
}

/** A second of flow on a square raster of 1 m pixels, whose hummocks leave nearly every cell partly wet. */
function onRoughGround(pixels: number, squares: number[]): Promise<ProcessRun[]> {
  return inScratch(async (folder) => {
    const raster = join(folder, 'terrain.tif');
    const wave = Float64Array.from({ length: pixels }, (_, i) =>
      Math.round(50 * Math.sin(1.3 * i) + 30 * Math.sin(0.37 * i)),
    );
    const grid = { left: 0, top: pixels, dx: 1, dy: 1, width: pixels, height: pixels };
    writeTerrain(raster, grid, (x, y) => (wave[Math.floor(x)] + wave[Math.floor(y)]) / 128);
    const runs: ProcessRun[] = [];
    for (const side of squares) {
      const mesh = { raster, cellSize: pixels / side };
      runs.push(await runProcess({ mesh, manning: 0.03, initial: { level: 0.1, u: 0.1 }, time: { end: 1 } }));
    }
    return runs;
  });
}

export async function subgrid({ quick }: SpeedFlags): Promise<Report> {
  const [fewer, more] = await onRoughGround(quick ? 800 : 3200, quick ? [100, 200] : [400, 800]);
  const pixels = quick ? 1000 : 10_000;
  const [large] = await onRoughGround(pixels, [quick ? 71 : 708]);
  const bytes = atMost('a sub-grid cell', bytesPerCell(more, fewer), 800, inUnit('bytes', 0));
  const setup = atMost('set-up on the large raster', large.seconds.setup, 120, inUnit('s', 1));
  const markdown =
    `A cell on rough ground takes ${bytes.found}. ${large.cells.max.toLocaleString('en-US')} cells on a raster of ` +
    `${pixels ** 2 / 1e6} million pixels set up in ${setup.found}, and run in ${(large.peakMemoryBytes / 1e9).toFixed(1)} GB.`;
  return { markdown, checks: [bytes, setup] };
}
