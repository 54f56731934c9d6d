import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { FILES } from '../../output/layout.ts';
import { InputError } from '../../support/errors.ts';
import { readRecord, readSummary } from '../records.ts';
import type { SweepRecord } from '../sweep-record.ts';
import type { Values } from './influence.ts';

export interface Member {
  name: string;
  directory: string;
  values: Values;
  /** The simulated time that it reached. */
  time: number;
  /** Differs whenever its results may. */
  state: string;
  /** Why it cannot be gathered. */
  cause?: string;
}

function stateOf(directory: string): Pick<Member, 'time' | 'state' | 'cause'> {
  const leftOut = (cause: string): ReturnType<typeof stateOf> => ({ time: 0, state: cause, cause });
  if (!existsSync(join(directory, FILES.summary)))
    return leftOut('is missing: it was not begun, or its case was refused');
  try {
    const { status, reason, time, stateHash, updated } = readSummary(directory);
    if (status === 'failed') return leftOut(`failed: ${reason}`);
    if (status !== 'finished') return leftOut(status === 'stopped' ? 'was stopped' : 'has not finished');
    if (readRecord(directory).wetDepth === undefined) return leftOut('has no maps, since its case turned them off');
    if (!existsSync(join(directory, FILES.maps))) return leftOut(`has lost its ${FILES.maps}`);
    return { time, state: `${stateHash} ${updated}` };
  } catch (error) {
    if (error instanceof InputError) return leftOut(`cannot be read: ${error.message}`);
    throw error;
  }
}

export function membersIn(folder: string, { members }: SweepRecord): Member[] {
  return members.map(({ name, values }) => ({
    name,
    values,
    directory: join(folder, name),
    ...stateOf(join(folder, name)),
  }));
}

/** Names every run that is left out, with those of one cause together. */
export function leftOutWarnings(leftOut: { name: string; cause: string }[], total: number): string[] {
  const byCause = new Map<string, string[]>();
  for (const { name, cause } of leftOut) byCause.set(cause, [...(byCause.get(cause) ?? []), name]);
  return [...byCause].map(
    ([cause, names]) =>
      `Left out, ${names.length} of ${total} runs: ${names.join(', ')}. ${names.length > 1 ? 'Each' : 'It'} ${cause.replace(/\.$/, '')}.`,
  );
}
