import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { writeAtomically } from '../output/atomic.ts';
import { PARTIAL_SUFFIX } from '../output/layout.ts';
import type { SweepRecord, Variable } from '../results/sweep-record.ts';
import type { Combination } from './combinations.ts';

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
