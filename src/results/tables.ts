import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { csvRows } from '../output/csv.ts';
import { withFile } from '../output/hdf5.ts';
import { FILES, type TableName } from '../output/layout.ts';
import { readPlainData } from '../output/packed.ts';
import type { PlaceTable } from '../output/place-table.ts';
import type { RunRecord } from '../output/records.ts';
import { unreadable } from './records.ts';
import type { GaugeSeries, History, Profile, SectionSeries, StructureSeries } from './types.ts';

/** Adds each row's numbers to the columns that `columnsOf` picks for it; `undefined` skips a cell or the row. */
async function readColumns(
  directory: string,
  table: TableName | 'profiles',
  columnsOf: (row: string[]) => (number[] | undefined)[] | undefined,
): Promise<void> {
  const path = join(directory, FILES[table]);
  const text = await readFile(path, 'utf8').catch((error: unknown) => {
    throw unreadable(path, error);
  });
  const rows = csvRows(text);
  rows.next();
  for (const row of rows) columnsOf(row)?.forEach((column, index) => column?.push(Number(row[index] || NaN)));
}

export async function readGauges(directory: string, record: RunRecord): Promise<GaugeSeries[]> {
  const gauges = record.gauges.map((gauge): GaugeSeries => ({
    ...gauge,
    times: [],
    depth: [],
    level: [],
    u: [],
    v: [],
  }));
  const columns = new Map(
    gauges.map(({ name, times, depth, level, u, v }) => [name, [times, undefined, depth, level, u, v]]),
  );
  await readColumns(directory, 'gauges', (row) => columns.get(row[1]));
  return gauges;
}

export async function readSections(directory: string, record: RunRecord): Promise<SectionSeries[]> {
  const sections = record.sections.map((section): SectionSeries => ({ ...section, times: [], discharge: [] }));
  const columns = new Map(sections.map(({ name, times, discharge }) => [name, [times, undefined, discharge]]));
  await readColumns(directory, 'sections', (row) => columns.get(row[1]));
  return sections;
}

export async function readHistory(directory: string): Promise<History> {
  const history = { times: [], cells: [], volume: [], in: [], out: [], error: [], steps: [] };
  const columns = Object.values(history);
  await readColumns(directory, 'history', () => columns);
  return history;
}

/** Reads the rows of each named thing into `columns`, which follow the file's order with `undefined` for the name. */
async function readNamed<Named extends { name: string }, Column extends string>(
  directory: string,
  table: 'structures' | 'profiles',
  named: Named[],
  columns: (Column | undefined)[],
): Promise<(Named & Record<Column, number[]>)[]> {
  const lists = named.map(() => columns.map((column): number[] | undefined => column && []));
  // A wall and a culvert may share a name, so rows of one name go to its bearers in turn.
  const bearers = new Map<string, { lists: (typeof lists)[number][]; rows: number }>();
  named.forEach(({ name }, i) =>
    bearers.set(name, { lists: [...(bearers.get(name)?.lists ?? []), lists[i]], rows: 0 }),
  );
  if (named.length > 0) {
    await readColumns(directory, table, (row) => {
      const found = bearers.get(row[columns.indexOf(undefined)]);
      return found?.lists[found.rows++ % found.lists.length];
    });
  }
  return named.map((each, i) => {
    const entries = columns.flatMap((column, k) => (column ? [[column, lists[i][k]]] : []));
    return { ...each, ...(Object.fromEntries(entries) as Record<Column, number[]>) };
  });
}

export function readStructures(directory: string, { structures = [] }: RunRecord): Promise<StructureSeries[]> {
  const columns = ['times', undefined, 'discharge', 'upstream', 'downstream', 'breachBottom', 'breachWidth'] as const;
  return readNamed(directory, 'structures', structures, [...columns]);
}

export function readProfiles(directory: string, { profiles = [] }: RunRecord): Promise<Profile[]> {
  const columns = [undefined, 'distance', 'x', 'y', 'ground', 'maxLevel', 'arrivalTime', 'peakTime'] as const;
  return readNamed(directory, 'profiles', existsSync(join(directory, FILES.profiles)) ? profiles : [], [...columns]);
}

/** Of a run, a comparison or an ensemble. */
export async function readPlaces<Column extends string>(directory: string): Promise<PlaceTable<Column> | undefined> {
  const path = join(directory, FILES.placeStore);
  if (!existsSync(path)) return undefined;
  return (await withFile(path, 'r', readPlainData).catch((error: unknown) => {
    throw unreadable(path, error);
  })) as PlaceTable<Column>;
}
