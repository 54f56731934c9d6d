import type { Series } from '../../model/model.ts';
import { quoted, refuse } from '../refusal.ts';
import { parseUnit, type Dimension } from '../units.ts';
import { columnInSi, dataColumns, holdsNumbers } from './columns.ts';
import { notedUnit } from './notes.ts';
import {
  headingKey,
  readTable,
  refuseCell,
  refuseColumns,
  type Column,
  type Table,
  type TableOptions,
} from './table.ts';
import { readTimeAxis, type TimeOptions } from './times.ts';

export type SeriesQuantity = 'discharge' | 'level' | 'rain';

export interface SeriesOptions extends TimeOptions {
  quantity: SeriesQuantity;
  /** The heading of the values, where the table has several columns. */
  column?: string;
  /** The unit of values whose heading names none. The default is m3/s, m or mm/h. */
  unit?: string;
}

export interface DatedSeries extends Series {
  /** The date of time zero, if the file has dates. */
  start?: string;
}

const quantities: Record<SeriesQuantity, { dimension: Dimension; unit: string; keys: RegExp }> = {
  discharge: {
    dimension: 'discharge',
    unit: 'm3/s',
    keys: /(^|_)(q|discharge|(in|out)?flow|abfluss|debit|caudal)(_|$)/,
  },
  level: {
    dimension: 'length',
    unit: 'm',
    keys: /(^|_)(h|z|w|wl|wse|eta|(water)?level|stage|elevation|wasserstand|niveau|cote)(_|$)/,
  },
  rain: { dimension: 'speed', unit: 'mm/h', keys: /(^|_)(i|p|rain(fall)?|precip(itation)?|intensity)(_|$)/ },
};

/** The only column that its unit, or else its name, shows to hold the quantity. */
function columnFor(columns: Column[], quantity: SeriesQuantity): Column | undefined {
  const { dimension, keys } = quantities[quantity];
  const byUnit = columns.filter(({ unit }) => parseUnit(unit ?? '')?.dimension === dimension);
  const byName = (byUnit.length > 0 ? byUnit : columns).filter(({ key }) => keys.test(key));
  return [byUnit, byName].find((found) => found.length === 1)?.[0];
}

function valueColumn(table: Table, others: Column[], { column, quantity }: SeriesOptions): Column {
  if (column !== undefined) {
    const wanted = headingKey(column);
    const named =
      others.find(({ heading }) => headingKey(heading) === wanted) ?? others.find(({ key }) => key === wanted);
    return named ?? refuseColumns(table, `it has no column ${quoted(column)}.`);
  }
  const numeric = others.length > 1 ? others.filter(holdsNumbers) : others;
  if (numeric.length === 0) refuseColumns(table, `a series needs a column of times and one for the ${quantity}.`);
  const found = numeric.length === 1 ? numeric[0] : columnFor(numeric, quantity);
  return found ?? refuseColumns(table, `several columns could be the ${quantity}. Keep one, or name it with "column".`);
}

/** Sorts a table that runs backwards, drops rows that repeat the one before, and refuses any other disorder. */
function increasing(table: Table, column: Column, keys: Float64Array, values: Float64Array, what: string): Series {
  const rows = [...keys.keys()].filter((row) => keys[row] !== keys[row - 1] || values[row] !== values[row - 1]);
  if (rows.every((row, index) => index === 0 || keys[row] < keys[rows[index - 1]])) rows.reverse();
  for (let index = 1; index < rows.length; index++) {
    const [before, row] = [rows[index - 1], rows[index]];
    if (keys[row] > keys[before]) continue;
    const remedy = keys[row] === keys[before] ? 'For a jump, set the two a little apart.' : 'Sort the rows.';
    const problem = `the ${what} ${quoted(column.cells[row])} is not after that on line ${table.lines[before]}.`;
    refuseCell(table, column, row, `${problem} ${remedy}`);
  }
  return { times: Float64Array.from(rows, (row) => keys[row]), values: Float64Array.from(rows, (row) => values[row]) };
}

/** A title may name a unit for another reason, so it is neither taken nor passed over. */
function checkNotedUnit(table: Table, column: Column, dimension: Dimension, usual: string): void {
  const noted = column.unit === undefined && notedUnit(table, dimension);
  if (!noted || noted.factor === parseUnit(usual)!.factor) return;
  const heading = `${column.label || 'value'} (${noted.unit})`;
  refuse(
    table.file,
    `${noted.where}, but the values have none. Head them ${quoted(heading)} or with ${usual}, or set "unit".`,
  );
}

/** Seconds, and values in m3/s, m or (for rain) m/s. */
export function readSeries(source: string | Table, options: SeriesOptions): DatedSeries {
  const table = readTable(source, options);
  const { file } = table;
  const axis = readTimeAxis(table, options);
  const others = dataColumns(table).filter((column) => !axis.columns.includes(column));
  const column = valueColumn(table, others, options);
  const { dimension, unit } = quantities[options.quantity];
  const [given, written] = [options.unit, column.unit].map((name) => parseUnit(name ?? ''));
  if (given && written && given.factor !== written.factor) {
    refuse(file, `the heading ${quoted(column.heading)} contradicts the unit ${options.unit}. Remove one of them.`);
  }
  const marker = column.cells.findIndex((cell) => /^-9999+([.,]0*)?$/.test(cell));
  if (marker >= 0) refuseCell(table, column, marker, `${column.cells[marker]} marks a missing value. Delete the row.`);
  const headingUnit = column.key.length > 1 && parseUnit(column.label)?.dimension === dimension ? column.label : unit;
  if (!options.unit && headingUnit === unit) checkNotedUnit(table, column, dimension, unit);
  const values = columnInSi(table, column, dimension, { fallback: options.unit ?? headingUnit });
  const series = increasing(table, axis.columns.at(-1)!, axis.times, values, 'time');
  return axis.start === undefined ? series : { ...series, start: axis.start };
}

/** A series whose `times` are levels and whose `values` are discharges. Unless headings tell, the level is first. */
export function readRating(source: string | Table, options: TableOptions = {}): Series {
  const table = readTable(source, options);
  const { file } = table;
  const columns = dataColumns(table).filter((column, _, all) => all.length === 2 || holdsNumbers(column));
  let discharge = columnFor(columns, 'discharge');
  let level = columnFor(columns, 'level');
  if (columns.length === 2) {
    level ??= columns.find((column) => column !== discharge);
    discharge ??= columns.find((column) => column !== level);
  }
  if (!level || !discharge || level === discharge) {
    refuseColumns(table, 'a rating curve needs a column "level" and a column "discharge".');
  }
  checkNotedUnit(table, level, 'length', 'm');
  checkNotedUnit(table, discharge, 'discharge', 'm3/s');
  const levels = columnInSi(table, level, 'length');
  const rating = increasing(table, level, levels, columnInSi(table, discharge, 'discharge'), 'level');
  if (rating.times.length < 2) refuse(file, 'a rating curve needs at least two rows.');
  const fall = rating.values.findIndex((value, row) => value < rating.values[row - 1]);
  if (fall >= 0) {
    const problem = 'the discharge falls while the level rises. A rating curve must not; correct the row.';
    refuseCell(table, discharge, levels.indexOf(rating.times[fall]), problem);
  }
  return rating;
}
