// The wording of progress and outcomes, for the log and the command line.
import type { BreachFacts } from '../case/breach.ts';
import type { StructureEntry } from '../model/model.ts';
import type { Summary } from '../output/records.ts';
import { counted, memorySize, rounded } from '../support/numbers.ts';
import type { Progress } from './options.ts';

function wallTime(seconds: number): string {
  if (seconds < 59.5) return `${seconds.toFixed(seconds < 9.95 ? 1 : 0)} s`;
  const [whole, minutes] = [Math.round(seconds), Math.round(seconds / 60)];
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function describeProgress({ time, end, cells, remaining }: Progress): string {
  const left = remaining === undefined || time >= end ? '' : `, ${wallTime(remaining)} left`;
  return `t = ${rounded(time)} of ${end} s, ${counted(cells)} cells${left}`;
}

export function describeLimit({ step, position, triangle, area }: NonNullable<Summary['limit']>): string {
  const [x, y] = position.map((coordinate) => rounded(coordinate, Math.abs(coordinate) < 1000 ? 5 : 9));
  return `step ${rounded(step, 3)} s, set by a cell of ${rounded(area, 3)} m2 at (${x}, ${y}) in mesh element ${triangle}`;
}

export function describeStructure({ name, kind, breach }: StructureEntry): string {
  if (!breach) return `${name}: ${kind}`;
  const { width, bottom, sideSlope, duration } = breach;
  const when = duration > 0 ? `in ${rounded(duration, 4)} s` : 'at once';
  return `${name}: ${kind}, breached ${when} to a floor ${rounded(width, 4)} m wide at ${bottom}, with sides of ${sideSlope} to 1`;
}

/** A table with a column for each method. */
export function describeEstimates({ name, volume, depth, height, estimates, peakOutflow }: BreachFacts): string[] {
  const row = (label: string, cell: (estimate: BreachFacts['estimates'][number]) => string): string =>
    label.padEnd(16) + estimates.map((estimate) => cell(estimate).padStart(16)).join('');
  return [
    `${name}: ${rounded(volume, 4)} m3 stand ${rounded(depth, 4)} m above the floor of a breach ${rounded(height, 4)} m high`,
    row('method', ({ method }) => method),
    row('floor width, m', ({ width }) => Math.max(0, width).toFixed(1)),
    row('side slope', ({ sideSlope }) => String(sideSlope)),
    row('duration, h', ({ duration }) => (duration / 3600).toFixed(2)),
    `peak outflow by Froehlich 1995: ${rounded(peakOutflow, 3)} m3/s`,
  ];
}

export function describeOutcome(summary: Summary): string[] {
  const { status, reason, time, end, seconds, cells, volume, limit } = summary;
  const phases = (['setup', 'solve', 'remesh', 'partition', 'output'] as const).map(
    (phase) => `${phase} ${wallTime(seconds[phase])}`,
  );
  return [
    status === 'finished'
      ? `Finished ${end} s in ${wallTime(seconds.total)} on ${summary.threads} thread${summary.threads > 1 ? 's' : ''}.`
      : `${status === 'stopped' ? 'Stopped' : 'Failed'} at t = ${rounded(time, 6)} of ${end} s: ${reason}`,
    `  cells   ${counted(cells.final)} (at most ${counted(cells.max)}), ${counted(summary.steps)} steps`,
    ...(limit ? [`  limit   ${describeLimit(limit)}`] : []),
    `  water   ${rounded(volume.final, 6)} m3 (relative error ${volume.error.toExponential(1)}), top speed ${rounded(summary.maxSpeed, 3)} m/s`,
    `  time    ${phases.join(', ')}`,
    `  memory  ${memorySize(summary.peakMemoryBytes)}`,
  ];
}
