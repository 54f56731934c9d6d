import { bisectLeft, greatest, max, range } from 'd3-array';
import type { Results } from '../index.ts';
import type { Pile } from './pile.ts';
import { type Band, PERCENTILES } from './types.ts';

/** Of each kind. */
const MOST_BANDS = 48;
const TIMES_IN_BAND = 401;

export interface Series extends Omit<Band, 'percentiles'> {
  values: number[];
  /** Absent for a series that is no outcome of its own. */
  peak?: { name: string; unit: string; figure: number };
}

/** Flow counts as positive in the direction of its peak. */
function flowOf(
  kind: Band['kind'],
  { name, times, discharge }: { name: string; times: number[]; discharge: number[] },
): Series {
  const peak = greatest(discharge, (flow) => Math.abs(flow)) ?? 0;
  const values = peak < 0 ? discharge.map((flow) => -flow) : discharge;
  const outcome = { name: `Peak flow at ${kind} ${name}`, unit: 'm³/s', figure: Math.abs(peak) };
  return { name, kind, quantity: 'discharge', times, values, peak: outcome };
}

export async function seriesOf(results: Results): Promise<Series[]> {
  const structures = (await results.structures()).slice(0, MOST_BANDS);
  const sections = (await results.sections()).slice(0, MOST_BANDS);
  const gauges = (await results.gauges()).slice(0, MOST_BANDS);
  return [
    ...structures.flatMap((structure): Series[] => {
      const { name, kind, times, upstream } = structure;
      const level: Series = { name, kind: 'structure', quantity: 'level', times, values: upstream };
      return kind === 'pool' ? [flowOf('structure', structure), level] : [flowOf('structure', structure)];
    }),
    ...sections.map((section) => flowOf('section', section)),
    ...gauges.map(({ name, times, level, depth }): Series => {
      const peak = { name: `Greatest depth at gauge ${name}`, unit: 'm', figure: max(depth) ?? 0 };
      return { name, kind: 'gauge', quantity: 'level', times, values: level, peak };
    }),
  ].filter(({ times }) => times.length > 0);
}

const keyOf = ({ kind, quantity, name }: Omit<Band, 'percentiles' | 'times'>): string => `${kind} ${quantity} ${name}`;

/** Gathers the series that the first run has, at even times. */
export class BandGatherer {
  readonly #pile: Pile;
  readonly #times: number[];
  #bands?: Omit<Band, 'percentiles' | 'times'>[];

  constructor(pile: Pile, end: number) {
    this.#pile = pile;
    this.#times = range(TIMES_IN_BAND).map((i) => Number(((end * i) / (TIMES_IN_BAND - 1)).toPrecision(12)));
  }

  add(series: Series[]): void {
    this.#bands ??= series.map(({ name, kind, quantity }) => ({ name, kind, quantity }));
    this.#bands.forEach((band, index) => {
      const { times = [], values = [] } = series.find((each) => keyOf(each) === keyOf(band)) ?? {};
      this.#times.forEach((time, step) => {
        const after = bisectLeft(times, time);
        if (after === times.length) return;
        const weight = after > 0 ? (times[after] - time) / (times[after] - times[after - 1]) : 0;
        // A pile's arrivals leave out the runs that have none, as a band must.
        this.#pile.add(
          index * TIMES_IN_BAND + step,
          1,
          values[after] + weight * (values[Math.max(0, after - 1)] - values[after]),
        );
      });
    });
    this.#pile.endRun();
  }

  bands(): Band[] {
    return (this.#bands ?? []).map((band, index) => {
      const columns = this.#pile.summarise(index * TIMES_IN_BAND, TIMES_IN_BAND).slice(-PERCENTILES.length);
      const known = range(TIMES_IN_BAND).filter((step) => !Number.isNaN(columns[0][step]));
      const percentiles = columns.map((column) => known.map((step) => Number(column[step].toPrecision(7))));
      return { ...band, times: known.map((step) => this.#times[step]), percentiles };
    });
  }
}
