import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { lockFolder, lockName, thisProcess } from '../../src/run/lock.ts';
import { scratch } from '../helpers/runs.ts';

const patience = { unknown: 300, restarted: 300 };

function leaveLock(folder, differences) {
  const path = join(folder, lockName({ ...thisProcess(folder), ...differences }));
  writeFileSync(path, '');
  return path;
}

test('a held folder is refused by name until it is released, and its copy is free', async () => {
  const [folder, copy] = [scratch(), scratch()];
  const lock = await lockFolder(folder);
  await expect(lockFolder(folder)).rejects.toThrow(`in use by another run (process ${process.pid} on`);
  cpSync(folder, copy, { recursive: true });
  (await lockFolder(copy)).release();
  lock.release();
  (await lockFolder(folder)).release();
  expect([...readdirSync(folder), ...readdirSync(copy)]).toEqual([]);
});

test("of several that come at once for a dead run's folder, one gets it", async () => {
  const folder = scratch();
  leaveLock(folder, { pid: String(spawnSync('true').pid) });
  const outcomes = await Promise.allSettled([1, 2, 3].map(() => lockFolder(folder)));
  expect(outcomes.filter(({ status }) => status === 'fulfilled')).toHaveLength(1);
  expect(readdirSync(folder)).toHaveLength(1);
});

test.each([
  ['whose pid now belongs to another process', { started: '1' }],
  ['whose pid is in use, where no /proc says since when', { started: '' }],
  ['from before a restart', { boot: 'earlier' }],
])('a lock %s blocks nobody', async (_, differences) => {
  const folder = scratch();
  leaveLock(folder, differences);
  (await lockFolder(folder, { patience })).release();
  expect(readdirSync(folder)).toEqual([]);
});

test.each([
  ['on a machine whose clock is 90 s behind', { host: 'node17' }, -90_000],
  ['on a machine whose clock is an hour ahead', { host: 'node17' }, 3_600_000],
  ['on another machine of the same name', { boot: 'other' }, 0],
  ['on a system without /proc', { started: '' }, 0],
])('a lock %s holds while it is touched, and not once it has fallen silent', async (_, differences, skew) => {
  const folder = scratch();
  const path = leaveLock(folder, differences);
  const touch = () => utimesSync(path, new Date(Date.now() + skew), new Date(Date.now() + skew));
  touch();
  const beat = setInterval(touch, 20);
  onTestFinished(() => clearInterval(beat));
  await expect(lockFolder(folder)).rejects.toThrow('in use by another run');
  clearInterval(beat);
  (await lockFolder(folder, { patience })).release();
  expect(readdirSync(folder)).toEqual([]);
});

test('a signal ends the watch of a silent lock, and leaves that lock alone', async () => {
  const folder = scratch();
  const path = leaveLock(folder, { host: 'node17' });
  await expect(lockFolder(folder, { signal: AbortSignal.timeout(50) })).rejects.toThrow('aborted');
  expect(readdirSync(folder).map((name) => join(folder, name))).toEqual([path]);
});
