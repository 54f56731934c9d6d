// The paper's own tables: three sizes, each without adaptivity and with one and two levels.
import { mean } from 'd3-array';
import { markdownTable, type Row, scientific } from '../support/index.ts';
import { type Flags, rowsToRun } from './flags.ts';
import { measureAdaptive, measureFixed, type Measurement, paperTolerance } from './measure.ts';
import type { Experiment, PublishedRow } from './published.ts';

interface Comparison {
  published: PublishedRow;
  /** By number of levels. */
  ours: Measurement[];
}

const ADAPTIVE_LEVELS = [1, 2];

const decimal = (value: number | undefined): string => value?.toFixed(2) ?? '';

async function compare(experiment: Experiment, flags: Flags): Promise<Comparison[]> {
  const comparisons: Comparison[] = [];
  for (const published of rowsToRun(experiment, flags)) {
    const { size } = published;
    const ours = [await measureFixed(experiment, size, flags)];
    for (const levels of ADAPTIVE_LEVELS)
      ours.push(await measureAdaptive(experiment, { size, levels, set: paperTolerance(experiment, levels) }, flags));
    comparisons.push({ published, ours });
  }
  return comparisons;
}

function errorTable(comparisons: Comparison[]): string {
  const rows = [0, ...ADAPTIVE_LEVELS].flatMap((levels) =>
    comparisons.map(({ published, ours }, index): Row => {
      const { cells, error } = ours[levels];
      const paper = [published.fixed, ...published.adaptive][levels];
      const coarser = comparisons[index - 1];
      const rate =
        coarser && Math.log(coarser.ours[levels].error / error) / Math.log(published.size / coarser.published.size);
      const errors = [scientific(error), scientific(paper.error!)];
      return [levels, published.size, cells, paper.cells, ...errors, decimal(rate), decimal(paper.rate)];
    }),
  );
  return markdownTable(['levels', 'N', 'cells', 'paper', 'L1 error', 'paper', 'rate', 'paper'], rows);
}

function timeTable(comparisons: Comparison[], isErrorShown: boolean): string {
  const rows = ADAPTIVE_LEVELS.flatMap((levels): Row[] => {
    const ratios = comparisons.map(({ published, ours: { 0: fixed, [levels]: run } }) => {
      const { ratio, solveRatio } = published.adaptive[levels - 1];
      return [fixed.seconds / run.seconds, ratio, fixed.seconds / run.statistics.seconds.solve, solveRatio];
    });
    const sizes = comparisons.map(({ published, ours: { 0: fixed, [levels]: run } }, index): Row => {
      const cells = [run.cells, published.adaptive[levels - 1].cells];
      const last = isErrorShown ? [decimal(run.error / fixed.error)] : [];
      // The paper gives no ratio without remeshing where it gives no error.
      return [levels, published.size, ...cells, ...ratios[index].slice(0, 4 - last.length).map(decimal), ...last];
    });
    const means = ratios[0].map((_, column) => decimal(mean(ratios, (row) => row[column])));
    return [...sizes, [levels, 'mean', '', '', ...means]];
  });
  const header = ['levels', 'N', 'cells', 'paper', 'CPU ratio', 'paper', 'without remeshing'];
  return markdownTable([...header, isErrorShown ? 'error over uniform' : 'paper'], rows);
}

export async function paperTables(experiment: Experiment, flags: Flags): Promise<string> {
  const comparisons = await compare(experiment, flags);
  if (experiment.rows[0].fixed.error === undefined) return timeTable(comparisons, true);
  return `${errorTable(comparisons)}\n\n${timeTable(comparisons, false)}`;
}
