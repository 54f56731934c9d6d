import { quoted, refuse } from '../refusal.ts';
import { parseUnit } from '../units.ts';
import {
  clearDate,
  type Dated,
  DAY,
  fitsSerialDates,
  isClock,
  serialDates,
  splitDates,
  writtenDates,
} from './calendar.ts';
import { columnInSi, columnNumbers, dataColumns } from './columns.ts';
import { hasZone, isDate, parseClock, type DateOrder } from './dates.ts';
import { notedUnit } from './notes.ts';
import { isNumber } from './numbers.ts';
import { findColumn, refuseCell, type Column, type Table, type TableOptions } from './table.ts';

export interface TimeOptions extends TableOptions {
  /** The date of time zero, for tables with dates. Without it, their earliest row. */
  start?: string;
  /** Settles dates such as 01/02/2024 where the file does not. */
  dateOrder?: DateOrder;
  /** The unit of times whose heading names none, or `serial` for a spreadsheet's numbers of days. */
  timeUnit?: string;
}

export interface TimeAxis {
  /** Every column that tells the time. The last is the one for messages. */
  columns: Column[];
  times: Float64Array;
  /** The date of time zero, if the table has dates. */
  start?: string;
}

const timeKeys = ['t|time|zeit|temps|tiempo|tempo', '(.+_)?time(_.+)?|elapsed(_.+)?|timestamp|date_?time|date|datum'];
const unitKeys = 's|sec|seconds?|min|minutes?|hrs?|hours?|days?';
const SINCE = /^(?:.*\b)?(\w+) since (.+)$/i;

/** The column that its heading or its dates show to be the time. */
export function findTimeColumn(table: Table): Column | undefined {
  const named = findColumn(table, timeKeys[0]);
  if (named && !isClock(named.cells[0])) return named;
  const dated = table.columns.find(({ cells }) => isDate(cells[0]));
  return (
    dated ?? named ?? findColumn(table, timeKeys[1], unitKeys) ?? table.columns.find(({ label }) => SINCE.test(label))
  );
}

function datedAxis(table: Table, { columns, dates }: Dated, options: TimeOptions, ownZero?: number): TimeAxis {
  const { start, dateOrder } = options;
  const zero =
    start === undefined ? (ownZero ?? dates.reduce((a, b) => Math.min(a, b))) : clearDate(table, start, dateOrder);
  const [first] = columns[0].cells;
  if (start !== undefined && !hasZone(start) && hasZone(first) && !/(z|utc|gmt|\+00:?00)$/i.test(first)) {
    options.warn?.(
      `${table.file}: its dates have a zone, as in ${quoted(first)}, but time.start has none and counts as UTC.`,
    );
  }
  return {
    columns,
    // Seconds since 1970 carry rounding errors of a tenth of a microsecond.
    times: dates.map((date) => Math.round(1e6 * (date - zero)) / 1e6),
    start: new Date(1000 * zero).toISOString(),
  };
}

/** The unit that the heading, the case or the lines above the table give to a column of numbers. */
function statedUnit(table: Table, column: Column, { timeUnit, warn }: TimeOptions): string | undefined {
  const own = column.unit ?? new RegExp(`^(${unitKeys})$`).exec(column.key)?.[1];
  if (own && timeUnit && parseUnit(own)?.factor !== parseUnit(timeUnit === 'serial' ? 'd' : timeUnit)?.factor) {
    refuse(
      table.file,
      `the heading ${quoted(column.heading)} contradicts the timeUnit ${timeUnit}. Remove one of them.`,
    );
  }
  if (own ?? timeUnit) return timeUnit ?? own;
  const noted =
    notedUnit(table, 'time') ??
    (/\.tim$/i.test(table.file) ? { unit: 'min', factor: 60, where: "Delft3D's .tim files count minutes" } : undefined);
  if (noted && noted.factor !== 1)
    warn?.(`${table.file}: ${noted.where}, so its times were read in that. Set timeUnit to be sure.`);
  return noted?.unit;
}

function inSeconds(table: Table, column: Column, unit: string | undefined): Float64Array {
  return columnInSi(table, { ...column, unit }, 'time');
}

/** Numbers such as 45325.25 may be a spreadsheet's dates. That is certain only by their heading or by the case. */
function areSerial(table: Table, column: Column, unit: string | undefined, options: TimeOptions): boolean {
  if (unit === 'serial') return true;
  if (options.timeUnit || (unit && parseUnit(unit)?.factor !== DAY)) return false;
  const numbers = columnNumbers(table, column);
  if (!fitsSerialDates(numbers)) return false;
  const { start, dateOrder } = options;
  const [first, last] = [Math.min, Math.max].map((pick) => serialDates(numbers).reduce((a, b) => pick(a, b)));
  const zero = start === undefined ? NaN : clearDate(table, start, dateOrder);
  const isDense = (last - first) / DAY < 1.5 * numbers.length;
  if (unit || /dat(e|um)/.test(column.key) || (isDense && zero > first - 366 * DAY && zero < last + 366 * DAY)) {
    const date = new Date(1000 * first).toISOString().slice(0, 16).replace('T', ' ');
    options.warn?.(
      `${table.file}: its times were read as a spreadsheet's dates, from ${date}. Set timeUnit to serial to say so.`,
    );
    return true;
  }
  if (!isDense || numbers.length === 1) return false;
  const problem = `${quoted(column.cells[0])} may be seconds or a spreadsheet's number for a date.`;
  return refuseCell(table, column, 0, `${problem} Write {file, timeUnit: serial} or {file, timeUnit: s}.`);
}

function numberedAxis(table: Table, column: Column, options: TimeOptions): TimeAxis {
  const [, step, origin] = SINCE.exec(column.unit ?? column.label) ?? [];
  if (origin && isDate(origin)) {
    const zero = clearDate(table, origin, options.dateOrder);
    const dates = inSeconds(table, column, step).map((seconds) => zero + seconds);
    return datedAxis(table, { columns: [column], dates }, options, zero);
  }
  const unit = step ?? statedUnit(table, column, options);
  if (isNumber(column.cells[0]) && areSerial(table, column, unit, options)) {
    const dates = serialDates(columnNumbers(table, column));
    const clock = table.columns.find(({ cells }) => cells.every(isClock));
    if (clock && dates.every((date) => date % DAY === 0))
      clock.cells.forEach((cell, row) => (dates[row] += parseClock(cell)));
    return datedAxis(table, { columns: clock ? [column, clock] : [column], dates }, options);
  }
  if (/dat(e|um)|stamp/.test(column.key) && !column.unit && !options.timeUnit) {
    const remedy = 'Format the dates as 2024-02-01 13:30, or head the column with a unit, as in "time (h)".';
    refuseCell(table, column, 0, `${quoted(column.cells[0])} is not a date. ${remedy}`);
  }
  return { columns: [column], times: inSeconds(table, column, unit) };
}

/** Beside dates, a column of numbers may count from the first row, or from each midnight. The two must agree. */
function datedAndNumberedAxis(table: Table, dated: Dated, column: Column, options: TimeOptions): TimeAxis {
  const { dates } = dated;
  const columns = [...dated.columns, column];
  const unit = statedUnit(table, column, options);
  const seconds = inSeconds(table, column, unit);
  const areDays = dates.every((date) => date % DAY === 0);
  const slack = areDays ? DAY : 60 + (parseUnit(unit ?? 's')?.factor ?? 1) / 100;
  const stray = dates.findIndex((date, row) => Math.abs(date - dates[0] - seconds[row] + seconds[0]) >= slack);
  const restarts = seconds.some((value, row) => dates[row] > dates[row - 1] && value <= seconds[row - 1]);
  const areTimesOfDay = areDays && unit !== undefined && seconds.every((value) => value >= 0 && value <= DAY);
  if (areTimesOfDay && (restarts || options.start !== undefined)) {
    return datedAxis(table, { columns, dates: dates.map((date, row) => date + seconds[row]) }, options);
  }
  const datesSuffice = dates.every((date, row) => date !== dates[row - 1]);
  // A heading such as `min` or `travel time` may mean something else.
  const isTime = new RegExp(`^(${timeKeys[0]}|elapsed.*)$`).test(column.key);
  if (datesSuffice && stray >= 0 && !isTime) return datedAxis(table, dated, options);
  if (datesSuffice && (stray < 0 ? options.start !== undefined : unit === undefined)) {
    return datedAxis(table, { columns: columns.toReversed(), dates }, options);
  }
  if (stray >= 0 || restarts) {
    const problem = `this time, in ${unit ?? 'seconds'}, does not fit the date beside it.`;
    refuseCell(
      table,
      column,
      Math.max(stray, 0),
      `${problem} Give its unit, as in "time (h)", or remove one of the columns.`,
    );
  }
  if (unit === undefined)
    options.warn?.(
      `${table.file}: ${quoted(column.heading)} was read as seconds into the run, and the dates were not used.`,
    );
  return { columns, times: seconds };
}

function clockAxis(table: Table, column: Column, options: TimeOptions): TimeAxis {
  const scale = /^m+:s+$/i.test(column.unit ?? '') ? 60 : 1;
  const times = Float64Array.from(column.cells, (cell) => parseClock(cell) / scale);
  const row = times.findIndex(Number.isNaN);
  if (row >= 0) refuseCell(table, column, row, `${quoted(column.cells[row])} is not a time such as 13:30:00.`);
  if (times[0] > 0) options.warn?.(`${table.file}: ${quoted(column.cells[0])} was read as ${times[0]} s into the run.`);
  return { columns: [column], times };
}

/** Times in seconds, from numbers with a unit, from `h:mm:ss` or from dates. The first column is the default. */
export function readTimeAxis(table: Table, options: TimeOptions): TimeAxis {
  const split = splitDates(table);
  if (split) return datedAxis(table, split, options);
  const withDates = table.columns.find(({ cells }) => isDate(cells[0]));
  if (withDates?.cells.every(Boolean) || (withDates && withDates === findTimeColumn(table))) {
    const dated = writtenDates(table, withDates, options.dateOrder);
    const numeric = table.columns.filter((column) => !dated.columns.includes(column) && isNumber(column.cells[0]));
    const numbered = numeric.length > 1 && findColumn({ ...table, columns: numeric }, ...timeKeys, unitKeys);
    return numbered ? datedAndNumberedAxis(table, dated, numbered, options) : datedAxis(table, dated, options);
  }
  const serial = table.columns.find(({ key, cells }) => /^dat(e|um)$/.test(key) && isNumber(cells[0]));
  const column = findTimeColumn(table) ?? dataColumns(table)[0];
  return isClock(column.cells[0]) && !serial
    ? clockAxis(table, column, options)
    : numberedAxis(table, isClock(column.cells[0]) ? serial! : column, options);
}
