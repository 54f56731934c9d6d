import { dirname } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { SweepRun } from '../batch/sweep.ts';
import { InputError } from '../support/errors.ts';
import { type ControlFlags, underControl, withControl } from './control.ts';
import { EXIT } from './exit.ts';
import { collect, parseCount, withCase } from './options.ts';

interface SweepFlags extends ControlFlags {
  vary: string[];
  sample?: number;
  seed?: number;
  runsPerTask?: number;
  out?: string;
  overwrite?: boolean;
  jobs?: number;
  task?: number;
  slurm?: boolean;
  sbatch?: string[];
  dryRun?: boolean;
}

function parseWhole(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Give a whole number, from 0.');
  return Number(text);
}

function exitStatus(runs: SweepRun[]): number {
  const errors = runs.flatMap(({ error }) => error ?? []);
  if (errors.length > 0) return errors.every((error) => error instanceof InputError) ? EXIT.badInput : EXIT.failed;
  return runs.every(({ status }) => ['finished', 'skipped'].includes(status)) ? EXIT.finished : EXIT.stopped;
}

function sweepHere(source: string, flags: SweepFlags): Promise<void> {
  if (flags.sbatch || flags.dryRun) throw new InputError('--sbatch and --dry-run go with --slurm.');
  return underControl(flags, async (control, say, complain) => {
    const { sweep } = await import('../batch/sweep.ts');
    const { table, runs, exported } = await sweep(source, {
      ...flags,
      ...control,
      // Several runs cannot share one bar.
      onProgress: (flags.jobs ?? 1) > 1 ? undefined : control.onProgress,
      onRun: ({ name, status, error }, index, count) => {
        say(`[${index + 1}/${count}] ${name}: ${status}`);
        if (error) complain(`error: ${name}: ${error.message}`);
      },
    });
    process.exitCode = exitStatus(runs);
    say(`The table is ${table}`);
    if (exported.length > 0) say(`The ensemble's maps are in ${dirname(exported[0])}`);
    if (process.exitCode === EXIT.stopped) say('To go on, give the command again, without --overwrite.');
  });
}

async function sweepOnSlurm(source: string, flags: SweepFlags): Promise<void> {
  const { submitSweep } = await import('../batch/slurm.ts');
  const onWarning = (message: string): void => console.error(`warning: ${message}`);
  const { directory, tasks, scripts, jobIds } = await submitSweep(source, { ...flags, onWarning });
  for (const jobId of jobIds) console.log(jobId);
  if (flags.quiet) return;
  if (scripts.length === 0) console.error(`Every run in ${directory} has finished.`);
  else console.error(`${flags.dryRun ? 'Wrote' : 'Submitted'} ${scripts.join(', ')}, with ${tasks.length} task(s).`);
}

export function registerSweep(program: Command): void {
  const command = withCase(
    program.command('sweep').description('run every combination of some values, or a sample of them'),
  )
    .requiredOption('--vary <key=values>', 'a key and its values, such as manning=0.02,0.03 (repeatable)', collect)
    .option('--sample <n>', 'draw n runs from uniform(A,B), loguniform(A,B), triangular(A,MODE,B) or lists', parseCount)
    .option('--seed <n>', 'with --sample, chooses the draw (default: 1)', parseWhole)
    .option('--out <dir>', 'the folder that holds the runs (default: results/<case name>-sweep)')
    .option('--overwrite', 'run every combination anew')
    .option('--jobs <n>', 'runs at a time (default: 1; with --slurm, no limit)', parseCount)
    .addOption(new Option('--task <n>', 'do only this task, from 0').argParser(parseWhole).conflicts('slurm'))
    .option('--runs-per-task <n>', 'with --slurm or --task, the runs in one task (default: 1)', parseCount)
    .option('--slurm', 'submit the runs as a Slurm job array')
    .option('--sbatch <option>', 'an option for sbatch, such as --sbatch=--time=12:00:00 (repeatable)', collect)
    .option('--dry-run', 'with --slurm, write the script and do not submit it');
  withControl(command).action((source: string, flags: SweepFlags) =>
    flags.slurm ? sweepOnSlurm(source, flags) : sweepHere(source, flags),
  );
}
