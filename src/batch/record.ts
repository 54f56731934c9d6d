import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { writeAtomically } from '../output/atomic.ts';
import { PARTIAL_SUFFIX } from '../output/layout.ts';
import type { Combination } from './combinations.ts';
import type { Variable } from './sample.ts';

export const SWEEP_RECORD = 'sweep.json';

/** sweep.json: what a sweep is made of, whether or not its runs have begun. */
export interface SweepRecord {
  formatVersion: 1;
  /** The case's name. */
  name: string;
  /** The overrides that all runs share. */
  set: string[];
  /** Absent in a sweep over every combination. */
  sample?: { count: number; seed: number };
  variables: Variable[];
  /** In the order of their numbers. `name` is the run's folder. A drawn value is a number, and a listed one YAML. */
  members: { name: string; values: Record<string, number | string> }[];
}

export function membersOf(
  combinations: readonly Combination[],
  variables: readonly Variable[],
): SweepRecord['members'] {
  return combinations.map(({ name, values }) => ({
    name,
    values: Object.fromEntries(
      variables.map(({ key, distribution }) => [key, distribution === 'list' ? values[key] : Number(values[key])]),
    ),
  }));
}

/** For a file that the tasks of a job array may write at the same time. */
export function writeShared(path: string, text: string): Promise<void> {
  const partial = `${path}.${randomBytes(4).toString('hex')}${PARTIAL_SUFFIX}`;
  return writeAtomically(path, () => writeFileSync(partial, text), { partial });
}
