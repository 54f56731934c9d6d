/** A cell of a CSV file. Text that a spreadsheet would run as a formula gets an apostrophe in front. */
export function csvCell(value: string | number | undefined): string {
  if (typeof value !== 'string') return value === undefined || Number.isNaN(value) ? '' : String(value);
  const text = looksLikeFormula(value) ? `'${value}` : value;
  return /[",;\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function looksLikeFormula(text: string): boolean {
  return /^'*[=+\-@\t\r]/.test(text) && !Number.isFinite(Number(text));
}

export function csvRow(cells: readonly (string | number | undefined)[]): string {
  return `${cells.map(csvCell).join(',')}\n`;
}

/** Reads back the rows of `csvRow`. A last row without its line end is still being written, and is left out. */
export function* csvRows(text: string): Generator<string[]> {
  const cellPattern = /(?:"((?:[^"]|"")*)"|([^,\r\n]*))(,|\r?\n)/y;
  let row: string[] = [];
  for (let match = cellPattern.exec(text); match; match = cellPattern.exec(text)) {
    const cell = match[2] ?? match[1].replaceAll('""', '"');
    row.push(cell.startsWith("'") && looksLikeFormula(cell.slice(1)) ? cell.slice(1) : cell);
    if (match[3] === ',') continue;
    yield row;
    row = [];
  }
}
