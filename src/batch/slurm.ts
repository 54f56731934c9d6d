import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { join } from 'node:path';
import { writeText } from '../output/atomic.ts';
import { makeFolder } from '../run/folder.ts';
import { InputError, RunError } from '../support/errors.ts';
import { clearRuns, planSweep, recordSweep, taskOf } from './plan.ts';
import { type JobArray, scriptOf, type ScriptOptions } from './slurm-script.ts';
import { SweepTable } from './table.ts';

export interface SlurmOptions extends ScriptOptions {
  /** Write the scripts, and neither submit them nor remove anything. */
  dryRun?: boolean;
}

export interface Submission {
  directory: string;
  /** Those with a run that had not finished. */
  tasks: number[];
  /** One for each job array. */
  scripts: string[];
  jobIds: string[];
}

const DEFAULT_MAX_ARRAY_SIZE = 1001;

function slurm(directory: string, program: string, ...args: string[]): SpawnSyncReturns<string> {
  return spawnSync(program, args, { cwd: directory, encoding: 'utf8' });
}

function maxArraySize(directory: string): number {
  const { stdout } = slurm(directory, 'scontrol', 'show', 'config');
  const [size = DEFAULT_MAX_ARRAY_SIZE, tasks = Infinity] = [
    /^MaxArraySize\s*=\s*([1-9]\d*)/m,
    /max_array_tasks=([1-9]\d*)/,
  ].map((pattern) => pattern.exec(stdout)?.[1]);
  return Math.min(Number(size), Number(tasks));
}

function arraysOf(tasks: number[], size: number): JobArray[] {
  const arrays: JobArray[] = [];
  for (const task of tasks) {
    const index = task % size;
    if (arrays.at(-1)?.offset !== task - index) arrays.push({ offset: task - index, indices: [] });
    arrays.at(-1)!.indices.push(index);
  }
  return arrays;
}

/** Submits all the scripts or none. With `inTurn`, each array waits for the one before. */
function submit(scripts: string[], directory: string, flags: string[], inTurn: boolean): string[] {
  const jobIds: string[] = [];
  for (const script of scripts) {
    const after = inTurn && jobIds.length > 0 ? [`--dependency=afterany:${jobIds.at(-1)}`] : [];
    const { error, status, stdout, stderr } = slurm(directory, 'sbatch', '--parsable', ...flags, ...after, script);
    if (status === 0) {
      jobIds.push(stdout.trim().split(';')[0]);
      continue;
    }
    const isClean = jobIds.length === 0 || slurm(directory, 'scancel', ...jobIds).status === 0;
    const state = isClean ? 'Nothing is queued or removed.' : `Cancel the held jobs with: scancel ${jobIds.join(' ')}`;
    if (error)
      throw new InputError(`sbatch cannot be run here (${error.message}). Give the command on a login node. ${state}`);
    throw new RunError(`sbatch refused ${script}: ${stderr.trim()}\n${state}`);
  }
  return jobIds;
}

function release(jobIds: string[], directory: string, { sbatch = [], onWarning }: SlurmOptions): void {
  if (sbatch.includes('--hold') || sbatch.includes('-H')) return;
  if (slurm(directory, 'scontrol', 'release', jobIds.join(',')).status === 0) return;
  onWarning?.(`the jobs are queued but held. Start them with: scontrol release ${jobIds.join(',')}`);
}

/** Writes job arrays with the tasks that have not finished, and submits them. */
export async function submitSweep(source: string, options: SlurmOptions): Promise<Submission> {
  const plan = await planSweep(source, options);
  const { directory } = plan;
  const { overwrite = false, dryRun = false } = options;
  const open = plan.runs.filter(({ action }) => action !== 'skip');
  const tasks = [...new Set(open.map(({ index }) => taskOf(index, options)))];
  makeFolder(directory);
  const scripts: string[] = [];
  for (const array of arraysOf(tasks, maxArraySize(directory))) {
    scripts.push(join(directory, scripts.length === 0 ? 'sweep.sbatch' : `sweep-${scripts.length + 1}.sbatch`));
    await writeText(scripts.at(-1)!, scriptOf(source, plan, array, options));
  }
  if (dryRun && overwrite) return { directory, tasks, scripts, jobIds: [] };

  // Jobs are held until all are accepted and the earlier results are gone. Tasks cannot clear their own folders, since
  // they would start over each time they are requeued.
  const isHeld = !dryRun && (overwrite || scripts.length > 1);
  let jobIds: string[] = [];
  const commit = (): void => {
    if (!dryRun) jobIds = submit(scripts, directory, isHeld ? ['--hold'] : [], options.jobs !== undefined);
  };
  if (overwrite) await clearRuns(plan, commit);
  else commit();
  await recordSweep(plan);
  await new SweepTable(directory, plan.combinations, options.onWarning).write();
  if (isHeld) release(jobIds, directory, options);
  return { directory, tasks, scripts, jobIds };
}
