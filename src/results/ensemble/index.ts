import { createHash } from 'node:crypto';
import { existsSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setImmediate as yieldToSignals } from 'node:timers/promises';
import { max } from 'd3-array';
import { checkCellSize } from '../../export/plan.ts';
import { writeJson } from '../../output/atomic.ts';
import { FILES, FORMAT_VERSION } from '../../output/layout.ts';
import { cannotWrite } from '../../run/folder.ts';
import { lockFolder } from '../../run/lock.ts';
import { InputError } from '../../support/errors.ts';
import { packageVersion } from '../../support/package.ts';
import { readJson } from '../records.ts';
import { openStack } from '../stack.ts';
import { SWEEP_RECORD, type SweepRecord } from '../sweep-record.ts';
import { readPlaces } from '../tables.ts';
import { EnsembleGatherer } from './gatherer.ts';
import { leftOutWarnings, type Member, membersIn } from './members.ts';
import { type Ensemble, ENSEMBLE_FILES, type EnsembleRecord } from './types.ts';

export interface EnsembleOptions {
  /** Of the maps' pixels, in metres. Default: those that the first run would be exported on. */
  cellSize?: number;
  /** Ends the gathering, with a rejection. */
  signal?: AbortSignal;
  onWarning?: (message: string) => void;
}

export function isSweep(folder: string): boolean {
  return existsSync(join(folder, SWEEP_RECORD)) && !existsSync(join(folder, FILES.record));
}

function earlierRecord(folder: string): EnsembleRecord | undefined {
  try {
    const isWhole = existsSync(join(folder, ENSEMBLE_FILES.maps));
    return isWhole ? (readJson(folder, ENSEMBLE_FILES.record) as EnsembleRecord) : undefined;
  } catch {
    return undefined;
  }
}

function nothingToGather(folder: string, [{ name, cause }]: Member[]): InputError {
  return new InputError(`${folder} has no finished run with maps: ${name} ${cause}. Give the sweep's command again.`);
}

/** Nothing that describes an earlier set of runs may outlast a gathering that is cut short. */
function clearGathered(folder: string): void {
  const [table, store] = [join(folder, FILES.places), join(folder, FILES.placeStore)];
  if (existsSync(store)) rmSync(table, { force: true });
  for (const path of [join(folder, ENSEMBLE_FILES.record), store]) rmSync(path, { force: true });
}

async function gather(
  folder: string,
  { sample, variables }: SweepRecord,
  members: Member[],
  source: string,
  { cellSize, signal }: EnsembleOptions,
): Promise<EnsembleRecord> {
  clearGathered(folder);
  const gatherer = new EnsembleGatherer(
    folder,
    max(members, ({ time }) => time)!,
    cellSize,
  );
  try {
    for (const member of members) {
      await yieldToSignals();
      signal?.throwIfAborted();
      member.cause ??= await gatherer.add(member);
    }
    const gathered = await gatherer.finish();
    if (!gathered) throw nothingToGather(folder, members);
    const leftOut = members.flatMap(({ name, cause }) => (cause === undefined ? [] : [{ name, cause }]));
    const warnings = [...leftOutWarnings(leftOut, members.length), ...gathered.warnings];
    const head = { formatVersion: FORMAT_VERSION, version: packageVersion(), source, sample, variables, leftOut };
    const record = { ...head, ...gathered, warnings };
    await writeJson(join(folder, ENSEMBLE_FILES.record), record);
    return record;
  } finally {
    gatherer.close();
  }
}

/** Gathers the finished runs of a sweep into its folder, unless what is there is up to date, and opens that. */
export async function openEnsemble(folder: string, options: EnsembleOptions = {}): Promise<Ensemble> {
  if (!isSweep(folder))
    throw new InputError(`${folder} has no ${SWEEP_RECORD}. Name the folder that "freshet sweep" wrote.`);
  checkCellSize(options.cellSize);
  const sweep = readJson(folder, SWEEP_RECORD) as SweepRecord;
  const members = membersIn(folder, sweep);
  if (members.every(({ cause }) => cause)) throw nothingToGather(folder, members);
  const states = members.map(({ name, values, state }) => [name, values, state]);
  const source = createHash('sha256')
    .update(JSON.stringify([packageVersion(), options.cellSize, states]))
    .digest('hex');
  let record = earlierRecord(folder);
  try {
    if (record?.source !== source) {
      const lock = await lockFolder(folder, options);
      record = await gather(folder, sweep, members, source, options).finally(() => lock.release());
    }
  } catch (error) {
    throw (error as NodeJS.ErrnoException).syscall ? cannotWrite(folder, error as Error) : error;
  }
  for (const warning of record.warnings) options.onWarning?.(warning);
  const maps = await openStack(join(folder, ENSEMBLE_FILES.maps));
  return { ...record, directory: resolve(folder), maps, places: () => readPlaces(folder) };
}
