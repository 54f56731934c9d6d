import { InputError } from '../support/errors.ts';
import { builtFile } from '../support/package.ts';
import { posixWord } from '../support/shell.ts';
import type { PlanOptions, SweepPlan } from './plan.ts';

export interface ScriptOptions extends PlanOptions {
  /** More options for sbatch, such as `--time=12:00:00`. */
  sbatch?: string[];
  /** Tasks at a time; by default Slurm decides. */
  jobs?: number;
}

/** Slurm limits an array's indices, so a task's number is its index plus an offset. */
export interface JobArray {
  offset: number;
  indices: number[];
}

/** How long before its time limit a task is told to stop. Slurm may tell it up to a minute sooner. */
const NOTICE_SECONDS = 120;

/** Such as `0-2,5`. */
function ranges(tasks: number[]): string {
  return tasks
    .map((task, index) => {
      const [follows, isFollowed] = [tasks[index - 1] === task - 1, tasks[index + 1] === task + 1];
      return follows ? (isFollowed ? '' : `-${task}`) : `,${task}`;
    })
    .join('')
    .slice(1);
}

function taskCommand(source: string, directory: string, offset: number, options: ScriptOptions): string {
  const { vary, sample, seed, set, data, threads, partitioner, maxWallTime, runsPerTask } = options;
  const flags = {
    vary,
    sample,
    seed,
    set,
    data,
    out: directory,
    threads,
    partitioner,
    'max-wall-time': maxWallTime,
    'runs-per-task': runsPerTask,
  };
  const words = Object.entries(flags).flatMap(([flag, values = []]) =>
    [values].flat().map((value) => `--${flag}=${value}`),
  );
  const program = [process.execPath, builtFile('src/cli/main.js'), 'sweep'].map(posixWord).join(' ');
  const task = `--task="$((SLURM_ARRAY_TASK_ID + ${offset}))" -- ${posixWord(source)}`;
  return [program, ...words.map(posixWord), task].join(' \\\n  ');
}

/** An #SBATCH line, which sbatch reads by its own rules and not by a shell's. */
function directive(option: string): string {
  if (!option.startsWith('-') || /[\r\n]/.test(option)) {
    throw new InputError(`--sbatch ${option}: give one option of sbatch, such as --sbatch=--time=12:00:00.`);
  }
  return `#SBATCH ${posixWord(option) === option ? option : `"${option.replaceAll(/["\\]/g, String.raw`\$&`)}"`}`;
}

export function scriptOf(
  source: string,
  plan: SweepPlan,
  { offset, indices }: JobArray,
  options: ScriptOptions,
): string {
  const directives = [
    `--job-name=${plan.record.name.replaceAll(/[^\w.-]+/g, '-')}`,
    `--array=${ranges(indices)}${options.jobs ? `%${options.jobs}` : ''}`,
    `--cpus-per-task=${options.threads ?? 1}`,
    '--requeue',
    `--signal=B:USR1@${NOTICE_SECONDS}`,
    '--open-mode=append',
    `--output=slurm-${offset > 0 ? `${offset}+` : ''}%a.log`,
    ...(options.sbatch ?? []),
  ];
  return `#!/bin/bash
${directives.map(directive).join('\n')}

# USR1 is Slurm's notice of the time limit. TERM means cancelled or preempted, and then Slurm decides what follows.
trap 'interrupted=1; noticed=1; kill -TERM "$run"' USR1
trap 'interrupted=1; cancelled=1; kill -TERM "$run"' TERM

cd ${posixWord(process.cwd())} || exit 2
${taskCommand(source, plan.directory, offset, options)} &
run=$!

# A trapped signal ends a wait early.
interrupted=1
while [ -n "$interrupted" ]; do
  interrupted=
  wait "$run"
  status=$?
done

# 75 is a stop with a checkpoint; 143 a notice that came before Freshet had started.
if [[ -z $cancelled && ($status == 75 || (-n $noticed && $status == 143)) ]]; then
  scontrol requeue "\${SLURM_ARRAY_JOB_ID}_\${SLURM_ARRAY_TASK_ID}"
fi
exit "$status"
`;
}
