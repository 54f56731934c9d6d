import { type Axis, BOTTOM_MARGIN, drawAxes, leftMargin, scaleOf } from './axes.ts';
import { SERIES_COLOURS } from './colours.ts';
import { finiteRange } from './numbers.ts';
import { clipped, type Drawing, element, heading, shortened, text, textWidth, translated } from './svg.ts';

export interface ChartSeries {
  /** A series without a label stays out of the legend. */
  label?: string;
  x: ArrayLike<number>;
  /** NaN breaks a line. */
  y: ArrayLike<number>;
  /** Default `line`. Use `points` for observations. */
  style?: 'line' | 'dashed' | 'points' | 'line-points' | 'band';
  /** A band fills the space between these values and `y`. */
  lower?: ArrayLike<number>;
  /** A CSS colour. Default: the next of `SERIES_COLOURS`. */
  colour?: string;
}

export interface Chart {
  title?: string;
  x: Axis;
  y: Axis;
  series: ChartSeries[];
  /** Default: 0.62 of the width. */
  height?: number;
}

type Pixel = [x: number, y: number];

/** Marker outlines about their centre. They differ so that colour is not the only cue. */
const MARKERS = [
  'm-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0z',
  'm-2.7-2.7h5.4v5.4h-5.4z',
  'm0-3.8l3.5 6.2h-7z',
  'm0-3.8l3.8 3.8l-3.8 3.8l-3.8-3.8z',
];
const LEGEND_ROW = 18;
const RIGHT_MARGIN = 22;

const isFinitePixel = ([x, y]: Pixel): boolean => Number.isFinite(x + y);
const coordinates = ([x, y]: Pixel): string => `${x.toFixed(1)} ${y.toFixed(1)}`;

/** Of each run of points in one pixel column, keeps the ends and the extremes: the same picture, with every peak. */
function thinned(pixels: Pixel[]): Pixel[] {
  const kept: Pixel[] = [];
  const column = (i: number): number => (isFinitePixel(pixels[i]) ? Math.floor(pixels[i][0]) : Infinity);
  for (let start = 0, end = 0; start < pixels.length; start = end) {
    let [lowest, highest] = [start, start];
    for (end = start + 1; end < pixels.length && column(end) === column(start); end++) {
      if (pixels[end][1] < pixels[lowest][1]) lowest = end;
      if (pixels[end][1] > pixels[highest][1]) highest = end;
    }
    const indices = new Set([start, Math.min(lowest, highest), Math.max(lowest, highest), end - 1]);
    for (const i of indices) kept.push(pixels[i]);
  }
  return kept;
}

function drawBand(colour: string, upper: Pixel[], lower: Pixel[]): string {
  let d = '';
  for (let start = 0, end = 0; start < upper.length; start = end + 1) {
    for (end = start; end < upper.length && isFinitePixel(upper[end]) && isFinitePixel(lower[end]);) end++;
    if (end > start)
      d += `M${[...upper.slice(start, end), ...lower.slice(start, end).reverse()].map(coordinates).join('L')}Z`;
  }
  return element('path', { d, fill: colour, 'fill-opacity': 0.25 });
}

/** For a band, `points` are its lower edge. */
function drawSeries(series: ChartSeries, index: number, line: Pixel[], points: Pixel[]): string {
  const { style = 'line', colour = SERIES_COLOURS[index % SERIES_COLOURS.length] } = series;
  if (style === 'band') return drawBand(colour, line, points);
  let markup = '';
  if (style !== 'points') {
    const steps = thinned(line).map((pixel, i, all) => {
      if (!isFinitePixel(pixel)) return '';
      return `${i > 0 && isFinitePixel(all[i - 1]) ? 'L' : 'M'}${coordinates(pixel)}`;
    });
    const pen = { stroke: colour, 'stroke-width': 1.8, 'stroke-linejoin': 'round', fill: 'none' };
    const dashes = style === 'dashed' ? '6 4' : undefined;
    markup += element('path', { d: steps.join(''), ...pen, 'stroke-dasharray': dashes });
  }
  if (style === 'points' || style === 'line-points') {
    const isCrowded = points.length > 80;
    const shape = isCrowded ? 'm-1 0a1 1 0 1 0 2 0a1 1 0 1 0-2 0z' : MARKERS[index % MARKERS.length];
    const places = new Set((isCrowded ? thinned(points) : points).filter(isFinitePixel).map(coordinates));
    const d = [...places].map((place) => `M${place}${shape}`).join('');
    const fill = style === 'points' && !isCrowded ? 'none' : colour;
    markup += element('path', { d, stroke: colour, 'stroke-width': isCrowded ? 0.6 : 1.4, fill });
  }
  return markup;
}

/** The legend lies above the plot, where it can hide no data. */
function drawLegend(allSeries: ChartSeries[], width: number): Drawing {
  let [markup, x, y] = ['', Infinity, -LEGEND_ROW / 2];
  allSeries.forEach((series, index) => {
    if (series.label === undefined) return;
    const label = shortened(series.label, width - 28);
    if (x + 28 + textWidth(label) > width) [x, y] = [0, y + LEGEND_ROW];
    const level = (height: number): Pixel[] => [x, x + 22].map((at) => [at, height]);
    const [line, points]: Pixel[][] =
      series.style === 'band' ? [level(y - 5), level(y + 5)] : [level(y), [[x + 11, y]]];
    markup += drawSeries(series, index, line, points) + text(x + 28, y + 4, label);
    x += 42 + textWidth(label);
  });
  return { markup, width, height: y + LEGEND_ROW / 2 };
}

export function drawChart(chart: Chart, width: number): Drawing {
  const height = chart.height ?? Math.round(0.62 * width);
  const dataRange = (axis: 'x' | 'y'): [number, number] | undefined =>
    finiteRange(
      chart.series
        .flatMap((series) => (axis === 'y' && series.lower ? [series.y, series.lower] : [series[axis]]))
        .map((values) => (chart[axis].log ? Array.from(values).filter((v) => v > 0) : values)),
    );
  const y = scaleOf(chart.y, dataRange('y'), Math.max(3, Math.round(height / 70)));
  const left = leftMargin(y);
  const plotWidth = width - left - RIGHT_MARGIN;
  const x = scaleOf(chart.x, dataRange('x'), Math.max(3, Math.round(plotWidth / 80)));
  const legend = drawLegend(chart.series, plotWidth);
  const legendTop = chart.title === undefined ? 6 : 28;
  const top = legendTop + legend.height + 4;
  const plotHeight = Math.max(60, height - top - BOTTOM_MARGIN);

  // Markers on the frame are drawn whole.
  const overhang = 5;
  const curves = chart.series.map((series, index) => {
    const pixelsOf = (values: ArrayLike<number>): Pixel[] =>
      Array.from(series.x, (value, i): Pixel => [
        overhang + plotWidth * x.share(value),
        overhang + plotHeight * (1 - y.share(values[i])),
      ]);
    const pixels = pixelsOf(series.y);
    return drawSeries(series, index, pixels, series.lower ? pixelsOf(series.lower) : pixels);
  });
  const plot = clipped(plotWidth + 2 * overhang, plotHeight + 2 * overhang, ...curves);
  const markup = [
    chart.title === undefined ? '' : heading(left, 20, chart.title, width - left, 13),
    translated(left, legendTop, legend.markup),
    translated(left, top, drawAxes(x, y, plotWidth, plotHeight, true), translated(-overhang, -overhang, plot)),
  ];
  return { markup: markup.join(''), width, height: top + plotHeight + BOTTOM_MARGIN };
}
