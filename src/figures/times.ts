import { range, tickStep } from 'd3-array';
import { formatNumber, tickLabels } from './numbers.ts';

const ROUND_MINUTES = [0.5, 1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440];

/** A step that cuts so many seconds into about `count` parts, and is round on a clock. */
export function timeStep(span: number, count: number): number {
  if (span < 120) return tickStep(0, span, count);
  const minutes = ROUND_MINUTES.find((step) => 60 * step >= (0.75 * span) / count);
  return 60 * (minutes ?? 1440 * Math.ceil(tickStep(0, span / 86_400, count)));
}

/** Round times from 0 that reach the given one, or miss it by a hair. */
export function roundTimes(span: number, count: number): number[] {
  const step = timeStep(span || 1, count);
  return range(Math.ceil((span || 1) / step - 0.02) + 1).map((multiple) => Number((multiple * step).toPrecision(15)));
}

/** Labels for rising round times, and the unit in which they are: seconds, minutes, or hours and minutes. */
export function timeLabels(times: number[]): { labels: string[]; unit: string } {
  const last = times.at(-1) ?? 0;
  if (last < 120) return { labels: tickLabels(times), unit: 's' };
  if (last <= 3600) return { labels: times.map((time) => formatNumber(time / 60)), unit: 'min' };
  const clock = (minutes: number): string => `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, '0')}`;
  return { labels: times.map((time) => clock(Math.round(time / 60))), unit: 'h:min' };
}
