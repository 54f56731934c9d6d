import { nice, range, ticks } from 'd3-array';
import { formatNumber, tickLabels, widened } from './numbers.ts';
import { element, MUTED_INK, text, textWidth } from './svg.ts';
import { roundTimes, timeLabels } from './times.ts';

export interface Axis {
  /** With its unit, such as `Depth (m)`. */
  label: string;
  /** Values that are not positive are left out. */
  log?: boolean;
  /** The values are seconds. Ticks fall on round times, and their unit is added to the label. */
  isTime?: boolean;
  /** Default: round numbers around the data. */
  min?: number;
  max?: number;
  /** Where to put the ticks, such as `[1, 2, 4, 8]`. */
  ticks?: number[];
  /** Names for the positions 0, 1, 2, ... */
  categories?: string[];
}

/** An axis with its limits settled. */
export interface Scale {
  label: string;
  /** 0 at the axis' start and 1 at its end. */
  share(value: number): number;
  ticks: { value: number; label: string }[];
}

const TICK_SIZE = 11;

function logTicks(min: number, max: number): number[] {
  const [first, last] = [Math.floor(Math.log10(min)), Math.ceil(Math.log10(max))];
  const mantissas = max / min > 300 ? [1] : max / min > 5 ? [1, 2, 5] : [1, 1.5, 2, 3, 4, 5, 6, 8];
  const exponents = range(first, last + 1, Math.ceil((last - first) / 8));
  return exponents.flatMap((exponent) => mantissas.map((mantissa) => Number(`${mantissa}e${exponent}`)));
}

function defaultLimits(axis: Axis, data: [number, number] | undefined, count: number): [number, number] {
  if (axis.categories) return [-0.6, axis.categories.length - 0.4];
  if (!axis.log) return nice(...widened([axis.min ?? data?.[0] ?? 0, axis.max ?? data?.[1] ?? 1]), count + 2);
  const [least, greatest] = data ?? [1, 10];
  const margin = Math.max(1.15, (greatest / least) ** 0.05);
  return [least / margin, greatest * margin];
}

/** `data` is the range that must show, and `count` about how many ticks there is room for. */
export function scaleOf(axis: Axis, data: [number, number] | undefined, count: number): Scale {
  const limits = defaultLimits(axis, data, count);
  const [min, max] = widened([axis.min ?? limits[0], axis.max ?? limits[1]]);
  const warp = axis.log ? Math.log : (value: number): number => value;
  const candidates =
    axis.categories?.map((_, i) => i) ?? axis.ticks ?? (axis.isTime ? roundTimes(max, count) : undefined);
  const values = (candidates ?? (axis.log ? logTicks(min, max) : ticks(min, max, count))).filter(
    (value) => value >= min && value <= max,
  );
  const clock = axis.isTime ? timeLabels(values) : undefined;
  const labels = clock?.labels ?? (axis.log ? values.map((value) => formatNumber(value, 6)) : tickLabels(values));
  return {
    label: clock ? `${axis.label} (${clock.unit})` : axis.label,
    share: (value) => (warp(value) - warp(min)) / (warp(max) - warp(min)),
    ticks: values.map((value, i) => ({ value, label: axis.categories?.[value] ?? labels[i] })),
  };
}

function widestTick(scale: Scale): number {
  return Math.max(0, ...scale.ticks.map(({ label }) => textWidth(label, TICK_SIZE)));
}

/** The room that a vertical axis takes to the left of its plot. */
export function leftMargin(y: Scale): number {
  return Math.max(58, Math.ceil(widestTick(y)) + 34);
}

export const BOTTOM_MARGIN = 42;

/** The frame, ticks and labels of a plot whose top left corner is at the origin. */
export function drawAxes(x: Scale, y: Scale, width: number, height: number, hasGridLines: boolean): string {
  const small = { 'font-size': TICK_SIZE, fill: MUTED_INK };
  const [marks, gridLines, labels]: string[][] = [[], [], []];
  let freeFrom = -Infinity;
  for (const { value, label } of x.ticks) {
    const at = Number((width * x.share(value)).toFixed(1));
    marks.push(`M${at} ${height}v4`);
    gridLines.push(`M${at} 0V${height}`);
    const halfWidth = textWidth(label, TICK_SIZE) / 2;
    if (at - halfWidth < freeFrom) continue;
    labels.push(text(at, height + 17, label, { ...small, 'text-anchor': 'middle' }));
    freeFrom = at + halfWidth + 4;
  }
  for (const { value, label } of y.ticks) {
    const at = Number((height * (1 - y.share(value))).toFixed(1));
    marks.push(`M0 ${at}h-4`);
    gridLines.push(`M0 ${at}H${width}`);
    labels.push(text(-7, at + 4, label, { ...small, 'text-anchor': 'end' }));
  }
  return [
    hasGridLines ? element('path', { d: gridLines.join(''), stroke: '#e8ebee' }) : '',
    element('path', { d: `M0 0H${width}V${height}H0Z${marks.join('')}`, stroke: '#9aa5b1', fill: 'none' }),
    ...labels,
    text(width / 2, height + 35, x.label, { 'text-anchor': 'middle' }),
    text(-height / 2, 19 - leftMargin(y), y.label, { 'text-anchor': 'middle', transform: 'rotate(-90)' }),
  ].join('');
}
