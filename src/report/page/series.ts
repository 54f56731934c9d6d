import { maxIndex } from 'd3-array';
import type { ReportContent } from '../content.ts';
import { MOST_CHARTS, MOST_LISTED } from '../landmarks.ts';
import { type Chart, drawChart } from '../../figures/chart.ts';
import { columnFormat, formatNumber, formatQuantity } from '../../figures/numbers.ts';
import { svgDocument } from '../../figures/svg.ts';
import { flowSign } from '../plots.ts';
import { type Content, Markup, markup, table } from './html.ts';
import { spokenTime } from './places.ts';

const CHART_SIZES = { small: [372, 250], large: [554, 300], wide: [900, 280] } as const;

export function chartGrid(
  charts: Chart[],
  size: keyof typeof CHART_SIZES = charts.length > 4 || charts.length === 3 ? 'small' : 'large',
): Content {
  const [width, height] = CHART_SIZES[size];
  const drawings = charts.map((chart) => {
    const drawing = drawChart({ ...chart, height }, width);
    return new Markup(svgDocument(drawing, { role: 'img', 'aria-label': `${chart.title}: ${chart.y.label}` }));
  });
  return charts.length > 0 && markup`<div class="grid ${size}">${drawings}</div>`;
}

function limitsNote(listed: number, charts: Chart[], file: string): Content {
  const isCut = listed > MOST_LISTED || (charts.length === MOST_CHARTS && listed > MOST_CHARTS);
  return isCut && `This page lists up to ${MOST_LISTED} and plots up to ${MOST_CHARTS}; ${file} holds them all.`;
}

export function gaugesSection({ gauges, charts, flood, results, breachTime = 0 }: ReportContent): Content {
  if (gauges.length === 0) return undefined;
  const metres = columnFormat(
    gauges.map((peak) => peak.depth),
    3,
  );
  const speed = columnFormat(
    gauges.map((peak) => peak.speed),
    3,
  );
  const time = (seconds?: number): string | undefined =>
    spokenTime(seconds === undefined ? seconds : seconds - breachTime);
  const columns: Record<string, (peak: (typeof gauges)[number]) => Content> = {
    Gauge: ({ gauge }) => gauge.name,
    'x, y (m)': ({ gauge }) => gauge.position.map((value) => formatNumber(value, 4)).join(', '),
    Arrival: (peak) =>
      (peak.arrival === 0 ? 'already wet' : time(peak.arrival)) ??
      (peak.peakTime === undefined ? 'stayed dry' : undefined),
    'Observed arrival': (peak) => time(peak.observed?.arrival),
    'Time of peak': (peak) => time(peak.peakTime),
    'Highest level (m)': (peak) => (peak.peakTime === undefined ? `${metres(peak.level)} (bed)` : metres(peak.level)),
    'Observed level (m)': (peak) => metres(peak.observed?.level),
    'Greatest depth (m)': (peak) => metres(peak.depth),
    'Observed depth (m)': (peak) => metres(peak.observed?.depth),
    'Greatest speed (m/s)': (peak) => speed(peak.speed),
  };
  const rows = gauges.slice(0, MOST_LISTED).map((peak) => Object.values(columns).map((cell) => cell(peak)));
  return markup`<h2>Gauges</h2>
<p>Values at each point itself. The water arrives when it is first deeper than ${formatNumber(results.wetDepth ?? flood?.shownDepth ?? 0)} m,
or that much deeper than at the start.
${limitsNote(gauges.length, charts.gauges, 'gauges.csv')}</p>
${table(Object.keys(columns), rows)}${chartGrid(charts.peaks)}${chartGrid(charts.gauges)}`;
}

export function sectionsSection({ sections, charts, results, breachTime = 0 }: ReportContent): Content {
  if (sections.length === 0) return undefined;
  const rows = sections.slice(0, MOST_LISTED).map((section) => {
    const { name, times, discharge } = section;
    const [peak, sign] = [maxIndex(discharge, Math.abs), flowSign(section)];
    const volume = sign * results.summary.sectionVolumes[name];
    return [name, formatQuantity(sign * discharge[peak]), spokenTime(times[peak] - breachTime), formatQuantity(volume)];
  });
  return markup`<h2>Sections</h2>
<p>Discharge and volume count as positive in the direction of each section's peak flow.
${limitsNote(sections.length, charts.sections, 'sections.csv')}</p>
${table(['Section', 'Peak discharge (m³/s)', 'Time of peak', 'Net volume across (m³)'], rows)}${chartGrid(charts.sections)}`;
}
