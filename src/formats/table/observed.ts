import type { ObservedPeak } from '../../model/observations.ts';
import { parseUnit, type Dimension } from '../units.ts';
import { columnInSi, dataColumns, holdsNumbers } from './columns.ts';
import { findNameColumn, namedPositions } from './positions.ts';
import { findColumn, readTable, refuseColumns, type Column, type Table } from './table.ts';
import { findTimeColumn, readTimeAxis, type TimeOptions } from './times.ts';

export type ObservedQuantity = 'level' | 'depth' | 'speed' | 'discharge';

/** In SI and in order of time. Times may repeat, as in points digitised from a plot. */
export interface ObservedSeries {
  gauge: string;
  /** Absent when the heading does not tell a level from a depth. */
  quantity?: ObservedQuantity;
  times: Float64Array;
  values: Float64Array;
}

export interface Observations {
  series: ObservedSeries[];
  peaks: ObservedPeak[];
}

const quantities: Record<ObservedQuantity, { dimension: Dimension; words: string }> = {
  level: { dimension: 'length', words: 'water[ _]?level|level|stage|wse' },
  depth: { dimension: 'length', words: 'water[ _]?depth|depth' },
  speed: { dimension: 'speed', words: 'speed|velocity' },
  discharge: { dimension: 'discharge', words: 'discharge|flow|q' },
};

/** `G1 depth (cm)` is the depth at G1. */
function describeColumn({ label, unit }: Column): { gauge: string; quantity?: ObservedQuantity } {
  for (const quantity of Object.keys(quantities) as ObservedQuantity[]) {
    const { words } = quantities[quantity];
    const gauge = label.replace(new RegExp(`^(${words})([ _:.-]+|$)|[ _:.-]+(${words})$`, 'i'), '');
    if (gauge !== label) return { gauge, quantity };
  }
  const dimension = parseUnit(unit ?? '')?.dimension;
  return dimension === 'speed' || dimension === 'discharge' ? { gauge: label, quantity: dimension } : { gauge: label };
}

function readObservedSeries(table: Table, options: TimeOptions): ObservedSeries[] {
  const axis = readTimeAxis(table, options);
  const taken = [...axis.columns, ...(namedPositions(table)?.columns ?? [])];
  const names = findNameColumn(table, taken);
  let columns = dataColumns(table).filter((each) => !taken.includes(each) && each !== names && holdsNumbers(each));
  const described = columns.filter((column) => describeColumn(column).quantity);
  if (names && described.length > 0) columns = described;
  const order = [...axis.times.keys()].sort((a, b) => axis.times[a] - axis.times[b]);
  return columns.flatMap((column) => {
    const { gauge, quantity } = describeColumn(column);
    const values = columnInSi(table, column, quantities[quantity ?? 'level'].dimension, { gaps: true });
    const rowsByGauge = new Map<string, number[]>();
    for (const row of order) {
      if (Number.isNaN(values[row])) continue;
      const name = names?.cells[row] ?? (gauge || column.label);
      if (!rowsByGauge.get(name)?.push(row)) rowsByGauge.set(name, [row]);
    }
    return [...rowsByGauge].map(([name, rows]) => ({
      gauge: name,
      ...(quantity && { quantity }),
      times: Float64Array.from(rows, (row) => axis.times[row]),
      values: Float64Array.from(rows, (row) => values[row]),
    }));
  });
}

function readPeaks(table: Table): ObservedPeak[] {
  const positions = namedPositions(table);
  const names = findNameColumn(table, positions?.columns ?? []);
  if (!names) return [];
  const peaks = names.cells.map((gauge): ObservedPeak => ({ gauge }));
  if (positions && !positions.inDegrees) peaks.forEach((peak, row) => (peak.position = positions.points[row]));
  for (const [key, words, dimension] of [
    ['level', '(water_?)?level|stage|wse', 'length'],
    ['depth', '(water_?)?depth', 'length'],
    ['arrival', 'arrival(_time)?', 'time'],
  ] as const) {
    const highest = `((max|maximum|peak)_)?(${words})`;
    const column = findColumn(table, `(observed|measured)_${highest}`, highest);
    if (!column) continue;
    columnInSi(table, column, dimension, { gaps: true }).forEach((value, row) => {
      if (!Number.isNaN(value)) peaks[row][key] = value;
    });
  }
  return peaks.filter((peak) => (peak.level ?? peak.depth ?? peak.arrival) !== undefined);
}

/** A table with times gives series, by column or by a column of gauge names. One without gives flood marks. */
export function readObserved(source: string | Table, options: TimeOptions = {}): Observations {
  const table = readTable(source, options);
  const time = findTimeColumn(table);
  const hasTimes = time !== undefined && !/arrival|peak/.test(time.key);
  const series = hasTimes && table.hasHeader ? readObservedSeries(table, options) : [];
  const peaks = hasTimes ? [] : readPeaks(table);
  if (series.length + peaks.length === 0) {
    refuseColumns(
      table,
      'observations need the columns "time" and one for each gauge; or "gauge", "time" and "level" or "depth"; ' +
        'or "id" and "max_level", "max_depth" or "arrival".',
    );
  }
  return { series, peaks };
}
