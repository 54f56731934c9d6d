import { describe, expect, it } from 'vitest';
import { scaleOf } from '../../src/figures/axes.ts';
import { formatDuration } from '../../src/figures/numbers.ts';
import { isochronesOf } from '../../src/report/isochrones.ts';
import { sectionChart } from '../../src/report/plots.ts';

describe('times', () => {
  it.each([
    [60, 'Time (s)', '0 10 20 30 40 50 60'],
    [1500, 'Time (min)', '0 5 10 15 20 25'],
    [10_000, 'Time (h:min)', '0:00 0:30 1:00 1:30 2:00 2:30'],
    [108_000, 'Time (h:min)', '0:00 6:00 12:00 18:00 24:00 30:00'],
  ])('up to %i s are round on a clock', (max, label, ticks) => {
    const scale = scaleOf({ label: 'Time', isTime: true, min: 0, max }, undefined, 6);
    expect([scale.label, scale.ticks.map((tick) => tick.label).join(' ')]).toEqual([label, ticks]);
  });

  it('are spoken in hours and minutes', () => {
    expect([750, 3599.9, 3900].map(formatDuration)).toEqual(['12 min 30 s', '1 h', '1 h 5 min']);
  });
});

it('draws the isochrones of a front that spreads at 1 m/s as arcs, which end on dry ground', () => {
  const grid = { left: -1500, top: 1500, dx: 20, dy: 20, width: 150, height: 150 };
  const arrival = new Float64Array(150 * 150).map((_, pixel) => {
    const [x, y] = [-1490 + 20 * (pixel % 150), 1490 - 20 * Math.floor(pixel / 150)];
    return y > 0 && Math.hypot(x, y) < 1400 ? Math.hypot(x, y) : NaN;
  });
  const isochrones = isochronesOf(arrival, grid);
  expect(isochrones.map(({ name }) => name)).toEqual(['5 min', '10 min', '15 min', '20 min']);
  for (const [index, { line }] of isochrones.entries()) {
    expect(Math.max(...line.map(([x, y]) => Math.abs(Math.hypot(x, y) - 300 * (index + 1))))).toBeLessThan(1);
    expect([line[0][1], line.at(-1)[1]]).toEqual([10, 10]);
  }
});

it('plots the flow through a section, and its observations, upward whichever way it was drawn', () => {
  const observed = [{ name: 'Road', quantity: 'discharge', times: [1], values: [-4] }];
  const results = { observed, observedPeaks: [], summary: { time: 2 } };
  const { series } = sectionChart(results, { name: 'Road', times: [0, 1, 2], discharge: [1, -5, -2] });
  expect(series.map(({ y }) => y)).toEqual([[-1, 5, 2], [4]]);
});
