import { existsSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { fingerprint, frameDigests } from '../../bench/soak/fingerprint.ts';
import { writeProject } from '../../bench/soak/project.ts';
import { openResults, resume, run, RunError } from '../../src/index.ts';
import { freshet, MAIN, readText, scratch, start, stoppingAt, TINY_CASE, writeFiles } from '../helpers/runs.ts';

const caseFile = writeProject(scratch());
let straight;

beforeAll(async () => {
  straight = await fingerprint((await run(caseFile, { out: scratch(), threads: 1 })).directory);
});

test.each(['frames/frame-000003.h5', 'checkpoint.h5'])(
  'a disk that is full when %s is due fails the run with the cause, and it resumes',
  async (name) => {
    const out = scratch();
    await run(caseFile, { out, threads: 1, ...stoppingAt(0.5) });
    // Every write to /dev/full fails as on a full disk.
    let isFull = false;
    const fill = () => {
      if (!isFull) symlinkSync('/dev/full', join(out, `${name}.partial`));
      isFull = true;
    };
    const error = await resume(out, { threads: 1, onProgress: fill }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(RunError);
    expect(error.message).toMatch(/the disk is full \(ENOSPC\).*freshet resume/);
    expect((await openResults(out)).summary).toMatchObject({ status: 'failed', reason: error.message });
    expect(straight).toMatchObject(await frameDigests(out));
    await resume(out, { threads: 2 });
    expect(await fingerprint(out)).toEqual(straight);
  },
);

test('a write that fails part of the way through exits 1 with the cause and the way to go on', async () => {
  const out = scratch();
  const command = [process.execPath, MAIN, 'run', caseFile, '--out', out, '--quiet'];
  for (const [kibibytes, advice] of [
    [3, 'start the run again'],
    [32, '"freshet resume" goes on'],
  ]) {
    const { status, stderr } = await start('bash', ['-c', `ulimit -f ${kibibytes}; exec "$@"`, 'bash', ...command])
      .ended;
    expect({ status, stderr }).toEqual({
      status: 1,
      stderr: expect.stringMatching(/^warning: .*"open".*\nerror: Cannot write.*EFBIG.*\n$/),
    });
    expect(stderr).toContain(advice);
  }
  await resume(out, { threads: 1 });
  expect(await fingerprint(out)).toEqual(straight);
});

test('a folder that cannot be written exits 1 with the cause', async () => {
  // Permissions do not stop root, but a path that is too long for the lock's name stops anyone.
  let out = scratch();
  while (out.length < 4060) out = join(out, 'x'.repeat(Math.min(200, 4060 - out.length)));
  const { status, stderr } = await freshet(['run', caseFile, '--out', out]);
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringMatching(/^error: Cannot write to.*\n$/) });
});

test('a run whose lock is taken away writes no more', async () => {
  const out = scratch();
  const takeOver = ({ time }) => {
    const lock = readdirSync(out).find((name) => name.startsWith('.lock'));
    if (time > 0 && lock) rmSync(join(out, lock));
  };
  await expect(run(caseFile, { out, threads: 1, onProgress: takeOver })).rejects.toThrow('taken it over');
  expect(existsSync(join(out, 'frames/frame-000004.h5'))).toBe(false);
});

test('a blow-up exits 1 with the time and the place, and leaves the last good state to view', async () => {
  const flood = [
    [0, 0],
    [6, 0],
    [7, 1e200],
    [10, 1e200],
  ];
  const sources = [
    {
      polygon: [
        [3, 0],
        [4, 0],
        [4, 1],
      ],
      discharge: flood,
    },
  ];
  const folder = writeFiles(scratch(), {
    'case.json': {
      ...TINY_CASE,
      sources,
      time: { end: 10 },
      output: { gaugeEvery: 0.01, gauges: { dam: [2.2, 0.4] } },
    },
  });
  const { status, stderr } = await freshet(['run', 'case.json', '--out', 'out', '--quiet'], { cwd: folder });
  expect(status).toBe(1);
  expect(stderr).toMatch(/^error: .*t = [\d.]+ s.*\(3\.\d+, 0\.\d+\).*last good state.*\n$/);
  const results = await openResults(join(folder, 'out'));
  const { time, depth } = await results.frame(-1);
  expect(results.summary).toMatchObject({ status: 'failed', time });
  expect(time).toBeGreaterThan(0);
  expect(depth.every((value) => value >= 0 && value < Infinity)).toBe(true);
  expect(time - (await results.gauges())[0].times.at(-1)).toBeLessThan(0.01);
  expect(readText(folder, 'out/run.log')).toContain('Failed at t =');
});

test('a worker that throws ends the run with its message', async () => {
  const code = `import { isMainThread } from 'node:worker_threads';
    export function bed(x) { if (!isMainThread) throw new Error('no survey here'); return x * x; }`;
  const module = join(writeFiles(scratch(), { 'bed.mjs': code }), 'bed.mjs');
  const adaptive = { ...TINY_CASE, bed: { module, export: 'bed' }, adapt: { levels: 1 } };
  await expect(run(adaptive, { out: scratch(), threads: 3 })).rejects.toThrow('no survey here');
});

test('a callback that throws fails the run with its own error, and frees the folder', async () => {
  const [out, mistake] = [scratch(), new TypeError('in the callback')];
  const onProgress = () => {
    throw mistake;
  };
  await expect(run(TINY_CASE, { out, threads: 1, onProgress })).rejects.toBe(mistake);
  expect(await resume(out, { threads: 1 })).toMatchObject({ status: 'finished' });
});
