import { mkdtemp, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { loadCase } from '../case/index.ts';
import type { Case } from '../case/types.ts';
import { writeText } from '../output/atomic.ts';
import { writeFigure } from '../figures/index.ts';
import { makeFolder } from '../run/folder.ts';
import { run } from '../run/index.ts';
import { defaultThreads } from '../support/machine.ts';
import { checkOptions, type ControlOptions, type RunResult } from '../run/options.ts';
import { InputError } from '../support/errors.ts';
import { growthOverrides, obstacleToGrowth } from './grow.ts';
import { rowOf, type ScaleRow, type ScalingKind } from './measures.ts';
import { scaleCsv, scaleFigure } from './present.ts';

export type { ScaleRow, ScalingKind };

export interface ScaleOptions extends Omit<ControlOptions, 'threads' | 'maxWallTime'> {
  /** Default: 1, 2, 4, ... and the processors that this process may use. */
  threads?: number[];
  /** Default: both. */
  only?: ScalingKind;
  /** Default: `results/<case name>-scale`. */
  out?: string;
  /** Aborting ends the study with the rows that are complete. */
  signal?: AbortSignal;
  /** Called before each run. */
  onRun?: (kind: ScalingKind, threads: number) => void;
}

export interface ScaleResult {
  status: 'finished' | 'stopped';
  cores: number;
  rows: ScaleRow[];
  /** The paths of scale.csv and scale.png, which are written as soon as there is a row. */
  table: string;
  figure: string;
}

function threadCounts({ threads, partitioner }: ScaleOptions, cores: number): number[] {
  const doublings = Array.from({ length: Math.ceil(Math.log2(cores)) }, (_, power) => 2 ** power);
  const counts = threads ?? [...doublings, cores];
  if (!Array.isArray(counts) || counts.length === 0) throw new InputError('threads must be a list, such as [1, 2, 4].');
  for (const count of counts) checkOptions({ threads: count, partitioner });
  return [...new Set(counts)].sort((a, b) => a - b);
}

function kindsToRun(only: ScalingKind | undefined, obstacle: string | undefined, warn: Warn): ScalingKind[] {
  if (![undefined, 'strong', 'weak'].includes(only)) throw new InputError(`only must be strong or weak, not ${only}.`);
  if (obstacle === undefined || only === 'strong') return only ? [only] : ['strong', 'weak'];
  const message = `There can be no weak scaling, since ${obstacle}. Use mesh.rectangle for that.`;
  if (only === 'weak') throw new InputError(message);
  warn(message);
  return ['strong'];
}

type Warn = (message: string) => void;

/** Every run of a study would repeat the case's warnings. */
function onceEach(warn: Warn | undefined): Warn {
  const given = new Set<string>();
  return (message) => {
    if (!given.has(message)) warn?.(message);
    given.add(message);
  };
}

/** Runs a case on each number of threads, as it is and on a mesh that grows with them. The runs' results are not kept. */
export async function scale(source: string | Case, options: ScaleOptions = {}): Promise<ScaleResult> {
  const cores = defaultThreads();
  const counts = threadCounts(options, cores);
  const loaded = await loadCase(source, options);
  const onWarning = onceEach(options.onWarning);
  const kinds = kindsToRun(options.only, obstacleToGrowth(loaded.case), onWarning);
  const crowded = counts.filter((count) => count > cores).join(', ');
  if (crowded)
    onWarning(`${crowded} threads exceed the ${cores} core(s) here, so those times show overhead, not scaling.`);

  const directory = resolve(options.out ?? join('results', `${loaded.name}-scale`));
  const [table, figure] = [join(directory, 'scale.csv'), join(directory, 'scale.png')];
  const rows: ScaleRow[] = [];
  const made = makeFolder(directory);
  // Beside the table, so that the runs write to the disk that a real one would use.
  const scratch = await mkdtemp(join(directory, 'running-'));

  async function measure(kind: ScalingKind, threads: number): Promise<RunResult> {
    options.onRun?.(kind, threads);
    const growth =
      kind === 'weak' && threads > counts[0] ? await growthOverrides(loaded, threads / counts[0], scratch) : [];
    const set = [...(options.set ?? []), ...growth];
    const result = await run(source, { ...options, threads, set, onWarning, out: join(scratch, 'run') });
    await rm(result.directory, { recursive: true });
    if (result.status === 'finished' && result.cellUpdates === 0)
      throw new InputError(
        `${loaded.name} takes no step with water in it, so there is nothing to time. Raise time.end.`,
      );
    return result;
  }

  try {
    let baseline: RunResult | undefined;
    for (const [kind, threads] of kinds.flatMap((each) => counts.map((count) => [each, count] as const))) {
      const result = threads === baseline?.threads ? baseline : await measure(kind, threads);
      if (result.status !== 'finished') return { status: 'stopped', cores, rows, table, figure };
      baseline ??= result;
      rows.push(rowOf(kind, result, baseline, cores));
      await writeText(table, scaleCsv(rows));
      await writeFigure(figure, scaleFigure(loaded.case.title ?? loaded.name, rows, cores));
    }
    return { status: 'finished', cores, rows, table, figure };
  } finally {
    await rm(made && rows.length === 0 ? directory : scratch, { recursive: true, force: true });
  }
}
