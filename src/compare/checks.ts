import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { formatDuration } from '../figures/numbers.ts';
import { FILES } from '../output/layout.ts';
import type { Pair } from '../results/comparison.ts';
import type { CoordinateSystem, ResultMaps, Results } from '../results/index.ts';
import { SWEEP_RECORD } from '../results/sweep-record.ts';
import { InputError } from '../support/errors.ts';

export function checkDestination(out: string): void {
  const table = join(out, FILES.places);
  if (existsSync(table) && !existsSync(join(out, FILES.placeStore))) {
    throw new InputError(`${table} is in the way, and Freshet did not write it. Choose another folder with --out.`);
  }
  if (existsSync(join(out, SWEEP_RECORD))) {
    throw new InputError(`${out} holds a sweep. Give the comparison a folder of its own with --out.`);
  }
  if (!existsSync(join(out, FILES.record))) return;
  throw new InputError(`${out} holds the results of a run. Give the comparison a folder of its own with --out.`);
}

export async function requireMaps(results: Results): Promise<ResultMaps> {
  const maps = await results.maps();
  if (maps && results.frames.length > 0) return maps;
  const cause =
    results.wetDepth === undefined
      ? 'the case turned them off. Run it again with output.maps'
      : 'the run has not written them yet. Let it go on';
  throw new InputError(`${results.directory} has no maps to compare: ${cause}.`);
}

const nameOf = ({ epsg, definition }: CoordinateSystem): string => (epsg === undefined ? definition : `EPSG:${epsg}`);

/** Refuses runs that cannot be laid over each other, and gives warnings for those that may mislead. */
export function checkRuns({ base, other }: Pair<Results>): string[] {
  if (base.crs && other.crs && nameOf(base.crs) !== nameOf(other.crs)) {
    throw new InputError(
      `${base.directory} is in ${nameOf(base.crs)} and ${other.directory} in ${nameOf(other.crs)}. ` +
        'Run both with the same "crs".',
    );
  }
  const warnings = [base, other]
    .filter(({ summary }) => summary.status !== 'finished')
    .map(({ directory, summary }) => `${directory} has not finished (${summary.status}), so its flood may go further.`);
  if (base.summary.time !== other.summary.time) {
    const [first, second] = [base, other].map(({ summary }) => formatDuration(summary.time));
    warnings.push(`The base run lasts ${first} and the other ${second}, so their peaks cover different times.`);
  }
  if (base.start && other.start && base.start !== other.start) {
    warnings.push(`The runs start at ${base.start} and ${other.start}, but are compared from their own time 0.`);
  }
  return warnings;
}
