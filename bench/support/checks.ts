import { mean } from 'd3-array';
import { markdownTable } from './table.ts';

/** One figure. Its target is shown on the terminal, and never in the docs. */
export interface Check {
  name: string;
  found: string;
  /** The measurement, or what other solvers get. */
  reference?: string;
  target?: { text: string; isMet: boolean };
}

/** A part's Markdown for the docs, and its figures that have targets. */
export interface Report {
  markdown: string;
  checks: Check[];
}

export type Format = (value: number) => string;

export const percent: Format = (share) => `${(100 * share).toFixed(1)}%`;
export const times: Format = (ratio) => ratio.toFixed(2);

export function inUnit(unit: string, decimals: number): Format {
  return (value) => (Number.isFinite(value) ? `${value.toFixed(decimals)} ${unit}` : 'none');
}

export function signed(format: Format): Format {
  return (value) => `${value > 0 ? '+' : ''}${format(value)}`;
}

export function atMost(name: string, value: number, limit: number, format: Format, reference?: string): Check {
  return { name, found: format(value), reference, target: { text: `≤ ${format(limit)}`, isMet: value <= limit } };
}

export function atLeast(name: string, value: number, limit: number, format: Format): Check {
  return { name, found: format(value), target: { text: `≥ ${format(limit)}`, isMet: value >= limit } };
}

/** A value beside its measurement, from which it may differ by a share or by an amount. */
export function near(
  name: string,
  value: number,
  measured: number,
  tolerance: { share: number } | { amount: number },
  format: Format,
): Check {
  const [error, limit, formatError] =
    'share' in tolerance
      ? [value / measured - 1, tolerance.share, percent]
      : [value - measured, tolerance.amount, format];
  return {
    name,
    found: Number.isFinite(value) ? `${format(value)} (${signed(formatError)(error)})` : format(value),
    reference: `measured ${format(measured)}`,
    // Times are sampled in steps of which the limit is a multiple, so round-off must not decide.
    target: { text: `± ${formatError(limit)}`, isMet: Math.abs(error) <= limit * (1 + 1e-9) },
  };
}

export function rootMeanSquare(errors: number[]): number {
  return errors.some(Number.isNaN) ? NaN : Math.sqrt(mean(errors, (error) => error * error) ?? NaN);
}

/** The figures beside their references. */
export function reportOf(checks: Check[]): Report {
  const rows = checks.map(({ name, found, reference = '' }) => [name, found, reference]);
  return { markdown: markdownTable(['quantity', 'Freshet', 'reference'], rows), checks };
}

export function verdictTable(checks: Check[]): string {
  const rows = checks.flatMap(({ name, found, target }) =>
    target ? [[name, found, target.text, target.isMet ? 'pass' : '**miss**']] : [],
  );
  return rows.length === 0 ? '' : markdownTable(['figure', 'measured', 'target', 'result'], rows);
}
