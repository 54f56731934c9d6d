// Tables that state their headings and units in a way of their own, put into the common form.
import { quoted, refuse } from '../refusal.ts';
import type { Row } from './split.ts';

/** The units of the USGS's parameter codes: discharge, gauge height, and three kinds of water level. */
const usgsUnits: Partial<Record<string, string>> = {
  '00060': 'cfs',
  '00065': 'ft',
  62614: 'ft',
  62615: 'ft',
  63160: 'ft',
  '00045': 'in',
};
/** Hours from UTC in standard time. */
const usgsZones: Partial<Record<string, number>> = { A: -4, E: -5, C: -6, M: -7, P: -8, AK: -9, H: -10 };

function zoneOffset(file: string, { line }: Row, code: string): string {
  if (/^(UTC|GMT)$/.test(code)) return 'Z';
  const [, region, season] = /^(\w+)([SD])T$/.exec(code) ?? [];
  const hours =
    usgsZones[region] ??
    refuse(file, `the time zone ${quoted(code)} is unknown. Download the data in UTC.`, `line ${line}`);
  return `-${String(-hours - Number(season === 'D')).padStart(2, '0')}:00`;
}

/** In the USGS's RDB, a row of widths follows the headings, units follow from codes, and the zone has a column. */
export function fromRdb(rows: Row[], file: string): Row[] {
  const at = rows.findIndex((row) => !row.comment) + 1;
  if (at === 0 || !(rows.at(at)?.cells.every((cell) => /^\d{1,3}[sdn]$/i.test(cell)) ?? false)) return rows;
  if (rows[at].cells.length < 2 || rows[at - 1].cells.some((cell) => /^\d+[sdn]$/i.test(cell))) return rows;
  const headings = rows[at - 1].cells;
  const units = headings.map((heading) => usgsUnits[/^\d+_(\d{5})(_\d{5})?$/.exec(heading)?.[1] ?? '']);
  const [date, zone] = ['datetime', 'tz_cd'].map((name) => headings.indexOf(name));
  const zoned = (row: Row): Row =>
    date < 0 || !row.cells[zone] || row.comment
      ? row
      : { ...row, cells: row.cells.with(date, row.cells[date] + zoneOffset(file, row, row.cells[zone])) };
  const header = {
    ...rows[at - 1],
    cells: headings.map((heading, index) => (units[index] ? `${heading} (${units[index]})` : heading)),
  };
  return [header, ...rows.slice(at + 1).map(zoned)];
}

/** The rows of a Delft3D .bc file with one [forcing] block; undefined for other text. */
export function fromForcing(text: string, file: string): Row[] | undefined {
  const blocks = text.match(/^[ \t]*\[forcing\]/gim)?.length ?? 0;
  if (blocks === 0) return undefined;
  if (blocks > 1)
    refuse(file, `it has ${blocks} [forcing] blocks. Keep the one for this boundary in a file of its own.`);
  const header: Row = { line: 1, cells: [] };
  const rows = [header];
  text.split('\n').forEach((written, index) => {
    const content = written
      .replace(/[#*].*/, '')
      .replace(/\s/g, ' ')
      .trim();
    const [, key, value] = /^([\w -]+?)\s*=\s*(.*)$/.exec(content) ?? [];
    const name = key?.toLowerCase().replace(/\W/g, '');
    const plain = {
      function: /^time-?series$/i,
      timeinterpolation: /^linear$/i,
      offset: /^0(\.0*)?$/,
      factor: /^1(\.0*)?$/,
    }[name];
    if (plain && !plain.test(value)) {
      refuse(
        file,
        `${quoted(content)}: only a plain, linear time series is read. Export it as one.`,
        `line ${index + 1}`,
      );
    }
    if (name === 'quantity') [header.line, header.cells[header.cells.length]] = [index + 1, value];
    else if (name === 'unit') header.cells.push(`${header.cells.pop()} (${value})`);
    else if (!key && content && !content.startsWith('[')) rows.push({ line: index + 1, cells: content.split(/\s+/) });
  });
  return rows;
}
