import { quoted, refuse } from '../refusal.ts';
import { FOOT, parseUnit } from '../units.ts';
import { columnNumbers, dataColumns, holdsNumbers } from './columns.ts';
import { notedUnit } from './notes.ts';
import { type Column, type Table, refuseCell, refuseColumns } from './table.ts';

export type StorageQuantity = 'volume' | 'area';

export interface StorageTable {
  /** They rise. */
  levels: Float64Array;
  values: Float64Array;
  quantity: StorageQuantity;
}

type Quantity = StorageQuantity | 'level';

const ACRE = 43_560 * FOOT ** 2;
const UNITS: Record<StorageQuantity, [spellings: RegExp, factor: number][]> = {
  volume: [
    [/^(m3|cbm|cubicmet(re|er)s?)$/, 1],
    [/^(ml|megalit(re|er)s?|dam3|1000m3|103m3|tcm)$/, 1e3],
    [/^(hm3|mm3|mcm|(million|mio|106)m3|gl)$/, 1e6],
    [/^km3$/, 1e9],
    [/^(ft3|cuft|cubicfeet)$/, FOOT ** 3],
    [/^(af|ac(re)?(ft|feet|foot))$/, ACRE * FOOT],
  ],
  area: [
    [/^(m2|sqm)$/, 1],
    [/^(ha|hectares?)$/, 1e4],
    [/^(km2|sqkm)$/, 1e6],
    [/^(ft2|sqft)$/, FOOT ** 2],
    [/^(ac|acres?)$/, ACRE],
  ],
};
const NAMES: Record<Quantity, RegExp> = {
  level: /^(h|z|wl|wse|(water_?|pool_|reservoir_)?(level|elevation|elev|stage|height)|wasserstand|niveau|cote)(?:_|$)/,
  volume: /^(v|vol|(total_|gross_|cumulative_|reservoir_)?(volume|storage|capacity)|volumen|inhalt)(?:_|$)/,
  area: /^(a|(water_)?(surface_)?area|flache|surface|superficie)(?:_|$)/,
};

function factorOf(quantity: Quantity, unit: string): number | undefined {
  if (quantity === 'level') return parseUnit(unit)?.dimension === 'length' ? parseUnit(unit)!.factor : undefined;
  const spelling = unit
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_^*.·,-]/g, '');
  return UNITS[quantity].find(([spellings]) => spellings.test(spelling))?.[1];
}

/** The unit in brackets, or else what follows the quantity's name in the heading. */
function unitOf(column: Column, quantity: Quantity): string | undefined {
  const rest = NAMES[quantity].test(column.key) ? column.key.replace(NAMES[quantity], '') : '';
  return [rest, column.unit].filter(Boolean).join(' ') || undefined;
}

/** Of a table that gives one quantity in several units, the column in SI. */
function columnOf(columns: Column[], quantity: Quantity): Column | undefined {
  const named = columns.filter(({ key }) => NAMES[quantity].test(key));
  const found = named.length > 0 ? named : columns.filter(({ unit }) => unit && factorOf(quantity, unit));
  const inSi = found.filter((column) => factorOf(quantity, unitOf(column, quantity) ?? '') === 1);
  return [found, inSi].find((each) => each.length === 1)?.[0];
}

function inSi(table: Table, column: Column, quantity: Quantity): Float64Array {
  const unit = unitOf(column, quantity);
  const usual = { level: 'm or ft', volume: 'm3, ML, hm3 or acre-ft', area: 'm2, ha, km2 or acres' }[quantity];
  const words = table.notes.flatMap(({ cells }) => cells.join(' ').split(/[\s,;:()[\]]+/));
  const noted =
    quantity === 'level' ? notedUnit(table, 'length')?.unit : words.find((word) => factorOf(quantity, word));
  if (unit === undefined && noted !== undefined && factorOf(quantity, noted) !== 1) {
    refuse(
      table.file,
      `its title names the unit ${quoted(noted)}, but the ${quantity}s have none. Put their unit in the heading.`,
    );
  }
  const factor = unit === undefined ? 1 : factorOf(quantity, unit);
  if (factor === undefined) {
    refuse(
      table.file,
      `the unit of ${quoted(column.heading)} is unknown. Head it "${quantity}", with one such as ${usual} in brackets.`,
    );
  }
  return columnNumbers(table, column).map((value) => value * factor);
}

/** A pool's volumes or areas by level. A table with both gives its volumes, and one without headings is of volumes. */
export function readStorage(table: Table, given?: StorageQuantity): StorageTable {
  const columns = dataColumns(table).filter((column, _, all) => all.length === 2 || holdsNumbers(column));
  const headed = (['volume', 'area'] as const).filter((each) => columnOf(columns, each));
  if (given && headed.length > 0 && !headed.includes(given)) {
    refuse(table.file, `its heading says ${headed[0]}, which contradicts the quantity ${given}. Remove one of them.`);
  }
  const quantity = given ?? headed.at(0) ?? (table.hasHeader ? undefined : 'volume');
  let [level, column] = [columnOf(columns, 'level'), quantity && columnOf(columns, quantity)];
  if (columns.length === 2) {
    level ??= columns.find((each) => each !== column);
    column ??= columns.find((each) => each !== level);
  }
  if (!quantity || !level || !column || level === column) {
    return refuseColumns(table, 'a storage table needs a column "level", and a column "volume" or "area".');
  }
  const [levels, values] = [inSi(table, level, 'level'), inSi(table, column, quantity)];
  const rows = [...levels.keys()].filter((row) => levels[row] !== levels[row - 1] || values[row] !== values[row - 1]);
  if (rows.length < 2) refuse(table.file, 'a storage table needs at least two rows.');
  if (levels[rows[1]] < levels[rows[0]]) rows.reverse();
  rows.forEach((row, i) => {
    if (values[row] < 0) refuseCell(table, column, row, `the ${quantity} cannot be negative.`);
    if (i === 0) return;
    const [before, line] = [rows[i - 1], table.lines[rows[i - 1]]];
    if (levels[row] <= levels[before])
      refuseCell(table, level, row, `the level is not above that on line ${line}. Sort the rows.`);
    if (quantity === 'area' ? values[row] >= values[before] : values[row] > values[before]) return;
    refuseCell(
      table,
      column,
      row,
      `the ${quantity} must grow as the level rises, but that on line ${line} is no less. Correct the row.`,
    );
  });
  // Rows of no area under the first that has one hold nothing.
  const first = quantity === 'area' ? rows.findLastIndex((row) => values[row] === 0) : 0;
  if (first === rows.length - 1) refuse(table.file, 'all of its areas are 0.');
  const kept = rows.slice(Math.max(0, first));
  return {
    levels: Float64Array.from(kept, (row) => levels[row]),
    values: Float64Array.from(kept, (row) => values[row]),
    quantity,
  };
}
