import { chooseOne } from '../choice.ts';
import { readBytes } from '../file.ts';
import { limits } from '../limits.ts';
import { refuse, refuseDamaged } from '../refusal.ts';
import { isValue, type Row } from './split.ts';

/** A cell that holds a time alone comes as a date soon after day zero, of which workbooks have two. */
const DAYS_ZERO = [Date.UTC(1904, 0, 1), Date.UTC(1899, 11, 30)];
const LONGEST_DURATION = 1000 * 86_400_000;

function dateText(date: Date): string {
  // Days are stored as binary fractions, which miss the whole second by a little.
  const time = 10 * Math.round(date.getTime() / 10);
  const zero = DAYS_ZERO.find((each) => time >= each && time < each + LONGEST_DURATION);
  const iso = new Date(time).toISOString().replace(/(\.000)?Z$/, '');
  if (zero === undefined) return iso.replace('T00:00:00', '').replace(/^(.{10})\./, '$1T00:00:00.');
  return `${Math.floor((time - zero) / 3_600_000)}${iso.slice(13)}`;
}

function rowsOf(data: unknown[][]): Row[] {
  return data.flatMap((values, index) => {
    const cells = values.map((value) =>
      value instanceof Date ? dateText(value) : String((value as string | null) ?? '').trim(),
    );
    while (cells.at(-1) === '') cells.pop();
    return cells.length > 0 ? [{ line: index + 1, cells, comment: /^#\s/.test(cells[0]) }] : [];
  });
}

/** The rows of the named sheet of an .xlsx file, or of its only sheet with numbers. */
export async function readSheetRows(file: string, sheet: string | undefined): Promise<Row[]> {
  const bytes = readBytes(file, limits.tableBytes);
  const { default: readWorkbook } = await import('read-excel-file/node');
  const sheets = await readWorkbook(bytes).then(
    (all) => new Map(all.map(({ sheet: name, data }) => [name, rowsOf(data)])),
    (error) => refuseDamaged(file, 'Excel', error),
  );
  const holdsValues = (name: string): boolean => sheets.get(name)!.some(({ cells }) => cells.some(isValue));
  const names = [...sheets.keys()].filter((name) => sheet !== undefined || holdsValues(name));
  if (names.length === 0) refuse(file, 'no sheet holds numbers. If they are formulas, open and save the workbook.');
  const rows = sheets.get(chooseOne(file, 'sheet', names, sheet))!;
  // A table need not start in the first column.
  const margin = rows.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Infinity);
  return rows.map((row) => ({ ...row, cells: row.cells.slice(margin) }));
}
