import type { Results, SectionSeries } from '../results/index.ts';
import type { Chart } from '../figures/index.ts';
import { type Flood, readFlood } from './flood.ts';
import { gaugeCharts, type GaugePeak, gaugePeak, peakCharts, runCharts, sectionChart } from './plots.ts';

/** Of gauges, and of sections: how many are listed and marked, and how many get a chart. */
export const [MOST_LISTED, MOST_CHARTS] = [1000, 48];

/** All that a report shows, but for the frames. */
export interface ReportContent {
  results: Results;
  /** Absent until the run has written a frame. */
  flood?: Flood;
  gauges: GaugePeak[];
  sections: SectionSeries[];
  charts: Record<'gauges' | 'peaks' | 'sections' | 'run', Chart[]>;
}

export async function readContent(results: Results): Promise<ReportContent> {
  const [allGauges, allSections, history] = await Promise.all([
    results.gauges(),
    results.sections(),
    results.history(),
  ]);
  const places = {
    markers: allGauges.slice(0, MOST_LISTED).map(({ name, position }) => ({ name, position })),
    lines: allSections.slice(0, MOST_LISTED).map(({ name, line }) => ({ name, line })),
  };
  const flood = results.frames.length > 0 ? await readFlood(results, places) : undefined;
  const gauges = allGauges
    .filter(({ times }) => times.length > 0)
    .map((gauge) => gaugePeak(results, gauge, flood?.shownDepth ?? 0));
  const sections = allSections.filter(({ times }) => times.length > 0);
  const plotted = gauges.flatMap((peak) => gaugeCharts(results, peak));
  const byWorth = plotted.toSorted((a, b) => Number(b.series.length > 1) - Number(a.series.length > 1));
  // Those with observations are the last to be left out.
  const kept = new Set(byWorth.slice(0, MOST_CHARTS));
  const charts = {
    gauges: plotted.filter((chart) => kept.has(chart)),
    peaks: peakCharts(gauges),
    sections: sections.slice(0, MOST_CHARTS).map((section) => sectionChart(results, section)),
    run: history.times.length > 1 ? runCharts(results, history) : [],
  };
  return { results, flood, gauges, sections, charts };
}
