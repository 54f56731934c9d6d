import { bisectLeft, bisectRight, group, mean, sum } from 'd3-array';
import type { SweepRecord } from '../sweep-record.ts';
import { percentileOf } from './pile.ts';
import { type Influence, type Outcome, PERCENTILES } from './types.ts';

/** With fewer runs, chance alone gives strong correlations. */
export const FEWEST_FOR_INFLUENCE = 8;

export type Values = SweepRecord['members'][number]['values'];

/** Ranks less their mean. Equal values share a rank. */
function centredRanks(values: number[]): number[] {
  const sorted = values.toSorted((a, b) => a - b);
  return values.map((value) => (bisectLeft(sorted, value) + bisectRight(sorted, value) - values.length) / 2);
}

function influenceOf(key: string, inputs: (number | string)[], ranks: number[]): Influence {
  const spread = sum(ranks, (rank) => rank ** 2);
  if (inputs.every((input) => Number.isFinite(Number(input)))) {
    const own = centredRanks(inputs.map(Number));
    const correlation = sum(own, (rank, i) => rank * ranks[i]) / Math.sqrt(spread * sum(own, (rank) => rank ** 2)) || 0;
    return { key, share: correlation ** 2, correlation };
  }
  const groups = [...group(ranks, (_, i) => inputs[i]).values()];
  return { key, share: sum(groups, (members) => members.length * mean(members)! ** 2) / spread };
}

export function outcomeOf(name: string, unit: string, runs: { values: Values; figure: number }[]): Outcome {
  const figures = runs.map(({ figure }) => figure);
  const sorted = figures.toSorted((a, b) => a - b);
  const ranks = centredRanks(figures);
  const isTelling = runs.length >= FEWEST_FOR_INFLUENCE && sorted[0] < sorted.at(-1)!;
  const influences = (isTelling ? Object.keys(runs[0].values) : []).map((key) =>
    influenceOf(
      key,
      runs.map(({ values }) => values[key]),
      ranks,
    ),
  );
  return {
    name,
    unit,
    percentiles: PERCENTILES.map((percent) => percentileOf(sorted, percent)),
    influences: influences.sort((a, b) => b.share - a.share),
  };
}
