import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { openResults } from '../../src/index.ts';
import {
  editFile,
  freshet,
  runningPast,
  scratch,
  start,
  startFreshet,
  TINY_CASE,
  writeFiles,
} from '../helpers/runs.ts';

const MESH = 'mesh: {rectangle: {x: [0, 1], y: [0, 1], cells: [2, 2]}}\n';

const cwd = writeFiles(scratch(), {
  'tiny.json': TINY_CASE,
  'endless.json': { ...TINY_CASE, time: { end: 1e9 } },
  'key.yaml': `${MESH}time: {end: 1}\nmaning: 0.03\n`,
  'formula.yaml': `${MESH}bed: 2 * (x + 1\ntime: {end: 1}\n`,
  'file.yaml': 'time: {end: 1}\nmesh: {file: none.2dm}\n',
  'mesh.yaml': 'time: {end: 1}\nmesh: {file: broken.2dm}\n',
  'broken.2dm': 'MESH2D\nND 1 0 0 0\nND 2 1 0 0\nND 3 0 1 0\nE3T 1 1 2 9 1\n',
});

test('a run exits 0, keeps stdout clear, names its folder, and is not overwritten unasked', async () => {
  const env = { ...process.env, SLURM_CPUS_PER_TASK: '1' };
  const { status, stdout, stderr } = await freshet(['run', 'tiny.json', '--set', 'time.end=0.1'], { cwd, env });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
  expect(stderr).toMatch(/^ {2}0% {2}t = 0 of 0.1 s, 32 cells\n.*Finished.*1 thread\..*in results\/tiny\n$/s);
  expect(await freshet(['run', 'tiny.json'], { cwd })).toMatchObject({ status: 2 });
  expect(await freshet(['run', 'tiny.json', '--overwrite', '--quiet'], { cwd })).toMatchObject({
    status: 0,
    stderr: '',
  });
});

test.each([
  ['run key.yaml', /key.yaml\D+3.*maning.*manning/],
  ['run formula.yaml', /formula.yaml\D+2.*bed/],
  ['run file.yaml', /file.yaml\D+2.*none.2dm/],
  ['run mesh.yaml', /broken.2dm.*9/],
  ['run tiny.json --out huge --set mesh.rectangle.cells=[1000,1000]', /2,000,000 cells.*GiB.*0.5 GiB/],
  ['run tiny.json --out tiny.json', /tiny.json.*a file is in the way/],
  ['run tiny.json --threads two', /--threads.*whole number/],
  ['run tiny.json --max-wall-time soon', /--max-wall-time.*2h/],
  ['run tiny.json --thread 2', /Did you mean --threads/],
  ['resume nowhere', /nowhere is not a folder/],
  ['', /Usage: freshet/],
])('"freshet %s" exits 2 and names the place', async (command, message) => {
  const env = { ...process.env, SLURM_MEM_PER_NODE: '512' };
  const { status, stderr } = await freshet(command.split(' ').filter(Boolean), { cwd, env });
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(message) });
  expect(stderr).not.toMatch(/^\s+at /m);
});

test('each signal, and the wall-time limit, stops a run with a checkpoint that the next resume goes on from', async () => {
  const out = join(cwd, 'signals');
  let [command, time] = [['run', 'endless.json', '--out', out], 0];
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGUSR1', undefined]) {
    const limit = signal ? [] : ['--max-wall-time', '0.01s'];
    const { child, ended } = startFreshet([...command, '--threads', '1', ...limit], { cwd });
    if (signal) await runningPast(out, time).then(() => child.kill(signal));
    expect(await ended).toMatchObject({ status: 75, stderr: expect.stringContaining('freshet resume signals') });
    const { summary, frames } = await openResults(out);
    expect(summary).toMatchObject({ status: 'stopped', reason: expect.stringContaining(signal ?? 'wall-time') });
    expect(summary.time).toBeGreaterThan(time);
    expect(frames).toHaveLength(1);
    [command, time] = [['resume', out], summary.time];
  }
});

test("a folder takes one run at a time, and a dead run's lock blocks nothing", async () => {
  const out = join(cwd, 'busy');
  const first = startFreshet(['run', 'endless.json', '--out', out, '--threads', '1'], { cwd });
  await runningPast(out, -1);
  for (const second of [
    ['run', 'tiny.json', '--out', out, '--overwrite'],
    ['resume', out],
  ]) {
    const refusal = expect.stringContaining(`in use by another run (process ${first.child.pid}`);
    expect(await freshet(second, { cwd })).toMatchObject({ status: 2, stderr: refusal });
  }
  first.child.kill('SIGKILL');
  await first.ended;
  expect(await freshet(['resume', out, '--set', 'time.end=1'])).toMatchObject({ status: 0 });
});

test('a second SIGINT ends a process that is slow to stop', async () => {
  const control = new URL('../../dist/src/cli/control.js', import.meta.url).href;
  const ready = join(scratch(), 'ready');
  const neverStops = `import { underControl } from '${control}';
    import { writeFileSync } from 'node:fs';
    await underControl({}, () => new Promise(() => { setInterval(() => {}, 1000); writeFileSync('${ready}', ''); }));`;
  const { child, ended } = start(process.execPath, ['--input-type=module', '-e', neverStops]);
  await expect.poll(() => existsSync(ready), { timeout: 60_000 }).toBe(true);
  while (child.kill('SIGINT')) await sleep(200);
  expect(await ended).toMatchObject({
    signal: 'SIGINT',
    stderr: expect.stringContaining('Stopping with a checkpoint'),
  });
});

test('a shipped name that is run beside its edited copy gets a warning, and the copy does not', async () => {
  const folder = scratch();
  await freshet(['init', 'ritter'], { cwd: folder });
  editFile(join(folder, 'case.yaml'), /title:.*/, 'title: Mine');
  const options = ['--set=mesh.rectangle.cells=[8,2]', '--threads=1', '--quiet'];
  const [shipped, copy] = await Promise.all(
    ['ritter', 'case.yaml'].map((name) => freshet(['run', name, ...options], { cwd: folder })),
  );
  expect(shipped.stderr).toMatch(/^warning: "ritter" is the shipped case, not your copy.*case.yaml/);
  expect(copy).toMatchObject({ status: 0, stderr: '' });
});
