import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { csvRow, csvRows } from '../output/csv.ts';
import type { Summary } from '../output/records.ts';
import { readRecord, readSummary } from '../results/records.ts';
import { readGauges, readSections } from '../results/tables.ts';
import { InputError } from '../support/errors.ts';
import type { Combination } from './combinations.ts';
import { writeShared } from './record.ts';

export const SWEEP_TABLE = 'sweep.csv';

/** While runs are ending, the table is held to this share of the time. */
const WRITING_SHARE = 0.05;

type Row = Record<string, string | number | undefined>;

/** Absent until the run has begun. */
export function summaryIfAny(directory: string): Summary | undefined {
  try {
    return readSummary(directory);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The value that `size` measures as greatest; absent when there are none. */
function peak(values: number[], size: (value: number) => number = Number): number | undefined {
  return values.length > 0 ? values.reduce((best, value) => (size(value) > size(best) ? value : best)) : undefined;
}

async function peaksOf(directory: string): Promise<Row> {
  const record = readRecord(directory);
  const row: Row = {};
  for (const { name, depth, level } of await readGauges(directory, record)) {
    row[`max_depth ${name}`] = peak(depth);
    row[`max_level ${name}`] = peak(level);
  }
  for (const { name, discharge } of await readSections(directory, record)) {
    row[`peak_discharge ${name}`] = peak(discharge, Math.abs);
  }
  return row;
}

function figuresOf(summary: Summary): Row {
  return {
    time_reached: summary.time,
    steps: summary.steps,
    max_cells: summary.cells.max,
    volume: summary.volume.final,
    volume_in: summary.volume.in,
    volume_out: summary.volume.out,
    volume_error: summary.volume.error,
    max_speed: summary.maxSpeed,
    seconds: summary.seconds.total,
    state_hash: summary.stateHash,
  };
}

/** The peaks in an earlier table, by run and state, which spare each task of an array reading every run's series. */
function earlierPeaks(path: string): Map<string, Row> {
  try {
    const [columns, ...rows] = csvRows(readFileSync(path, 'utf8'));
    const hash = columns.indexOf('state_hash');
    const peaks = rows.map((cells): [string, Row] => {
      const filled = columns.map((column, at) => [column, cells[at]]).filter(([, cell], at) => at > hash && cell);
      return [`${cells[0]} ${cells[hash]} ${cells[hash - 1]}`, Object.fromEntries(filled) as Row];
    });
    return new Map(peaks.filter(([, row]) => hash > 0 && Object.keys(row).length > 0));
  } catch {
    return new Map();
  }
}

/** Writes sweep.csv from the runs' folders as they then are. It can be made again, so its failure is only a warning. */
export class SweepTable {
  readonly path: string;
  readonly #directory: string;
  readonly #combinations: readonly Combination[];
  readonly #peaks: Map<string, Row>;
  #onWarning?: (message: string) => void;
  #nextWrite = 0;

  constructor(directory: string, combinations: readonly Combination[], onWarning?: (message: string) => void) {
    this.path = join(directory, SWEEP_TABLE);
    this.#directory = directory;
    this.#combinations = combinations;
    this.#peaks = earlierPeaks(this.path);
    this.#onWarning = onWarning;
  }

  async write(): Promise<void> {
    const began = performance.now();
    this.#nextWrite = Infinity;
    const statuses = (table: Row[]): string => table.map(({ status }) => status).join();
    try {
      // Tasks of a job array gather at the same time. Whichever writes last looks again, so the table ends up current.
      for (let table = await this.#rows(), written = ''; statuses(table) !== written; table = await this.#rows()) {
        const columns = [...new Set(table.flatMap((row) => Object.keys(row)))];
        const rows = table.map((row) => csvRow(columns.map((column) => row[column])));
        await writeShared(this.path, csvRow(columns) + rows.join(''));
        written = statuses(table);
      }
    } catch (error) {
      const { code, syscall } = error as NodeJS.ErrnoException;
      if (!syscall) throw error;
      this.#onWarning?.(
        `${this.path} cannot be written (${code}). Close it if it is open; the same command renews it.`,
      );
      this.#onWarning = undefined;
    }
    this.#nextWrite = began + (performance.now() - began) / WRITING_SHARE;
  }

  async writeIfDue(): Promise<void> {
    if (performance.now() >= this.#nextWrite) await this.write();
  }

  async #rows(): Promise<Row[]> {
    const rows: Row[] = [];
    for (const combination of this.#combinations) rows.push(await this.#rowOf(combination));
    return rows;
  }

  async #rowOf({ name, values }: Combination): Promise<Row> {
    const directory = join(this.#directory, name);
    const summary = summaryIfAny(directory);
    const row = { run: name, ...values, status: summary?.status ?? 'pending', ...(summary && figuresOf(summary)) };
    if (summary?.status !== 'finished') return row;
    // The seconds tell a run from an earlier one that had the same water and other gauges.
    const key = `${name} ${summary.stateHash} ${summary.seconds.total}`;
    // A table that the user has removed costs only its own columns.
    if (!this.#peaks.has(key)) this.#peaks.set(key, await peaksOf(directory).catch(() => ({})));
    return { ...row, ...this.#peaks.get(key) };
  }
}
