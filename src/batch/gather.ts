import { join } from 'node:path';
import { InputError, RunError } from '../support/errors.ts';
import type { PlanOptions, SweepPlan } from './plan.ts';
import { summaryIfAny } from './table.ts';

function isOver(directory: string): boolean {
  return ['finished', 'failed'].includes(summaryIfAny(directory)?.status ?? '');
}

/**
 * Gathers and exports a sampled sweep, and gives the files. Of a job array, the task that finds every run over does it.
 * `freshet export` can do the same later, so a failure is only a warning.
 */
export async function gatherSweep(
  { directory, combinations }: SweepPlan,
  { signal, onWarning, task }: PlanOptions & { task?: number },
): Promise<string[]> {
  if (task !== undefined && !combinations.every(({ name }) => isOver(join(directory, name)))) return [];
  const { openEnsemble } = await import('../results/ensemble/index.ts');
  const { exportResults } = await import('../export/index.ts');
  try {
    await openEnsemble(directory, { signal, onWarning });
    return await exportResults(directory);
  } catch (error) {
    if (!(error instanceof InputError || error instanceof RunError || signal?.aborted)) throw error;
    const cause = signal?.aborted
      ? 'It was stopped; "freshet export" on its folder does it.'
      : (error as Error).message;
    onWarning?.(`The ensemble is not gathered. ${cause}`);
    return [];
  }
}
