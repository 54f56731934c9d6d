import { cpSync, readFileSync, renameSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { fingerprint } from '../../bench/soak/fingerprint.ts';
import { writeProject } from '../../bench/soak/project.ts';
import { openResults, resume, run } from '../../src/index.ts';
import { readCheckpoint } from '../../src/output/checkpoint.ts';
import {
  contentsOf,
  editFile,
  freshet,
  readText,
  scratch,
  stoppingAt,
  TINY_CASE,
  writeFiles,
} from '../helpers/runs.ts';

const stopped = scratch();
let straight;

/** A project with its stopped run in `out`. The original is gone, as after a move. */
function movedProject() {
  const folder = scratch();
  cpSync(join(stopped, 'moved'), folder, { recursive: true });
  return { folder, out: join(folder, 'out') };
}

beforeAll(async () => {
  const project = join(stopped, 'project');
  const { directory } = await run(writeProject(project), { out: scratch(), threads: 1 });
  straight = await fingerprint(directory);
  const out = join(project, 'out');
  await run(project, { out, threads: 2, ...stoppingAt(0.5) });
  // The second stop interrupts an advance, so it falls between two frames unless the machine is very fast.
  for (let delay = 50, time = 0.5; time === 0.5; delay *= 4) {
    const stop = new AbortController();
    const onProgress = (now) => (now.time >= 1.5 ? stop.abort() : setTimeout(() => stop.abort(), delay));
    ({ time } = await resume(out, { threads: 1, signal: stop.signal, onProgress }));
  }
  renameSync(project, join(stopped, 'moved'));
});

test('a moved run, resumed twice from one checkpoint on other threads, has the results of the straight run', async () => {
  const { out } = movedProject();
  const kept = join(scratch(), 'checkpoint.h5');
  cpSync(join(out, 'checkpoint.h5'), kept);
  expect(await resume(out, { threads: 3 })).toMatchObject({ status: 'finished', threads: 3 });
  expect(await fingerprint(out)).toEqual(straight);

  cpSync(kept, join(out, 'checkpoint.h5'));
  await resume(out, { threads: 1 });
  expect(await fingerprint(out)).toEqual(straight);
  const { times } = await (await openResults(out)).history();
  expect(times).toEqual([...new Set(times)].toSorted((a, b) => a - b));
});

test('without its case file, a run resumes from the inputs under data', async () => {
  const { folder } = movedProject();
  const out = join(scratch(), 'elsewhere');
  renameSync(join(folder, 'out'), out);
  await expect(resume(out)).rejects.toThrow(/no file "terrain.asc".*--data/);
  await resume(out, { data: folder, threads: 1 });
  expect(await fingerprint(out)).toEqual(straight);
});

test.each([
  ['a gauge moved', 'gauges.csv', '4.6', '4.7', /gauges.csv has changed/],
  ['the terrain edited', 'terrain.asc', '0.0000', '0.0100', /terrain.asc has changed/],
  ['a section moved', 'case.yaml', '[4, 0]', '[5, 0]', /output.sections.weir was \[\[4,0\].* now \[\[5,0\]/],
  ['the end edited', 'case.yaml', 'end: 2', 'end: 3', /time.end was 2 and is now 3.*--set time.end=3/],
  ['a result saved by a spreadsheet', 'out/gauges.csv', /\n/g, '\r\n', /out.gauges.csv has changed/],
])('%s is refused by name, and nothing is touched', async (_, file, from, to, message) => {
  const { folder, out } = movedProject();
  editFile(join(folder, file), from, to);
  const before = contentsOf(out);
  await expect(resume(out, { threads: 1 })).rejects.toThrow(message);
  expect(contentsOf(out)).toEqual(before);
});

test('overrides that would change the past are refused', async () => {
  const { out } = movedProject();
  await expect(resume(out, { set: ['manning=0.05'] })).rejects.toThrow('manning was 0.02 and is now 0.05');
  await expect(resume(out, { set: ['time.end=0.5'] })).rejects.toThrow('the checkpoint is already at');
});

test('a damaged checkpoint gives way to the previous one, which stays', async () => {
  const { out } = movedProject();
  const previous = readFileSync(join(out, 'checkpoint.previous.h5'));
  truncateSync(join(out, 'checkpoint.h5'), 5000);
  const { warnings } = await resume(out, { threads: 1, signal: AbortSignal.abort() });
  expect(warnings).toEqual([
    expect.stringContaining('"open"'),
    expect.stringMatching(/checkpoint.h5 is damaged.*previous checkpoint/),
  ]);
  expect(readFileSync(join(out, 'checkpoint.previous.h5')).equals(previous)).toBe(true);
  await resume(out, { threads: 2 });
  expect(await fingerprint(out)).toEqual(straight);
});

test('the first checkpoint, which holds only the case, is enough to resume from', async () => {
  const out = scratch();
  await run(writeProject(scratch()), { out, threads: 1, ...stoppingAt(0.5) });
  rmSync(join(out, 'checkpoint.h5'));
  expect((await readCheckpoint(out)).state).toBeUndefined();
  await resume(out, { threads: 1 });
  expect(await fingerprint(out)).toEqual(straight);
});

test('a finished run is extended to the bits of a straight run, and the new end outlasts a stop', async () => {
  const [caseFile, out] = [writeProject(scratch()), scratch()];
  editFile(caseFile, 'end: 2', 'end: 1');
  expect(await run(caseFile, { out, threads: 2 })).toMatchObject({ status: 'finished', time: 1 });
  editFile(caseFile, 'end: 1}', 'end: 2}  # longer');
  await resume(out, { threads: 1, set: ['time.end=2'], ...stoppingAt(1.5) });
  await resume(out, { threads: 1 });
  expect(await fingerprint(out)).toEqual(straight);
  expect((await openResults(out)).case.time.end).toBe(2);
  // There is nothing left to do, and nothing is lost by asking.
  await resume(out, { threads: 1 });
  expect(await fingerprint(out)).toEqual(straight);
});

test('frames that were removed to free the disk are named, and later ones are whole', async () => {
  const out = scratch();
  await run(TINY_CASE, { out, threads: 1 });
  rmSync(join(out, 'frames'), { recursive: true });
  const { warnings } = await resume(out, { threads: 1, set: ['time.end=0.3'] });
  expect(warnings).toEqual([expect.stringContaining('2 earlier frame(s)')]);
  expect((await (await openResults(out)).frame(2)).triangles).toHaveLength(96);
  expect(readText(out, 'run.log')).toMatch(/starts.*Finished.*resumes.*warning: 2 earlier.*Finished/s);
});

test('the command line runs no code that a checkpoint names', async () => {
  const folder = writeFiles(scratch(), { 'bed.mjs': 'export const bed = (x) => -x / 100;' });
  const out = join(folder, 'out');
  await run({ ...TINY_CASE, bed: { module: join(folder, 'bed.mjs'), export: 'bed' } }, { out, threads: 1 });
  expect(await freshet(['resume', out])).toMatchObject({ status: 2, stderr: expect.stringContaining('bed.module') });
});
