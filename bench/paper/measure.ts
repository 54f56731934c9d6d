import { sort } from 'd3-array';
import type { CompleteCase } from '../../src/case/index.ts';
import type { Statistics } from '../../src/engine/types.ts';
import { computeSeconds, medianRuns, note, scientific, simulate } from '../support/index.ts';
import { finestSize, type Flags } from './flags.ts';
import type { Experiment } from './published.ts';
import { referenceFor, surfaceError } from './reference.ts';
import { caseAt } from './setup.ts';
import { readStored, store } from '../support/store.ts';

export interface Measurement {
  spec: CompleteCase;
  /** At the end. */
  cells: number;
  error: number;
  /** Solving and remeshing. */
  seconds: number;
  statistics: Statistics;
}

/** A run shorter than this is timed several times, and the median counts. */
const SHORT_SECONDS = 3;
const SHORT_TIMINGS = 3;
const TURNS = 5;

/** Tables that share a run show the same figures for it. */
const measured = new Map<string, Measurement>();

async function measure(experiment: Experiment, spec: CompleteCase, flags: Flags): Promise<Measurement> {
  const known = measured.get(JSON.stringify(spec));
  if (known) return known;
  const reference = await referenceFor(experiment, flags);
  const run = await simulate(spec);
  const timings = [run.statistics];
  const isShort = !flags.quick && computeSeconds(run.statistics) < SHORT_SECONDS;
  while (isShort && timings.length < SHORT_TIMINGS) timings.push((await simulate(spec)).statistics);
  const statistics = sort(timings, computeSeconds)[timings.length >> 1];
  const [cells, error, seconds] = [statistics.cells.final, surfaceError(run, reference), computeSeconds(statistics)];
  const { levels } = spec.adapt;
  note(
    `${experiment.name}, 2x${spec.mesh.rectangle?.cells.join('x')}, ${levels} levels: ${cells} cells, ` +
      `error ${scientific(error)}, ${scientific(statistics.cellUpdates)} updates, ` +
      `solve ${statistics.seconds.solve.toFixed(2)} s, ` +
      `${statistics.remeshes} remeshes ${statistics.seconds.remesh.toFixed(2)} s`,
  );
  const measurement = { spec, cells, error, seconds, statistics };
  measured.set(JSON.stringify(spec), measurement);
  return measurement;
}

/** Times runs again, in turn, and gives each its median. The chief ratios need this on a machine whose speed drifts. */
export async function timeInTurns(measurements: Measurement[]): Promise<void> {
  const time = async (spec: CompleteCase): Promise<Statistics> => {
    const { statistics } = await simulate(spec);
    note(`  ${spec.adapt.levels} levels: ${computeSeconds(statistics).toFixed(2)} s`);
    return statistics;
  };
  const tasks = measurements.map(({ spec }) => time.bind(undefined, spec));
  for (const [index, statistics] of (await medianRuns(TURNS, tasks, computeSeconds)).entries())
    Object.assign(measurements[index], { statistics, seconds: computeSeconds(statistics) });
}

export async function measureFixed(experiment: Experiment, size: number, flags: Flags): Promise<Measurement> {
  const spec = await caseAt(experiment.name, size, 0, [`time.end=${experiment.end}`]);
  const label = `fixed-${experiment.name}-${size}-against-${2 * finestSize(flags)}`;
  const stored = flags.reuseUniform ? readStored<Measurement>(label, spec) : undefined;
  return stored?.value ?? store(label, spec, await measure(experiment, spec, flags));
}

/** With the shipped case's own settings, then `set`, then those of the command line. */
export async function measureAdaptive(
  experiment: Experiment,
  { size, levels, set = [] }: { size: number; levels: number; set?: string[] },
  flags: Flags,
): Promise<Measurement> {
  const settings = [`time.end=${experiment.end}`, ...set, ...(flags.set ?? [])];
  return measure(experiment, await caseAt(experiment.name, size, levels, settings), flags);
}

export function paperTolerance({ tolerances }: Experiment, levels: number): string[] {
  return [`adapt.tolerance=${tolerances[levels - 1]}`, 'adapt.floor=1e-9'];
}
