import type { PlaceColumn } from '../output/probe.ts';
import type { PlaceTable, Results, SectionSeries, StructureSeries } from '../results/index.ts';
import type { Chart } from '../figures/index.ts';
import { type Flood, readFlood } from './flood.ts';
import { landmarksOf, MOST_CHARTS, type RankedPlaces, rankPlaces } from './landmarks.ts';
import { gaugeCharts, type GaugePeak, gaugePeak, peakCharts, runCharts, sectionChart } from './plots.ts';
import { profileCharts, structureCharts } from './study-plots.ts';

/** All that a report shows, but for the frames. */
export interface ReportContent {
  results: Results;
  /** Absent until the run has written a frame. */
  flood?: Flood;
  gauges: GaugePeak[];
  sections: SectionSeries[];
  structures: StructureSeries[];
  places?: PlaceTable<PlaceColumn> & RankedPlaces;
  /** Times in tables count from this, where a breach has begun. */
  breachTime?: number;
  charts: Record<'structures' | 'profiles' | 'gauges' | 'peaks' | 'sections' | 'run', Chart[]>;
}

export async function readContent(results: Results): Promise<ReportContent> {
  const [allGauges, allSections, history] = await Promise.all([
    results.gauges(),
    results.sections(),
    results.history(),
  ]);
  const [allStructures, profiles, found] = [
    await results.structures(),
    await results.profiles(),
    await results.places(),
  ];
  const places = found && {
    ...found,
    ...rankPlaces(found.places, (place) => found.columns.max_depth[place] > 0, found.columns.arrival_time),
  };
  const landmarks = landmarksOf({
    gauges: allGauges,
    sections: allSections,
    structures: allStructures,
    profiles,
    places,
  });
  const flood = results.frames.length > 0 ? await readFlood(results, landmarks) : undefined;
  const gauges = allGauges
    .filter(({ times }) => times.length > 0)
    .map((gauge) => gaugePeak(results, gauge, flood?.shownDepth ?? 0));
  const sections = allSections.filter(({ times }) => times.length > 0);
  const plotted = gauges.flatMap((peak) => gaugeCharts(results, peak));
  const byWorth = plotted.toSorted((a, b) => Number(b.series.length > 1) - Number(a.series.length > 1));
  // Those with observations are the last to be left out.
  const kept = new Set(byWorth.slice(0, MOST_CHARTS));
  const structures = allStructures.filter(({ times }) => times.length > 0);
  const charts = {
    structures: structures.flatMap((structure) => structureCharts(results, structure)).slice(0, MOST_CHARTS),
    profiles: profiles.flatMap(profileCharts).slice(0, MOST_CHARTS),
    gauges: plotted.filter((chart) => kept.has(chart)),
    peaks: peakCharts(gauges),
    sections: sections.slice(0, MOST_CHARTS).map((section) => sectionChart(results, section)),
    run: history.times.length > 1 ? runCharts(results, history) : [],
  };
  return { results, flood, gauges, sections, structures, places, breachTime: results.summary.breachTime, charts };
}
