import { max, maxIndex } from 'd3-array';
import { formatDuration, formatNumber, formatQuantity } from '../../figures/numbers.ts';
import type { StructureSeries } from '../../results/index.ts';
import type { ReportContent } from '../content.ts';
import { MOST_LISTED } from '../landmarks.ts';
import { type Content, markup, table } from './html.ts';
import { spokenTime } from './places.ts';
import { chartGrid } from './series.ts';

function breachNote({ name, breach }: StructureSeries): Content {
  if (!breach) return undefined;
  const { width, bottom, sideSlope, duration } = breach;
  const sides = sideSlope > 0 ? `sides of ${formatNumber(sideSlope)} horizontal to 1 vertical` : 'upright sides';
  const growth = duration > 0 ? `grow over ${formatDuration(duration)}` : 'open at once';
  return `The breach in “${name}” is set to ${growth} to a floor ${formatNumber(width)} m wide at level ${formatNumber(bottom, 4)} m, with ${sides}. `;
}

export function structuresSection({ structures, charts, breachTime = 0 }: ReportContent): Content {
  if (structures.length === 0) return undefined;
  const listed = structures.slice(0, MOST_LISTED);
  const rows = listed.map(({ name, kind, times, discharge, upstream, downstream }) => {
    const peak = maxIndex(discharge, Math.abs);
    const flow = Math.abs(discharge[peak]);
    const highest = max([...upstream, ...downstream])?.toFixed(2);
    return [
      name,
      kind,
      flow ? formatQuantity(flow) : 'none',
      flow ? spokenTime(times[peak] - breachTime) : undefined,
      highest,
    ];
  });
  const headings = ['Structure', 'Kind', 'Peak flow (m³/s)', 'Time of peak', 'Highest level beside it (m)'];
  return markup`<h2>Structures</h2><p>${listed.map(breachNote)}Flow counts as positive in the direction of its peak.</p>
${table(headings, rows)}${chartGrid(charts.structures, 'large')}`;
}

export function profilesSection({ charts }: ReportContent): Content {
  if (charts.profiles.length === 0) return undefined;
  return markup`<h2>Profiles</h2><p>Along each line from its first point: the highest level that the water reached, and when.</p>
${chartGrid(charts.profiles, 'wide')}`;
}
