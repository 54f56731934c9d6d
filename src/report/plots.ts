import { maxIndex, mean } from 'd3-array';
import type { GaugeSeries, History, Observation, Results, SectionSeries } from '../results/index.ts';
import { type Chart, type ChartSeries, SERIES_COLOURS } from '../figures/index.ts';

export const AXIS_LABELS: Record<Observation['quantity'], string> = {
  level: 'Water level (m)',
  depth: 'Depth (m)',
  speed: 'Speed (m/s)',
  u: 'Velocity in x (m/s)',
  v: 'Velocity in y (m/s)',
  discharge: 'Discharge (m³/s)',
};

export interface GaugePeak {
  gauge: GaugeSeries;
  /** These three are absent at a gauge that stayed dry. */
  arrival?: number;
  peakTime?: number;
  speed?: number;
  depth: number;
  level: number;
  observed?: Results['observedPeaks'][number];
}

export function timeAxis({ summary }: Results): Chart['x'] {
  return { label: 'Time', isTime: true, min: 0, max: summary.time || undefined };
}

function speedsAt({ u, v }: GaugeSeries): number[] {
  return u.map((value, i) => Math.hypot(value, v[i]));
}

/** As in the maps: at a gauge that starts wet it is a rise above the first depth, or 0 if there is none. */
function arrivalAtGauge({ times, depth }: GaugeSeries, wetDepth: number): number | undefined {
  const first = depth[0] > wetDepth ? depth[0] : 0;
  return times[depth.findIndex((value) => value > first + wetDepth)] ?? (first > 0 ? times[0] : undefined);
}

/** Water no deeper than `shownDepth` is a film, which leaves a gauge dry. */
export function gaugePeak(results: Results, gauge: GaugeSeries, shownDepth: number): GaugePeak {
  const { times, depth, level } = gauge;
  const speeds = speedsAt(gauge);
  const [highest, fastest] = [level, speeds].map((values) =>
    maxIndex(values, (value, i) => (depth[i] > shownDepth ? value : NaN)),
  );
  return {
    gauge,
    depth: depth[maxIndex(depth)],
    level: level[Math.max(0, highest)],
    arrival: arrivalAtGauge(gauge, results.wetDepth ?? shownDepth),
    peakTime: times[highest],
    speed: speeds[fastest],
    observed: results.observedPeaks.find((peak) => peak.gauge === gauge.name),
  };
}

function seriesChart(results: Results, computed: Observation, sign: number = 1): Chart {
  const { name, quantity, times } = computed;
  const values = computed.values.map((value) => sign * value);
  const observed = results.observed
    .filter((series) => series.name === name && series.quantity === quantity)
    .map((series): ChartSeries => {
      const y = series.values.map((value, i) => (series.times[i] <= results.summary.time ? sign * value : NaN));
      return { label: 'Observed', x: series.times, y, style: 'points' };
    });
  const peaks = results.observedPeaks.flatMap((peak): ChartSeries[] => {
    const value = quantity === 'level' || quantity === 'depth' ? peak[quantity] : undefined;
    if (peak.gauge !== name || value === undefined) return [];
    return [{ label: 'Observed peak', x: [0, results.summary.time], y: [value, value], style: 'dashed' }];
  });
  const others = [...observed, ...peaks];
  const series = [{ label: others.length > 0 ? 'Computed' : undefined, x: times, y: values }, ...others];
  return { title: name, x: timeAxis(results), y: { label: AXIS_LABELS[quantity] }, series };
}

/** A chart for each quantity that was observed at the gauge, or else of its level if it ever got wet. */
export function gaugeCharts(results: Results, { gauge, observed, peakTime }: GaugePeak): Chart[] {
  const { name, times } = gauge;
  const quantities = (['level', 'depth', 'speed', 'u', 'v'] as const).filter(
    (quantity) =>
      results.observed.some((series) => series.name === name && series.quantity === quantity) ||
      (peakTime !== undefined && observed !== undefined && quantity in observed),
  );
  if (quantities.length === 0 && peakTime !== undefined) quantities.push('level');
  return quantities.map((quantity) => {
    const values = quantity === 'speed' ? speedsAt(gauge) : gauge[quantity];
    return seriesChart(results, { name, quantity, times, values });
  });
}

/** 1 if the peak flow crosses from left to right, else -1. */
export function flowSign({ discharge }: Pick<SectionSeries, 'discharge'>): number {
  return discharge[maxIndex(discharge, Math.abs)] < 0 ? -1 : 1;
}

/** The peak points upward, whichever way the line was drawn. */
export function sectionChart(results: Results, section: SectionSeries): Chart {
  const { name, times, discharge } = section;
  return seriesChart(results, { name, quantity: 'discharge', times, values: discharge }, flowSign(section));
}

/** Computed against observed, for each kind of peak that several gauges have. */
export function peakCharts(peaks: GaugePeak[]): Chart[] {
  const kinds = [
    ['level', 'Highest level', 'm'],
    ['depth', 'Greatest depth', 'm'],
    ['arrival', 'Arrival time', 's'],
  ] as const;
  return kinds.flatMap(([key, name, unit]): Chart[] => {
    const pairs = peaks.filter((peak) => peak[key] !== undefined && peak.observed?.[key] !== undefined);
    if (pairs.length < 2) return [];
    const [x, y] = [pairs.map((peak) => peak.observed![key]!), pairs.map((peak) => peak[key]!)];
    const error = Math.sqrt(mean(x, (value, i) => (y[i] - value) ** 2) ?? 0);
    const span = [Math.min(...x, ...y), Math.max(...x, ...y)];
    const series: ChartSeries[] = [
      { label: `${pairs.length} gauges, RMS difference ${error.toPrecision(3)} ${unit}`, x, y, style: 'points' },
      { label: 'Equal', x: span, y: span, style: 'dashed', colour: '#9aa5b1' },
    ];
    return [{ title: name, x: { label: `Observed (${unit})` }, y: { label: `Computed (${unit})` }, series }];
  });
}

export function runCharts(results: Results, history: History): Chart[] {
  const x = history.times;
  const volumes: ChartSeries[] = [
    { label: 'On the mesh', x, y: history.volume },
    { label: 'In', x, y: history.in, style: 'dashed', colour: SERIES_COLOURS[2] },
    { label: 'Out', x, y: history.out, style: 'dashed', colour: SERIES_COLOURS[1] },
  ];
  const fromZero = (title: string, label: string, series: ChartSeries[]): Chart => ({
    title,
    x: timeAxis(results),
    y: { label, min: 0 },
    series,
  });
  return [
    fromZero('Volume of water', 'Volume (m³)', volumes),
    fromZero('Size of the mesh', 'Cells', [{ x, y: history.cells }]),
  ];
}
