import { readPart } from '../file.ts';
import { refuse } from '../refusal.ts';
import { readTable, type Table, tableOfRows, type TableOptions } from './table.ts';
import { readSheetRows } from './workbook.ts';

export function isWorkbook(file: string): boolean {
  return /\.xls[xm]$/i.test(file) && readPart(file, 0, 2).toString('latin1') === 'PK';
}

/** A table of text, or a sheet of an .xlsx workbook. */
export async function openTable(file: string, options: TableOptions = {}): Promise<Table> {
  if (isWorkbook(file)) return tableOfRows(await readSheetRows(file, options.sheet), ',', file, options);
  if (options.sheet !== undefined) refuse(file, 'this is not an .xlsx workbook, and has no sheets. Remove "sheet".');
  return readTable(file, options);
}
