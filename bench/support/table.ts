export type Row = readonly (string | number)[];

/** A Markdown table, padded as Prettier pads it. Numbers print as counts; format other figures first. */
export function markdownTable(header: readonly string[], rows: readonly Row[]): string {
  const text = (value: string | number): string =>
    typeof value === 'number' ? value.toLocaleString('en-US') : value.replaceAll('|', '\\|');
  const [head, ...body] = [header, ...rows].map((row) => header.map((_, column) => text(row[column] ?? '')));
  const widths = head.map((title, column) => Math.max(3, title.length, ...body.map((row) => row[column].length)));
  return [head, widths.map((width) => '-'.repeat(width)), ...body]
    .map((row) => `| ${row.map((value, column) => value.padEnd(widths[column])).join(' | ')} |`)
    .join('\n');
}

/** As in 2.22e-5. */
export function scientific(value: number, digits = 3): string {
  return value === 0 ? '0' : value.toExponential(digits - 1);
}
