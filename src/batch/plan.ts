import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setImmediate as yieldToSignals } from 'node:timers/promises';
import { type LoadedCase, loadCase } from '../case/index.ts';
import type { Case } from '../case/types.ts';
import { hashFile } from '../output/digest.ts';
import { checkFree, hasCheckpoint, removeResults } from '../output/folder.ts';
import { FILES } from '../output/layout.ts';
import { readRecord } from '../results/records.ts';
import { SWEEP_RECORD, type SweepRecord } from '../results/sweep-record.ts';
import { caseChanges, inputChanges } from '../run/changes.ts';
import { cannotWrite } from '../run/folder.ts';
import { type Lock, lockFolder } from '../run/lock.ts';
import { checkOptions, type RunOptions } from '../run/options.ts';
import { InputError } from '../support/errors.ts';
import { type Combination, combinationsOf, parseVariations } from './combinations.ts';
import { parseBound, splitCall } from './distributions.ts';
import { membersOf, writeShared } from './record.ts';
import { DEFAULT_SEED, sampleOf, variablesOf } from './sample.ts';
import { summaryIfAny } from './table.ts';

export interface PlanOptions extends RunOptions {
  /** Each is `KEY=A,B,...`, with the values in YAML; or, with `sample`, a distribution such as `KEY=uniform(A,B)`. */
  vary: string[];
  /** Draw this many runs at quasi-random points, in place of every combination. */
  sample?: number;
  /** Chooses those points. Default 1. */
  seed?: number;
  /** Consecutive runs that make one task. Default 1. */
  runsPerTask?: number;
}

export interface PlannedRun extends Combination {
  /** Its place among the combinations, from 0. */
  index: number;
  directory: string;
  /** All its overrides. */
  overrides: string[];
  action: 'run' | 'resume' | 'skip';
}

export interface SweepPlan {
  record: SweepRecord;
  directory: string;
  combinations: Combination[];
  runs: PlannedRun[];
}

/** How the run in a folder differs from what the sweep asks for now. `digests` keeps files from being read twice. */
function differences(directory: string, loaded: LoadedCase, digests: Map<string, string>): string[] {
  if (!existsSync(join(directory, FILES.record))) return [];
  const record = readRecord(directory);
  const inputs = record.inputs.map((input) => {
    if (!existsSync(input.path)) return input;
    if (!digests.has(input.path)) digests.set(input.path, hashFile(input.path).digest('hex'));
    return { ...input, sha256: digests.get(input.path)! };
  });
  const keys = caseChanges(record.case, loaded.case).filter(({ key }) => key !== 'checkpoint.every');
  return [...keys.map(({ text }) => text), ...inputChanges(record.inputs, inputs)];
}

type Load = (set: string[]) => Promise<LoadedCase>;

/** In uniform(10m,20m) the user may mean metres, so the case must agree that they are minutes. */
async function checkUnits(vary: readonly string[], load: Load): Promise<void> {
  for (const { key, values } of parseVariations(vary).filter((each) => each.values.length === 1)) {
    const timed = splitCall(values[0])?.words.find((word) => Number.isNaN(Number(word)));
    if (timed === undefined) continue;
    const typed = await load([`${key}=${timed}`]).catch(() => undefined);
    if (typed && caseChanges(typed.case, (await load([`${key}=${parseBound(timed)}`])).case).length === 0) continue;
    throw new InputError(`--vary ${key}=${values[0]}: ${key} is not a time, so give its numbers without a unit.`);
  }
}

function designOf({
  vary,
  sample,
  seed,
}: PlanOptions): Pick<SweepRecord, 'sample' | 'variables'> & Pick<SweepPlan, 'combinations'> {
  const variables = variablesOf(vary, sample !== undefined);
  if (sample === undefined) {
    if (seed !== undefined) throw new InputError('--seed goes with --sample.');
    return { variables, combinations: combinationsOf(vary) };
  }
  const drawn = { count: sample, seed: seed ?? DEFAULT_SEED };
  return { sample: drawn, variables, combinations: sampleOf(variables, drawn.count, drawn.seed) };
}

export function taskOf(index: number, { runsPerTask = 1 }: PlanOptions): number {
  if (!(Number.isInteger(runsPerTask) && runsPerTask >= 1)) {
    throw new InputError(`runsPerTask must be a whole number, not ${runsPerTask}.`);
  }
  return Math.floor(index / runsPerTask);
}

/** Checks every run, or only those of `task`, before any of them begins. After a signal the rest go unchecked. */
export async function planSweep(source: string | Case, options: PlanOptions, task?: number): Promise<SweepPlan> {
  checkOptions(options);
  const { combinations, sample, variables } = designOf(options);
  const lastTask = taskOf(combinations.length - 1, options);
  if (task !== undefined && !(Number.isInteger(task) && task >= 0 && task <= lastTask)) {
    throw new InputError(`--task ${task}: this sweep's tasks are 0 to ${lastTask}.`);
  }
  const { set: common = [], data } = options;
  const load: Load = (set) => loadCase(source, { set: [...common, ...set], data });
  const { name } = await load(combinations[0].set);
  if (sample) await checkUnits(options.vary, (set) => load([...combinations[0].set, ...set]));
  const sweepDirectory = resolve(options.out ?? join('results', `${name}-sweep`));

  const digests = new Map<string, string>();
  const runs: PlannedRun[] = [];
  for (const [index, combination] of combinations.entries()) {
    if (task !== undefined && taskOf(index, options) !== task) continue;
    const directory = join(sweepDirectory, combination.name);
    await yieldToSignals();
    const loaded = options.signal?.aborted ? undefined : await load(combination.set);
    const changes = options.overwrite || !loaded ? [] : differences(directory, loaded, digests);
    if (changes.length > 0) {
      throw new InputError(
        `${directory} holds a different run: ${changes.join('; ')}. ` +
          'Run the sweep anew with --overwrite, or choose another folder with --out.',
      );
    }
    const isFinished = summaryIfAny(directory)?.status === 'finished';
    const action = options.overwrite ? 'run' : isFinished ? 'skip' : hasCheckpoint(directory) ? 'resume' : 'run';
    runs.push({ ...combination, index, directory, overrides: [...common, ...combination.set], action });
  }
  const members = membersOf(combinations, variables);
  const record: SweepRecord = { formatVersion: 1, name, set: common, sample, variables, members };
  return { record, directory: sweepDirectory, combinations, runs };
}

export async function recordSweep({ directory, record }: SweepPlan): Promise<void> {
  await writeShared(join(directory, SWEEP_RECORD), `${JSON.stringify(record, undefined, 2)}\n`).catch(
    (error: Error) => {
      throw cannotWrite(directory, error);
    },
  );
}

/**
 * Removes the earlier results of every run first, so that a sweep that is stopped does not mix old with new. Nothing
 * goes unless all can, and `commit` has succeeded.
 */
export async function clearRuns({ runs }: SweepPlan, commit = (): void => {}): Promise<void> {
  const directories = runs.map(({ directory }) => directory).filter((directory) => existsSync(directory));
  const locks: Lock[] = [];
  try {
    for (const directory of directories) {
      locks.push(await lockFolder(directory));
      checkFree(directory, true);
    }
    commit();
    for (const directory of directories) removeResults(directory);
  } finally {
    for (const lock of locks) lock.release();
  }
}
