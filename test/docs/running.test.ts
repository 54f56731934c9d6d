import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createProgram } from '../../src/cli/program.ts';
import { openResults } from '../../src/index.ts';
import { csvRows } from '../../src/output/csv.ts';
import { packageRoot } from '../../src/support/package.ts';
import { runExamples } from '../helpers/examples.ts';
import { hasPythonModule } from '../helpers/requirements.ts';
import { readText } from '../helpers/runs.ts';

test('commands.md runs, and has every command, the options of those that it describes, and the columns of scale', async () => {
  const { folder } = await runExamples('docs/commands.md');
  expect((await openResults(join(folder, 'first'))).summary).toMatchObject({ status: 'finished', time: 0.8 });
  const page = readText(packageRoot, 'docs/commands.md');
  const [columns] = csvRows(readText(folder, 'study/scale.csv'));
  for (const name of columns) expect(page).toContain(`\`${name.replace(/\d+$/, '0')}\``);
  for (const command of createProgram().commands) {
    expect(page).toContain(`\`freshet ${command.name()} `);
    if (!page.includes(`\n## ${command.name()}\n`)) continue;
    for (const { long } of command.options) expect(page).toContain(`\`${long}`);
  }
});

test.skipIf(!hasPythonModule('h5py', 'xarray', 'netCDF4'))('results.md runs, and has every key', async () => {
  const { folder, outputs } = await runExamples('docs/results.md');
  const { summary } = await openResults(join(folder, 'mounds'));
  const [time, cells, volume] = outputs[1].trim().split('\n').at(-1).split(' ').map(Number);
  expect([time, cells, volume]).toEqual([0.4, summary.cells.final, expect.closeTo(summary.volume.final, 5)]);
  expect(Number(outputs[2])).toBeCloseTo(0.5, 1);
  const page = readText(packageRoot, 'docs/results.md');
  for (const key of Object.keys({ ...summary, ...summary.seconds })) expect(page).toContain(`\`${key}\``);
});

test('library.md runs', async () => {
  const { outputs } = await runExamples('docs/library.md');
  expect(outputs).toEqual([
    expect.stringMatching(/\nfinished .*\n\d+ cells at 1 s; at most 0\.\d+ m/),
    'stopped finished\n',
  ]);
});

test('batch.md runs', async () => {
  const { folder, outputs } = await runExamples('docs/batch.md');
  expect((await openResults(join(folder, 'long'))).summary).toMatchObject({
    status: 'finished',
    time: 0.9,
    resumes: 2,
  });
  expect(outputs[2]).toContain('adapt.levels=1_manning=0.02,0.02,1,finished');
  expect(readText(folder, 'array/sweep.sbatch')).toContain('--array=0-2\n#SBATCH --cpus-per-task=16\n');
});
