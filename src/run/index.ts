import type { Case } from '../case/types.ts';
import type { ResumeOptions, RunOptions, RunResult } from './options.ts';
import { performResume, performRun } from './perform.ts';

export type { Progress, ResumeOptions, RunOptions, RunResult } from './options.ts';

/**
 * Runs a case: a case file, a folder holding case.yaml, the name of a shipped case, or the case itself.
 * Resolves once the run has finished or stopped with a checkpoint; rejects with an `InputError` or a `RunError`.
 */
export function run(source: string | Case, options: RunOptions = {}): Promise<RunResult> {
  return performRun(source, options);
}

/** Goes on from the last whole checkpoint in a results folder, to the same bits as a run that never stopped. */
export function resume(directory: string, options: ResumeOptions = {}): Promise<RunResult> {
  return performResume(directory, options);
}
