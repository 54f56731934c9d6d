// What the cases with measurements share. They run to results folders, which `freshet report` can show afterwards.
import { join } from 'node:path';
import { max } from 'd3-array';
import { columnNumbers, findColumn, readTable } from '../../src/formats/index.ts';
import { type GaugeSeries, openResults, type Results, run } from '../../src/index.ts';
import type { Chart } from '../../src/figures/index.ts';
import { InputError } from '../../src/support/errors.ts';
import {
  atMost,
  BENCH_FOLDER,
  type BenchFlags,
  type Check,
  dataFolder,
  reportOf,
  note,
  type Part,
  scientific,
} from '../support/index.ts';

export interface Flags extends BenchFlags {
  data: string;
  threads?: number;
  reuse?: boolean;
}

export interface Experiment {
  /** Of the shipped case, and of its folder of data. */
  name: string;
  /** Of the results folder and the figure, if not `name`. */
  variant?: string;
  set?: string[];
  /** Further overrides for `--quick`. */
  quick: string[];
  /** Draws the comparison, and returns its rows. */
  compare(finished: Finished): Promise<Check[]>;
}

export interface Finished {
  results: Results;
  gauge: (name: string) => GaugeSeries;
  /** The case's folder of data. */
  data: string;
  isForDocs?: boolean;
}

export function runChecks({ summary: { volume, cells, seconds, threads } }: Results): Check[] {
  return [
    atMost('relative volume error', Math.abs(volume.error), 1e-12, (error) => scientific(error, 1)),
    { name: 'most cells', found: cells.max.toLocaleString('en-US') },
    { name: `run time on ${threads} thread${threads === 1 ? '' : 's'}`, found: `${seconds.total.toFixed(0)} s` },
  ];
}

export async function finish(experiment: Omit<Experiment, 'compare'>, flags: Flags): Promise<Finished> {
  const { name, variant = name, set = [], quick } = experiment;
  const [data, out] = [dataFolder(flags, name), join(BENCH_FOLDER, variant)];
  if (!flags.reuse) {
    note(`Running ${variant}`);
    const options = { data, out, overwrite: true, threads: flags.threads, onWarning: note };
    await run(name, { ...options, set: flags.quick ? [...set, ...quick] : set });
  }
  const results = await openResults(out);
  if (results.summary.status !== 'finished') throw new InputError(`The run in ${out} has not finished.`);
  const gauges = await results.gauges();
  const gauge = (wanted: string): GaugeSeries => {
    const found = gauges.find((each) => each.name === wanted);
    if (!found) throw new InputError(`The run in ${out} has no gauge ${wanted}. Check the files in ${data}.`);
    return found;
  };
  return { results, gauge, data, isForDocs: flags.writeDocs };
}

export function measuredPart(experiment: Experiment): Part<Flags> {
  return async (flags) => {
    const finished = await finish(experiment, flags);
    return reportOf([...(await experiment.compare(finished)), ...runChecks(finished.results)]);
  };
}

export function readColumn(file: string, key: string): number[] {
  const table = readTable(file);
  const column = findColumn(table, key);
  if (!column) throw new InputError(`${file} needs a column "${key}".`);
  return [...columnNumbers(table, column)];
}

export interface Mark {
  name: string;
  /** The highest level at the point, which is the bed if it never got wet, less the measured one. */
  error: number;
}

export function floodMarks({ results, gauge }: Finished): Mark[] {
  return results.observedPeaks.map(({ gauge: name, level = NaN }) => ({
    name,
    error: max(gauge(name).level)! - level,
  }));
}

/** Errors at named marks, for each solver. */
export function marksChart(title: string, names: string[], errors: Record<string, number[]>): Chart {
  const x = [...names.keys()];
  return {
    title,
    x: { label: 'Mark', categories: names },
    y: { label: 'Highest level less measured (m)' },
    series: [
      ...Object.entries(errors).map(([label, y]) => ({ label, x, y, style: 'points' as const })),
      { x: [-0.5, names.length - 0.5], y: [0, 0], style: 'dashed', colour: 'grey' },
    ],
  };
}
