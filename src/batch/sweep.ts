import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Case } from '../case/types.ts';
import type { RunStatus } from '../output/records.ts';
import { SWEEP_RECORD } from '../results/sweep-record.ts';
import { makeFolder } from '../run/folder.ts';
import { performResume, performRun } from '../run/perform.ts';
import { defaultThreads } from '../support/machine.ts';
import { stopwatch } from '../support/duration.ts';
import { InputError, RunError } from '../support/errors.ts';
import { gatherSweep } from './gather.ts';
import { Lane } from './lane.ts';
import { clearRuns, type PlannedRun, type PlanOptions, planSweep, recordSweep } from './plan.ts';
import { SweepTable } from './table.ts';

export interface SweepRun {
  name: string;
  directory: string;
  /** The value of each varied key, as it was given. */
  values: Record<string, string>;
  /** `pending` runs were not begun before the sweep was stopped; `skipped` ones had finished before. */
  status: RunStatus | 'pending' | 'skipped';
  error?: InputError | RunError;
}

export interface SweepOptions extends PlanOptions {
  /** Runs at a time; they share the default number of threads. Default 1. */
  jobs?: number;
  /** Do only the runs of this task, counted from 0. */
  task?: number;
  /** Called as each run begins, and again as it ends. */
  onRun?: (run: SweepRun, index: number, count: number) => void;
}

export interface SweepResult {
  directory: string;
  /** The path of the CSV file with a row for each run. */
  table: string;
  runs: SweepRun[];
  /** The GIS files of a sampled sweep that has ended. */
  exported: string[];
}

/** Does every run that has not finished, resuming those that were stopped. One failure ends no other run. */
export async function sweep(source: string | Case, options: SweepOptions): Promise<SweepResult> {
  const elapsed = stopwatch();
  const { jobs = 1, maxWallTime = Infinity, partitioner, data, signal, onProgress } = options;
  if (!(Number.isInteger(jobs) && jobs >= 1)) throw new InputError(`jobs must be a whole number, not ${jobs}.`);
  const plan = await planSweep(source, options, options.task);
  makeFolder(plan.directory);
  // A plan that a signal cut short is unchecked, so it changes nothing.
  const isChecked = !signal?.aborted;
  if (isChecked && options.overwrite) await clearRuns(plan);
  // A task may be left from an earlier, smaller submission.
  if (isChecked && (options.task === undefined || !existsSync(join(plan.directory, SWEEP_RECORD))))
    await recordSweep(plan);
  const table = new SweepTable(plan.directory, plan.combinations, options.onWarning);
  const threads = options.threads ?? Math.max(1, Math.floor(defaultThreads() / jobs));

  let begun = 0;
  const perform = async (planned: PlannedRun, lane: Lane): Promise<SweepRun> => {
    const { name, directory, values, index, action } = planned;
    const announce = (status: SweepRun['status'], error?: SweepRun['error']): SweepRun => {
      const state = { name, directory, values, status, error };
      options.onRun?.(state, index, plan.combinations.length);
      return state;
    };
    if (action === 'skip') return announce('skipped');
    if (signal?.aborted || (begun++ > 0 && elapsed() >= maxWallTime)) return announce('pending');
    announce('running');
    const control = {
      threads,
      partitioner,
      data,
      signal,
      maxWallTime: Math.max(0, maxWallTime - elapsed()),
      onProgress,
      onWarning: (message: string) => options.onWarning?.(`${name}: ${message}`),
    };
    try {
      const { status } = await lane.take((lent) =>
        action === 'resume'
          ? performResume(directory, { ...control, allowCode: typeof source !== 'string' }, lent)
          : performRun(source, { ...control, set: planned.overrides, out: directory }, lent),
      );
      return announce(status);
    } catch (error) {
      if (!(error instanceof InputError || error instanceof RunError)) throw error;
      return announce('failed', error);
    } finally {
      await table.writeIfDue();
    }
  };

  const runs: SweepRun[] = [];
  const queue = plan.runs.entries();
  const work = async (): Promise<void> => {
    const lane = new Lane(threads);
    try {
      for (const [place, planned] of queue) runs[place] = await perform(planned, lane);
    } finally {
      await lane.close();
    }
  };
  if (isChecked && options.task === undefined) await table.write();
  await Promise.all(Array.from({ length: Math.min(jobs, plan.runs.length) }, work));
  if (isChecked) await table.write();
  const isOver = runs.every(({ status }) => status !== 'pending' && status !== 'stopped') && !signal?.aborted;
  const exported = plan.record.sample && isOver ? await gatherSweep(plan, options) : [];
  return { directory: plan.directory, table: table.path, runs, exported };
}
