// The report of a comparison.
import type { Chart, Figure } from '../figures/index.ts';
import { formatArea, formatDuration, formatNumber, formatQuantity } from '../figures/numbers.ts';
import type { PlaceTable } from '../output/place-table.ts';
import {
  type Comparison,
  COMPARISON_MAPS,
  type ComparisonMapName,
  type ComparisonPlaceColumn,
  type Curve,
  type Pair,
} from '../results/comparison.ts';
import { chartFigures, mapFigures } from './figure-set.ts';
import { landmarksOf, MOST_LISTED, type RankedPlaces, rankPlaces } from './landmarks.ts';
import type { Look } from './layers.ts';
import { type Content, markup, table } from './page/html.ts';
import { floodViewer, mapGallery } from './page/maps.ts';
import { asClass, inMetres, placeList, spokenTime } from './page/places.ts';
import { chartGrid } from './page/series.ts';
import { factTiles, wholePage } from './page/shell.ts';
import { AXIS_LABELS } from './plots.ts';
import { stackAtlas } from './stack-atlas.ts';
import { type Allowance, packStill } from './viewer-data.ts';

const LOOKS: Record<string, Look> = {
  addedDepth: { ...COMPARISON_MAPS.addedDepth, palette: 'heat', kind: 'change' },
  newlyFlooded: {
    ...COMPARISON_MAPS.newlyFlooded,
    units: '',
    palette: 'categories',
    kind: 'class',
    classes: { 0: 'Base run', 1: 'New' },
  },
  arrivalTime: { ...COMPARISON_MAPS.arrivalTime, palette: 'time', kind: 'time' },
  maxDepth: { ...COMPARISON_MAPS.maxDepth, palette: 'water', kind: 'amount' },
};

type Charts = Record<'gauges' | 'sections', Chart[]>;

function chartsOf({ runs, gauges, sections }: Comparison): Charts {
  const chart = (title: string, label: string, curves?: Pair<Curve>): Chart[] => {
    if (!curves) return [];
    const series = (['base', 'other'] as const).map((run) => ({
      label: runs[run].name,
      x: curves[run].times,
      y: curves[run].values,
    }));
    const max = Math.max(runs.base.time, runs.other.time) || undefined;
    return [{ title, x: { label: 'Time', isTime: true, min: 0, max }, y: { label }, series }];
  };
  return {
    gauges: gauges.flatMap(({ name, levels, maxDepth }) =>
      maxDepth.base + maxDepth.other > 0 ? chart(name, AXIS_LABELS.level, levels) : [],
    ),
    sections: sections.flatMap(({ name, discharges }) => chart(name, AXIS_LABELS.discharge, discharges)),
  };
}

function seriesSections({ gauges, sections }: Comparison, charts: Charts): Content {
  const gaugeRows = gauges
    .slice(0, MOST_LISTED)
    .map(({ name, maxDepth: { base, other }, arrival }) => [
      name,
      ...[base, other, other - base].map((depth) => depth.toFixed(2)),
      spokenTime(arrival) ?? 'none',
    ]);
  const sectionRows = sections
    .slice(0, MOST_LISTED)
    .map(({ name, peak: { base, other } }) => [
      name,
      ...[base, other, other - base].map((flow) => formatQuantity(flow)),
    ]);
  const gaugeTable = table(
    ['Gauge', 'Base depth (m)', 'Scenario depth (m)', 'Added depth (m)', 'Arrival of the rise'],
    gaugeRows,
  );
  const sectionTable = table(['Section', 'Base peak (m³/s)', 'Scenario peak (m³/s)', 'Added (m³/s)'], sectionRows);
  return [
    gauges.length > 0 &&
      markup`<h2>Gauges</h2><p>The greatest depths at the gauges that both runs have.</p>${gaugeTable}${chartGrid(charts.gauges)}`,
    sections.length > 0 &&
      markup`<h2>Sections</h2><p>Discharge counts as positive in the direction of the scenario's peak flow.</p>${sectionTable}${chartGrid(charts.sections)}`,
  ];
}

function placesSection(
  { atPlaces, rise }: Comparison,
  found?: PlaceTable<ComparisonPlaceColumn> & RankedPlaces,
): Content {
  if (!atPlaces || !found) return undefined;
  const { columns } = found;
  const tallies = Object.entries({
    'Flooded in the base run': atPlaces.flooded.base,
    'Flooded in the scenario': atPlaces.flooded.other,
    'Newly flooded': atPlaces.newlyFlooded,
    [`Flooded in both, and deeper by over ${rise} m`]: atPlaces.deepened,
    'No longer flooded': atPlaces.noLongerFlooded,
  }).map(([name, { places, people }]) => [name, formatQuantity(places), people && formatQuantity(people, 3)]);
  const list = placeList(found, {
    'Arrival of the rise': (place) => spokenTime(columns.arrival_time[place]),
    'Base depth (m)': inMetres(columns.base_depth),
    'Scenario depth (m)': inMetres(columns.max_depth),
    'Added depth (m)': inMetres(columns.added_depth),
    'Base class': asClass(columns.base_hazard_class),
    'Scenario class': asClass(columns.hazard_class),
  });
  return markup`<h2>Places</h2>${table(['', 'Places', 'People'], tallies)}
${list && markup`<h3>Places that the scenario floods, in the order of arrival</h3>${list}`}`;
}

function runsSection({ runs, totals, maps }: Comparison): Content {
  const rows = (['base', 'other'] as const).map((run) => {
    const { name, title, time } = runs[run];
    const role = run === 'base' ? 'Base' : 'Scenario';
    return [
      `${role}: ${name}`,
      name === title ? undefined : title,
      formatDuration(time),
      formatArea(totals.flooded[run]),
    ];
  });
  return markup`<h2>The runs</h2><p>They are compared on pixels of ${formatNumber(maps.grid.dx)} m.</p>
${table(['Run', 'Case', 'Simulated time', 'Under water'], rows)}`;
}

export async function comparisonReport(
  comparison: Comparison,
  allowance: Allowance,
): Promise<{ page: string; figures: Iterable<[string, Figure]> }> {
  const { title, totals, rise, wetDepth, frameGap, gauges, sections, structures, atPlaces, breachTime, warnings } =
    comparison;
  const found = await comparison.places();
  const places = found && {
    ...found,
    ...rankPlaces(found.places, (place) => found.columns.max_depth[place] > 0, found.columns.arrival_time),
  };
  const atlas = stackAtlas(comparison.maps, LOOKS, landmarksOf({ gauges, sections, structures, places }));
  const data = packStill(atlas, allowance);
  const charts = chartsOf(comparison);
  const people = atPlaces?.newlyFlooded.people;
  const facts = factTiles({
    'Newly flooded': formatArea(totals.newlyFlooded),
    'Places added': atPlaces && formatQuantity(atPlaces.newlyFlooded.places),
    'People added': people === undefined ? undefined : formatQuantity(people, 3),
    'No longer flooded': totals.noLongerFlooded > 0 ? formatArea(totals.noLongerFlooded) : undefined,
    [`Deeper by over ${rise} m`]: formatArea(totals.deepened),
    'Greatest added depth': `${formatNumber(totals.greatestAddedDepth)} m`,
  });
  const introduction = `Ground counts as flooded under more than ${wetDepth} m of water, and has no colour if neither run floods it.`;
  const notes = {
    addedDepth:
      "The scenario's greatest depth less the base run's, whenever each occurs. Values beyond the scale take the colour of its end.",
    arrivalTime:
      `When the water first stands ${rise} m over the base run's, or first covers ground that is dry there. ` +
      `Over water, this comes from frames up to ${formatDuration(frameGap)} apart.` +
      (breachTime === undefined ? '' : ' Times count from the start of the breach.'),
  };
  const body = [
    warnings.map((warning) => markup`<p class="notice">${warning}</p>`),
    facts,
    floodViewer(data, 'addedDepth', undefined),
    placesSection(comparison, places),
    markup`<h2>Maps</h2>${mapGallery(data, introduction, notes)}`,
    seriesSections(comparison, charts),
    runsSection(comparison),
  ];
  const nameOf = (key: string): string => COMPARISON_MAPS[key as ComparisonMapName].name;
  return {
    page: wholePage(comparison, body, data),
    figures: [...mapFigures(title, atlas, nameOf), ...chartFigures(title, charts)],
  };
}
