import { mean } from 'd3-array';
import { markdownTable, verdict } from '../support/index.ts';

/** One row of a part's table. */
export interface Check {
  name: string;
  found: string;
  /** The measurement, or what other solvers get. */
  reference?: string;
  target?: { text: string; isMet: boolean };
}

export type Format = (value: number) => string;

export const percent: Format = (share) => `${(100 * share).toFixed(1)}%`;

export function inUnit(unit: string, decimals: number): Format {
  return (value) => (Number.isFinite(value) ? `${value.toFixed(decimals)} ${unit}` : 'none');
}

export function signed(format: Format): Format {
  return (value) => `${value > 0 ? '+' : ''}${format(value)}`;
}

export function atMost(name: string, value: number, limit: number, format: Format, reference?: string): Check {
  return { name, found: format(value), reference, target: { text: `≤ ${format(limit)}`, isMet: value <= limit } };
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

export function checksTable(checks: Check[]): string {
  const rows = checks.map(({ name, found, reference = '', target }) => [
    name,
    found,
    reference,
    ...(target ? [target.text, verdict(target.isMet)] : []),
  ]);
  return markdownTable(['quantity', 'Freshet', 'reference', 'target', 'result'], rows);
}
