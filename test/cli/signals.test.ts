import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { openResults } from '../../src/index.ts';
import { hasPythonModule, PYTHON } from '../helpers/requirements.ts';
import {
  freshet,
  MAIN,
  readText,
  runningPast,
  scratch,
  start,
  startFreshet,
  TINY_CASE,
  writeFiles,
} from '../helpers/runs.ts';

const ENDLESS = { ...TINY_CASE, time: { end: 1e9 } };
const COMMAND = ['run', 'case.json', '--out=out', '--threads=1'];

test.concurrent('under nohup a run outlives SIGHUP', async ({ expect }) => {
  const cwd = writeFiles(scratch(), { 'case.json': ENDLESS });
  const { child, ended } = start('nohup', [process.execPath, MAIN, ...COMMAND], { cwd });
  const { time } = await runningPast(join(cwd, 'out'), -1);
  child.kill('SIGHUP');
  await runningPast(join(cwd, 'out'), time);
  child.kill('SIGTERM');
  expect(await ended).toMatchObject({ status: 75, stderr: expect.stringContaining('received SIGTERM') });
});

test
  .skipIf(!hasPythonModule('pty'))
  .concurrent('a run whose terminal closes checkpoints and exits 75', async ({ expect }) => {
    const cwd = writeFiles(scratch(), { 'case.json': ENDLESS });
    const script = `import os, pty, sys
pid, terminal = pty.fork()
if pid == 0: os.execv(sys.argv[1], sys.argv[1:])
while b'%' not in os.read(terminal, 999): pass
os.close(terminal)
print(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))`;
    const { stdout } = await start(PYTHON, ['-c', script, process.execPath, MAIN, ...COMMAND], { cwd }).ended;
    expect(stdout).toBe('75\n');
    expect((await openResults(join(cwd, 'out'))).summary).toMatchObject({
      status: 'stopped',
      reason: 'received SIGHUP',
    });
  });

// The same formula is met at every point of the mesh, by the thread that resolves the case or by the solver's.
const SLOW = Array.from({ length: 8 }, () => ({
  add: Array.from({ length: 40 }, (_, k) => `sin(${k}*x*y)^2`).join('+'),
}));

test.concurrent.for([
  ['making the mesh', { mesh: { rectangle: { x: [0, 4], y: [0, 1], cells: [1000, 1000] } }, bed: SLOW }],
  [
    'sampling the terrain',
    { mesh: { rectangle: { x: [0, 4], y: [0, 1], cells: [8, 8] } }, bed: SLOW, adapt: { levels: 8 } },
  ],
])('a signal while %s stops the run, and a resume takes it up', async ([, slow], { expect }) => {
  const cwd = writeFiles(scratch(), { 'case.json': { ...TINY_CASE, ...slow } });
  const isLocked = () =>
    existsSync(join(cwd, 'out')) && readdirSync(join(cwd, 'out')).some((name) => name.startsWith('.lock'));
  const { child, ended } = startFreshet(COMMAND, { cwd });
  await expect.poll(isLocked, { timeout: 60_000 }).toBe(true);
  child.kill('SIGTERM');
  expect(await ended).toMatchObject({ status: 75, stderr: expect.stringContaining('SIGTERM during set-up') });
  expect(readdirSync(join(cwd, 'out'))).toEqual(['unstarted.json']);

  // The case that it left is made quick, to spare the test the whole set-up.
  const left = JSON.parse(readText(cwd, 'out/unstarted.json'));
  Object.assign(left.loaded.case, { bed: 0, adapt: { ...left.loaded.case.adapt, levels: 0 } });
  left.loaded.case.mesh.rectangle.cells = [8, 2];
  writeFiles(cwd, { 'out/unstarted.json': left });
  expect(await freshet(['resume', 'out', '--threads=1'], { cwd })).toMatchObject({ status: 0 });
  expect(existsSync(join(cwd, 'out/unstarted.json'))).toBe(false);
});
