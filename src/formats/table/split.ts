import { limits } from '../limits.ts';
import { refuse } from '../refusal.ts';
import { isDate, parseClock } from './dates.ts';
import { isNumber } from './numbers.ts';

export interface Row {
  line: number;
  cells: string[];
  /** The row began with a comment mark, which is not in its cells. */
  comment?: boolean;
}

/** A space stands for any run of blanks. Earlier ones win a tie. */
const separators = ['\t', ';', '|', ',', ' '];
const SAMPLE_LENGTH = 32_768;

const GEOMETRY =
  '(?:SRID=\\d+;)?(?:MULTI|CURVE)?(?:POINT|LINESTRING|POLYGON|GEOMETRYCOLLECTION|SURFACE|(?:COMPOUND)?CURVE|CIRCULARSTRING) ?Z?M? ?\\( ?[-(\\dA-Z]';
const geometryCell = new RegExp(`^${GEOMETRY}.*\\d \\S`, 'is');

/** Whether it begins as well-known text does. */
export function isGeometry(cell: string): boolean {
  return geometryCell.test(cell.slice(0, 200));
}

export function isValue(cell: string): boolean {
  return isNumber(cell) || isGeometry(cell) || isDate(cell) || !Number.isNaN(parseClock(cell));
}

function tidy(cell: string): string {
  return cell.replace(/[\u200b\ufeff]/g, '').trim();
}

/** Rows that hold anything, without their empty last cells. Quoted cells may hold separators and line ends. */
function* splitRows(text: string, separator: string): Generator<Row> {
  const blanks = separator === '\t' ? ' *' : '[ \\t]*';
  const stop = separator === ' ' ? ' \\t' : separator;
  const end = separator === ' ' ? `(?=[${stop}\\n]|$)` : `${blanks}(?=[${stop}\\n]|$)`;
  const cellPattern = new RegExp(`${blanks}(?:"([^"]*(?:""[^"]*){0,1000})"${end}|([^${stop}\\n]*))`, 'y');
  // A spreadsheet's error, such as #REF! or #NAME?, is a cell and no comment.
  const commentPattern = /[ \t]*(?:#(?![\w/]*[!?]?[,;\t])|%|\/\/)+/y;
  let line = 1;
  for (let at = 0; at < text.length; line++) {
    const row: Row = { line, cells: [] };
    commentPattern.lastIndex = at;
    if (commentPattern.test(text)) [row.comment, at] = [true, commentPattern.lastIndex];
    do {
      cellPattern.lastIndex = at;
      const [, inQuotes, bare] = cellPattern.exec(text)!;
      if (inQuotes?.includes('\n')) line += inQuotes.split('\n').length - 1;
      if (row.cells.length <= limits.tableColumns) row.cells.push(tidy(inQuotes?.replaceAll('""', '"') ?? bare));
      at = cellPattern.lastIndex + 1;
    } while (at <= text.length && text[at - 1] !== '\n');
    while (row.cells.at(-1) === '') row.cells.pop();
    if (row.cells.length > 0) yield row;
  }
}

/** Whether all rows below any title have the same number of cells. */
function isRectangular(text: string, separator: string): boolean {
  const widths = [...splitRows(text, separator)].filter(({ comment }) => !comment).map(({ cells }) => cells.length);
  const first = widths.findIndex((width) => width > 1);
  return first >= 0 && widths.slice(first).every((width) => width === widths[first]);
}

/** The right separator puts the most characters into numbers and dates, and leaves the least other text. */
function findSeparator(text: string): string {
  // Well-known text is full of commas and blanks, so the line above the first tells.
  const lines = text.slice(0, SAMPLE_LENGTH).split('\n');
  const first = lines.findIndex((line) => line.split(/["\t;|,]/).some((cell) => isGeometry(cell.trim())));
  if (first >= 0)
    return (
      separators.slice(0, -1).find((mark) => lines[first - 1]?.includes(mark)) ??
      (lines[first].includes('"') ? ',' : '\t')
    );
  const sample = text.length > SAMPLE_LENGTH ? text.slice(text.indexOf('\n', text.length - SAMPLE_LENGTH) + 1) : text;
  const scores = separators.map((separator) => {
    let score = 0;
    for (const { cells, comment } of splitRows(
      // The date in a heading such as `hours since 2024-02-01` is no value.
      (sample.slice(0, SAMPLE_LENGTH) || text.slice(-SAMPLE_LENGTH)).replace(/ since [\d :T/.-]+/gi, ''),
      separator,
    )) {
      const values = comment || cells.length < 2 ? [] : cells.filter(isValue);
      if (values.length > 0) score += values.join('').length - (cells.length - values.length) / 100;
    }
    return score;
  });
  const best = Math.max(...scores);
  if (best <= 0) return separators.find((mark) => sample.includes(mark)) ?? ',';
  const found = separators[scores.indexOf(best)];
  // Blanks take in tabs, and so always gain by the number in a name such as "1 River Lane".
  return found === ' ' && isRectangular(sample, '\t') && !isRectangular(sample, ' ') ? '\t' : found;
}

export function splitTable(text: string, file: string): { rows: Row[]; separator: string } {
  // Excel reads and some programs write a first line that names the separator.
  const declared = /^"?sep=([\t;|,])"?(?=\n)/i.exec(text);
  const body = declared ? text.slice(declared[0].length) : text;
  const separator = declared?.[1] ?? findSeparator(body);
  const rows: Row[] = [];
  for (const row of splitRows(body, separator)) {
    if (rows.push(row) <= limits.tableRows && row.cells.length <= limits.tableColumns) continue;
    const most = `${limits.tableColumns} columns and ${limits.tableRows} rows`;
    refuse(file, `a table may have at most ${most}. Keep only the part that the model needs.`, `line ${row.line}`);
  }
  return { rows, separator };
}
