import { chmodSync, existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { submitSweep } from '../../src/batch/slurm.ts';
import { sweep } from '../../src/index.ts';
import { contentsOf, readText, scratch, start, TINY_CASE, writeFiles } from '../helpers/runs.ts';

afterEach(() => vi.unstubAllEnvs());

/** Its programs note their calls, and whether the first member's results were there. sbatch refuses what $REFUSE names. */
function mockCluster(config = '') {
  const root = scratch();
  const note = `#!/bin/sh\necho "$(basename "$0") $* $(ls member-0000/summary.json 2>/dev/null)" >> ${root}/calls\n`;
  const programs = {
    sbatch: `${note}case "$*" in *"$REFUSE") echo 'over the limit' >&2; exit 1;; esac\ngrep -c ^sbatch ${root}/calls`,
    scontrol: `${note}echo '${config}'`,
    scancel: note,
  };
  writeFiles(root, { ...programs, 'dam.json': TINY_CASE });
  for (const name of Object.keys(programs)) chmodSync(join(root, name), 0o755);
  vi.stubEnv('PATH', root + delimiter + process.env.PATH);
  vi.stubEnv('REFUSE', 'nothing');
  const options = { out: join(root, 'out'), vary: ['manning=uniform(0,0.1)'], threads: 1 };
  const calls = () => readText(root, 'calls').replaceAll(`${options.out}/`, '').trim().split(/ *\n/);
  return { source: join(root, 'dam.json'), options, calls };
}

test("arrays fit Slurm's default size", async () => {
  const { source, options } = mockCluster();
  const { scripts } = await submitSweep(source, { ...options, sample: 1003, dryRun: true });
  expect(scripts.map((script) => /--array=(.*)/.exec(readText(script))[1])).toEqual(['0-1000', '0-1']);
});

test("arrays fit the cluster's own size and go in turn, and a task of a later one does its own members", async () => {
  const { source, options, calls } = mockCluster('MaxArraySize            = 2');
  const { scripts } = await submitSweep(source, { ...options, sample: 8, seed: 9, runsPerTask: 2, jobs: 5 });
  expect(calls().slice(1)).toEqual([
    'sbatch --parsable --hold sweep.sbatch',
    'sbatch --parsable --hold --dependency=afterany:1 sweep-2.sbatch',
    'scontrol release 1,2',
  ]);
  const task = start('bash', [scripts[1]], { env: { ...process.env, SLURM_ARRAY_TASK_ID: '1' } });
  expect(await task.ended).toMatchObject({ status: 0 });
  const { members } = JSON.parse(readText(options.out, 'sweep.json'));
  const begun = members.filter(({ name }) => existsSync(join(options.out, name)));
  expect(begun).toEqual(members.slice(6));
  expect(JSON.parse(readText(options.out, 'member-0007/run.json')).case.manning).toBe(members[7].values.manning);
});

test('--overwrite removes nothing until every array is accepted, and lets none start before', async () => {
  const { source, options, calls } = mockCluster('MaxArraySize            = 2');
  await sweep(source, { ...options, sample: 1 });
  const before = contentsOf(options.out);
  const anew = { ...options, sample: 3, seed: 2, overwrite: true };
  vi.stubEnv('REFUSE', 'sweep-2.sbatch');
  await expect(submitSweep(source, anew)).rejects.toThrow(/over the limit\nNothing is queued or removed/);
  expect(contentsOf(options.out)).toMatchObject(before);
  expect(calls().at(-1)).toBe('scancel 1 member-0000/summary.json');

  vi.stubEnv('REFUSE', 'nothing');
  await submitSweep(source, anew);
  expect(calls().slice(-2)).toEqual([
    'sbatch --parsable --hold sweep-2.sbatch member-0000/summary.json',
    'scontrol release 3,4',
  ]);
});
