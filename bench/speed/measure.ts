import type { Case } from '../../src/case/index.ts';
import { type BenchFlags, medianRuns } from '../support/index.ts';
import { type ProcessOptions, type ProcessRun, runProcess } from '../support/process.ts';
import { allWet } from './cases.ts';

export interface SpeedFlags extends BenchFlags {
  repeats: number;
  /** Seconds that a run may use before it is no longer repeated. Each part has its own default. */
  budget?: number;
  data: string;
  window?: number;
  staleReference?: boolean;
}

const BUDGET = 10;

/** The median of each task's runs, taken in turns. */
export function inTurns<T>(
  { repeats, budget = BUDGET }: SpeedFlags,
  tasks: (() => Promise<T>)[],
  secondsOf: (run: T) => number,
): Promise<T[]> {
  return medianRuns(repeats, tasks, secondsOf, budget);
}

export function medianProcesses(flags: SpeedFlags, runs: [Case, ProcessOptions?][]): Promise<ProcessRun[]> {
  const tasks = runs.map(([spec, options]) => runProcess.bind(undefined, spec, options));
  return inTurns(flags, tasks, ({ wall }) => wall);
}

/** The time and memory that a run costs however few its cells. */
export async function emptyRun(flags: SpeedFlags): Promise<ProcessRun> {
  return (await medianProcesses(flags, [[allWet(2)]]))[0];
}

export function stageNanoseconds({ seconds, cellUpdates }: ProcessRun): number {
  return (1e9 * seconds.solve) / cellUpdates;
}

/** Peak resident memory, less that of a smaller run, for each further cell. */
export function bytesPerCell(run: ProcessRun, smaller: ProcessRun): number {
  return (run.peakMemoryBytes - smaller.peakMemoryBytes) / (run.cells.max - smaller.cells.max);
}
