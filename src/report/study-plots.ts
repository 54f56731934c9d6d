// The charts of structures and profiles.
import { max, maxIndex } from 'd3-array';
import { type Chart, type ChartSeries, SERIES_COLOURS } from '../figures/index.ts';
import type { Profile, Results, StructureSeries } from '../results/index.ts';
import { AXIS_LABELS, flowSign, timeAxis } from './plots.ts';

const GROUND_COLOUR = '#8a6d3b';

/** Its flow, and the levels on either side with its breach's floor. A structure that nothing passes gets none. */
export function structureCharts(results: Results, structure: StructureSeries): Chart[] {
  const { name, kind, times: x, discharge, upstream, downstream, breachBottom } = structure;
  if (kind !== 'pool' && !max(discharge, Math.abs)) return [];
  const sign = flowSign(structure);
  // Between two dry sides, the table's upstream is only the left of the line.
  const [above, below] = sign < 0 && kind !== 'pool' ? [downstream, upstream] : [upstream, downstream];
  const levels: ChartSeries[] = [
    { label: kind === 'pool' ? 'Pool' : 'Upstream', x, y: above },
    { label: 'Downstream', x, y: below },
    { label: 'Floor of the breach', x, y: breachBottom, style: 'dashed', colour: GROUND_COLOUR },
  ];
  const flow = { x, y: discharge.map((value) => sign * value) };
  const known = levels.filter(({ y }) => maxIndex(Array.from(y)) >= 0);
  return [
    { title: `${name}: flow`, x: timeAxis(results), y: { label: AXIS_LABELS.discharge }, series: [flow] },
    { title: `${name}: levels`, x: timeAxis(results), y: { label: 'Level (m)' }, series: known },
  ];
}

export function profileCharts({ name, distance, ground, maxLevel, arrivalTime, peakTime }: Profile): Chart[] {
  const [unit, metres] = distance.at(-1)! > 5000 ? ['km', 1000] : ['m', 1];
  const x = distance.map((along) => along / metres);
  const along = { label: `Distance (${unit})`, min: 0, max: x.at(-1) };
  const levels: ChartSeries[] = [
    { label: 'Highest level', x, y: maxLevel, lower: ground, style: 'band', colour: SERIES_COLOURS[0] },
    { x, y: maxLevel, colour: SERIES_COLOURS[0] },
    { label: 'Ground', x, y: ground, colour: GROUND_COLOUR },
  ];
  const afterZero = (times: number[]): number[] => times.map((time) => (time > 0 ? time : NaN));
  const times: ChartSeries[] = [
    { label: 'Arrival', x, y: afterZero(arrivalTime) },
    { label: 'Peak', x, y: afterZero(peakTime) },
  ];
  return [
    { title: `${name}: levels`, x: along, y: { label: 'Level (m)' }, series: levels },
    { title: `${name}: times`, x: along, y: { label: 'Time', isTime: true, min: 0 }, series: times },
  ];
}
