import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, test } from 'vitest';
import { fingerprint } from '../../bench/soak/fingerprint.ts';
import { openResults, resume, run } from '../../src/index.ts';
import { freshet, readText, scratch, TINY_CASE, writeFiles } from '../helpers/runs.ts';

const CASE = { ...TINY_CASE, time: { end: 1 }, output: { every: 0.2, gauges: { dam: [2.2, 0.4] } } };
const HOLDER = fileURLToPath(new URL('hold-files.cjs', import.meta.url));
let straight;

beforeAll(async () => {
  straight = await fingerprint((await run(CASE, { out: scratch(), threads: 1 })).directory);
});

function runHolding(pattern, spec: object = CASE) {
  const cwd = writeFiles(scratch(), { 'case.json': spec, hold: pattern });
  const hold = join(cwd, 'hold');
  const env = { ...process.env, HOLD: hold, NODE_OPTIONS: `--require ${JSON.stringify(HOLDER)}` };
  return {
    out: join(cwd, 'out'),
    hold,
    ended: freshet(['run', 'case.json', '--out=out', '--threads=1', '--quiet'], { cwd, env }),
  };
}

test.concurrent('files that are held for a moment cost nothing', async ({ expect }) => {
  const { out, hold, ended } = runHolding('rename.*(summary.json|frame-000002.h5)$');
  await expect.poll(() => existsSync(join(out, 'frames/frame-000002.h5.partial')), { timeout: 60_000 }).toBe(true);
  expect(existsSync(`${hold}.met`)).toBe(true);
  rmSync(hold);
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
  expect(await fingerprint(out)).toEqual(straight);
});

test.concurrent('side files that are held throughout get a warning each, and the run finishes', async ({ expect }) => {
  const { out, ended } = runHolding('rename.*(summary.json|results.xmf)$|append.*(run.log|history.csv)$');
  const { status, stderr } = await ended;
  expect(status).toBe(0);
  for (const name of ['results.xmf', 'run.log', 'history.csv']) expect(stderr).toContain(`${name} cannot be brought`);
  expect((await openResults(out)).summary).toMatchObject({ status: 'finished', time: 1 });
});

test.concurrent.for([
  ['frames', 'rename.*frame-00000[2-9].h5$'],
  ['gauges and maps', 'append.*gauges.csv$|rename.*maps.nc$'],
])(
  'when %s cannot be written the run checkpoints before it exits 1, and the resume writes them',
  async ([, pattern], { expect }) => {
    const { out, ended } = runHolding(pattern);
    const { status, stderr } = await ended;
    expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringMatching(/Cannot write.*Nothing is lost/) });
    const times = [];
    await resume(out, { threads: 1, onProgress: ({ time }) => times.push(time) });
    expect(times[0]).toBeGreaterThanOrEqual(0.4);
    expect(await fingerprint(out)).toEqual(straight);
  },
);

test.concurrent(
  'a large ground that cannot be written beside the run is not taken for a side file',
  async ({ expect }) => {
    const terrain = `ncols 2000\nnrows 600\nxllcorner 0\nyllcorner -0.1\ncellsize 0.002\n${`${'0 0.001 '.repeat(1000)}\n`.repeat(600)}`;
    const spec = { ...TINY_CASE, bed: { raster: join(writeFiles(scratch(), { 'bed.asc': terrain }), 'bed.asc') } };
    const { out, ended } = runHolding('rename.*ground.h5$', { ...spec, time: { end: 0.01 } });
    expect(await ended).toMatchObject({ status: 1, stderr: expect.stringContaining('Cannot write') });
    expect(JSON.parse(readText(out, 'summary.json'))).toMatchObject({ status: 'failed' });
  },
);
