// Units that are stated above a table, and not in its headings.
import { quoted } from '../refusal.ts';
import { type Dimension, parseUnit } from '../units.ts';
import type { Table } from './table.ts';

const TIME = /\b(?:time|units?)(?=[\s:=,;'"([]{1,8}(?:(?:is |are )?in +)?([a-z]+)\b(?!\/))/gi;
const VALUE = /(?:\bunits?|\bin\b|[([])[\s:=,;'"([]{0,8}([^\s,;'"()[\]]+)/gi;

/** A unit of that dimension in the titles and comments, and words for where it stands. */
export function notedUnit(
  { notes }: Table,
  dimension: Dimension,
): { unit: string; factor: number; where: string } | undefined {
  for (const { line, cells } of notes) {
    for (const [, word] of cells
      .join(' ')
      .slice(0, 500)
      .matchAll(dimension === 'time' ? TIME : VALUE)) {
      const unit = word.replace(/\.$/, '');
      const known = /^(in|d|ms)$/i.test(unit) ? undefined : parseUnit(unit);
      if (known?.dimension === dimension)
        return { unit, factor: known.factor, where: `line ${line} names the unit ${quoted(unit)}` };
    }
  }
  return undefined;
}
