import type { ReadOptions } from '../file.ts';
import { limits } from '../limits.ts';
import { quoted, refuse } from '../refusal.ts';
import { readText } from '../text/decode.ts';
import { parseUnit } from '../units.ts';
import { fromForcing, fromRdb } from './dialects.ts';
import { halfWidth, type DecimalMark } from './numbers.ts';
import { isValue, splitTable, type Row } from './split.ts';

export interface TableOptions extends ReadOptions {
  /** Settles numbers such as 1,500 where the file does not. */
  decimal?: DecimalMark;
  /** Of a workbook that has several. */
  sheet?: string;
}

export interface Column {
  /** As in the file; empty if there is no header. */
  heading: string;
  /** The heading without its unit. */
  label: string;
  /** The label in lower case, with `_` between words and no accents. */
  key: string;
  unit?: string;
  cells: string[];
}

export interface Table {
  file: string;
  options: TableOptions;
  separator: string;
  hasHeader: boolean;
  columns: Column[];
  /** The line of the file that each row is on. */
  lines: number[];
  /** The titles and comments above the data. */
  notes: Row[];
}

export function headingKey(text: string): string {
  const words = text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  return words.match(/[\p{L}\p{N}]+/gu)?.join('_') ?? '';
}

function valueCount(row: Row): number {
  return row.cells.filter(isValue).length;
}

function filledCount(row: Row): number {
  return row.cells.filter(Boolean).length;
}

function isUnitRow(row: Row): boolean {
  const units = row.cells.filter((cell) => cell !== '' && cell !== '-');
  const isUnit = (cell: string): boolean =>
    /^[([].*[)\]]$/.test(cell) || parseUnit(cell.replace(/ since .*/i, '')) !== undefined;
  return (units.length === 0 || units.some(isUnit)) && units.every((cell) => isUnit(cell) || /yy|hh|utc/i.test(cell));
}

/** `Q (l/s)` and `time [s]` fall apart in a table that blanks separate. */
function rejoinUnits(cells: string[]): string[] {
  return cells
    .join('\n')
    .replace(/(?<![)\]])\n(?=[([])/g, ' ')
    .split('\n');
}

/**
 * The header is the last row of words that is followed by data, among the first rows. Rows above it are titles,
 * which may hold numbers (`Station, 4711`), unless they have the very shape of the data.
 */
function findHeader(rows: Row[], separator: string): { header?: Row; units?: Row; first: number } {
  const data = rows.filter((row) => !row.comment && valueCount(row) > 0);
  const typical = data[Math.floor(0.75 * data.length)];
  const pattern = typical.cells.map(isValue);
  const lead = pattern.indexOf(true);
  const isData = (row: Row): boolean =>
    !row.comment && valueCount(row) > 0 && (isValue(row.cells[lead] ?? '') || /^[-+]?\d/.test(row.cells[lead] ?? ''));
  const hasDataShape = (row: Row): boolean =>
    isData(row) && (lead === 0 ? filledCount(row) > 1 : 2 * valueCount(row) > valueCount(typical));
  const shaped = rows.findIndex(hasDataShape);
  const limit = shaped < 0 ? rows.indexOf(typical) : shaped;
  const mayBeHeader = (row: Row): boolean => {
    if (isData(row) || filledCount(row) < Math.min(2, filledCount(typical))) return false;
    const cells = separator === ' ' ? rejoinUnits(row.cells) : row.cells;
    return !row.comment || cells.length === typical.cells.length;
  };
  const candidates = rows.slice(0, limit).filter(mayBeHeader);
  const preferences = [
    (row: Row): boolean => !row.comment && valueCount(row) === 0,
    // Gauges may have numbers for names.
    (row: Row): boolean =>
      !row.comment && /^t\b|time|date/i.test(row.cells[0]) && row.cells.length === typical.cells.length,
    (row: Row): boolean => valueCount(row) === 0,
  ];
  const [last, before] = candidates
    .filter(preferences.find((each) => candidates.some(each)) ?? (() => false))
    .reverse();
  if (!last) return { first: rows.findIndex((row) => isData(row) || (data.includes(row) && filledCount(row) > 1)) };
  const first = rows.indexOf(last) + 1;
  if (before && isUnitRow(last)) return { header: before, units: last, first };
  const hasUnitsBelow = first < limit && isUnitRow(rows[first]);
  return hasUnitsBelow ? { header: last, units: rows[first], first: first + 1 } : { header: last, first };
}

/** Splits a heading such as `Q (l/s)`, `x_m` or `time in h`. A unit in brackets is returned even if it is unknown. */
function splitHeading(heading: string): { label: string; unit?: string } {
  if (heading.length > 200) return { label: heading };
  const bracketed = /^(.*?)[\s_]*[([]([^()[\]]*)[)\]]$/.exec(heading);
  if (bracketed) return { label: bracketed[1], unit: bracketed[2].trim().replace(/^in\s+/i, '') || undefined };
  for (const gap of heading.matchAll(/[\s_]in[\s_]+|[\s_,/]+/gi)) {
    const unit = heading.slice(gap.index + gap[0].length);
    // A last word `in` is the opposite of `out` far more often than it is inches.
    if (gap.index > 0 && !/^in$/i.test(unit) && parseUnit(unit)) return { label: heading.slice(0, gap.index), unit };
  }
  return { label: heading };
}

function makeColumn(heading: string, unitBelow: string | undefined, cells: string[]): Column {
  const { label, unit } = splitHeading(halfWidth(heading));
  const below = unitBelow?.replace(/^[([]|[)\]]$/g, '').replace(/^-$/, '');
  return { heading, label, key: headingKey(label), unit: below || unit, cells };
}

export function tableOfRows(rows: Row[], separator: string, file: string, options: TableOptions): Table {
  const top = rows.slice(0, 2000);
  if (!top.some((row) => !row.comment && valueCount(row) > 0)) {
    refuse(file, 'found no rows of numbers. Save the table as CSV, with one header row and commas or semicolons.');
  }
  const { header, units, first } = findHeader(top, separator);
  const headings = header && separator === ' ' ? rejoinUnits(header.cells) : header?.cells;
  const repeatsHeader = ({ cells }: Row): boolean =>
    cells.length === header?.cells.length && cells.every((cell, index) => cell === header.cells[index]);
  const isRule = ({ cells }: Row): boolean => cells.every((cell) => /^(:?[-=]{3,}:?)?$/.test(cell));
  const body = rows.slice(first).filter((row) => !row.comment && !repeatsHeader(row) && !isRule(row));
  if (body.length > 1 && /^((grand )?totals?|sum(me)?|mean|average):?$/i.test(body.at(-1)!.cells[0])) {
    const { line } = body.pop()!;
    options.warn?.(`${file}, line ${line}: this row sums up the others, and was left out.`);
  }
  const width = headings?.length ?? body[0].cells.length;
  const long = body.find((row) => row.cells.length > width);
  if (long) {
    refuse(
      file,
      `this row has ${long.cells.length} cells, but the ${header ? `header on line ${header.line}` : 'first row'} has ` +
        `${width}. Give each column a heading; with decimal commas, put semicolons between the cells.`,
      `line ${long.line}`,
    );
  }
  if (width * body.length > limits.tableBytes) refuse(file, 'the header is far wider than the rows below it.');
  const columns = Array.from({ length: width }, (_, index) =>
    makeColumn(
      headings?.[index] ?? '',
      units?.cells[index],
      body.map((row) => row.cells[index] ?? ''),
    ),
  );
  return {
    file,
    options,
    separator,
    hasHeader: header !== undefined,
    columns: columns.filter((column) => column.heading !== '' || column.cells.some(Boolean)),
    lines: body.map((row) => row.line),
    notes: rows.slice(0, first).filter((row) => row !== header && row !== units),
  };
}

/** A table of text. One that is already open, as a workbook must be, passes through. */
export function readTable(file: string | Table, options: TableOptions = {}): Table {
  if (typeof file !== 'string') return file;
  const text = readText(file, { ...options, limit: limits.tableBytes });
  if (/\.bdy$/i.test(file))
    refuse(file, "LISFLOOD-FP's series have the value before the time. Save one as CSV, with headings.");
  const forcing = fromForcing(text, file);
  if (forcing) return tableOfRows(forcing, ',', file, options);
  const { rows, separator } = splitTable(text, file);
  return tableOfRows(fromRdb(rows, file), separator, file, options);
}

export function columnName(table: Table, column: Column): string {
  return `column ${column.heading ? quoted(column.heading) : table.columns.indexOf(column) + 1}`;
}

export function refuseCell(table: Table, column: Column, row: number, problem: string): never {
  return refuse(table.file, problem, `line ${table.lines[row]}, ${columnName(table, column)}`);
}

/** For a table that lacks a column: says which ones it has. */
export function refuseColumns(table: Table, problem: string): never {
  const headings = table.columns.slice(0, 20).map((column) => quoted(column.heading));
  const found = table.hasHeader ? `Its columns are ${headings.join(', ')}.` : 'It has no header row.';
  return refuse(table.file, `${problem} ${found}`);
}

/** The column that matches the earliest of the patterns, each of which must cover a whole key. */
export function findColumn(table: Table, ...patterns: string[]): Column | undefined {
  for (const pattern of patterns) {
    const whole = new RegExp(`^(?:${pattern})$`);
    const [column, other] = table.columns.filter(({ key }) => whole.test(key));
    if (other?.key === column?.key && other) refuseColumns(table, `two columns are called ${quoted(column.label)}.`);
    if (column) return column;
  }
  return undefined;
}
