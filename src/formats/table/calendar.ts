// Dates in the forms that tables give them, as seconds since 1970.
import { quoted, refuse } from '../refusal.ts';
import { columnNumbers } from './columns.ts';
import { parseClock, parseDate, type DateOrder } from './dates.ts';
import { findColumn, refuseCell, type Column, type Table } from './table.ts';

export const DAY = 86_400;
/** The number that spreadsheets give 1 January 1970. */
const SERIAL_1970 = 25_569;

export interface Dated {
  columns: Column[];
  dates: Float64Array;
}

export function isClock(cell: string): boolean {
  return !Number.isNaN(parseClock(cell));
}

function datesOf(table: Table, column: Column, texts: string[], order: DateOrder | undefined): Float64Array {
  const orders: DateOrder[] = order ? [order] : ['dmy', 'mdy'];
  const readings = orders.map((each) => Float64Array.from(texts, (text) => parseDate(text, each)));
  const [dates, other] = readings.filter((reading) => !reading.some(Number.isNaN));
  if (!dates) {
    const row = Math.max(...readings.map((reading) => reading.findIndex(Number.isNaN)));
    refuseCell(table, column, row, `${quoted(texts[row])} is not a date like the others. Write 2024-02-01 13:30.`);
  }
  const row = other?.findIndex((date, index) => date !== dates[index]) ?? -1;
  if (row >= 0) {
    const remedy = 'Write the dates as 2024-02-01 13:30, or set dateOrder to dmy or mdy.';
    refuseCell(table, column, row, `${quoted(texts[row])} may have the day or the month first. ${remedy}`);
  }
  return dates;
}

/** Times of day such as 0930, which only a leading zero or their heading tells from numbers. */
function isMilitary({ key, unit, cells }: Column): boolean {
  const isMarked = /hhmm/i.test(unit ?? key) || (key === 'time' && cells.some((cell) => /^0\d{3}$/.test(cell)));
  return isMarked && cells.every((cell) => /^\d{1,4}$/.test(cell));
}

/** From a column of dates, and one of times of day if they have none. */
export function writtenDates(table: Table, column: Column, order: DateOrder | undefined): Dated {
  const clock = table.columns.find((each) => isClock(each.cells[0]) || isMilitary(each));
  const joins = clock !== undefined && !column.cells.some((cell) => cell.includes(':'));
  const texts = joins ? column.cells.map((cell, row) => `${cell} ${clock.cells[row].padStart(4, '0')}`) : column.cells;
  return { columns: joins ? [column, clock] : [column], dates: datesOf(table, column, texts, order) };
}

/** From columns headed year, month, day and so on, if the table has them. */
export function splitDates(table: Table): Dated | undefined {
  const keys = ['year|yyyy|yr', 'month|mon?', 'day|dd|dy', 'hour|hr|hh', 'minute|min|mn', 'second|sec|ss'];
  if (!table.columns.some(({ key }) => /^(year|yyyy|yr)$/.test(key))) return undefined;
  const parts = keys.map((key) => findColumn(table, key));
  const [year, month, day] = parts;
  if (!year || !month || !day) return undefined;
  const days = { ...day, cells: day.cells.map((cell, row) => `${year.cells[row]}-${month.cells[row]}-${cell}`) };
  const { columns, dates } = writtenDates(table, days, 'dmy');
  [3600, 60, 1].forEach((seconds, index) => {
    const part = parts[3 + index];
    if (part && !columns.includes(part))
      columnNumbers(table, part).forEach((value, row) => (dates[row] += seconds * value));
  });
  return { columns: [...parts.filter((part) => part !== undefined), ...columns.slice(1)], dates };
}

/** Whether all could be a spreadsheet's numbers for days from 1927 to 2118. */
export function fitsSerialDates(numbers: Float64Array): boolean {
  return numbers.every((number) => number >= 10_000 && number <= 80_000);
}

export function serialDates(numbers: Float64Array): Float64Array {
  return numbers.map((days) => Math.round(100 * DAY * (days - SERIAL_1970)) / 100);
}

export function clearDate(table: Table, text: string, order: DateOrder | undefined): number {
  const date = parseDate(text, order ?? 'dmy');
  if (date === parseDate(text, order ?? 'mdy')) return date;
  return refuse(table.file, `its dates cannot be counted from ${quoted(text)}. Write it as 2024-02-01 13:30.`);
}
