// The report of a sweep.
import { type Chart, type Figure, SERIES_COLOURS } from '../figures/index.ts';
import { formatArea, formatNumber, formatQuantity, formatTally } from '../figures/numbers.ts';
import { countPlaces } from '../model/places.ts';
import type { PlaceTable } from '../output/place-table.ts';
import { tally } from '../output/risk.ts';
import { FEWEST_FOR_INFLUENCE } from '../results/ensemble/influence.ts';
import { type Band, type Ensemble, ENSEMBLE_MAPS, type EnsembleColumn } from '../results/ensemble/types.ts';
import type { EnsembleMapName, Influence, Outcome } from '../results/ensemble/types.ts';
import type { MapStack } from '../results/stack.ts';
import type { Variable } from '../results/sweep-record.ts';
import { chartFigures, mapFigures } from './figure-set.ts';
import { landmarksOf, type RankedPlaces, rankPlaces } from './landmarks.ts';
import type { Look } from './layers.ts';
import { type Content, markup, table } from './page/html.ts';
import { floodViewer, mapGallery } from './page/maps.ts';
import { asArrival, inMetres, placeList } from './page/places.ts';
import { chartGrid } from './page/series.ts';
import { factTiles, wholePage } from './page/shell.ts';
import { AXIS_LABELS } from './plots.ts';
import { stackAtlas } from './stack-atlas.ts';
import { type Allowance, packStill } from './viewer-data.ts';

const DEPTHS = ['depth05', 'depth50', 'depth95'] as const;
const ARRIVALS = ['arrival05', 'arrival50', 'arrival95'] as const;

const LOOKS: Record<string, Look> = {
  probability: { ...ENSEMBLE_MAPS.probability, units: '', palette: 'heat', kind: 'share' },
  ...Object.fromEntries(
    DEPTHS.map((key) => [key, { ...ENSEMBLE_MAPS[key], palette: 'water', kind: 'amount', scaleOf: 'depth95' }]),
  ),
  ...Object.fromEntries(
    ARRIVALS.map((key) => [key, { ...ENSEMBLE_MAPS[key], palette: 'time', kind: 'time', scaleOf: 'arrival95' }]),
  ),
};

const percent = (share: number): string => `${formatNumber(100 * share, 2)}%`;

/** A share or a depth of 0 is dry ground, which gets no colour. */
function withoutZeros(stack: MapStack<string>): MapStack<string> {
  const isAmount = (key: string): boolean => key in LOOKS && LOOKS[key].kind !== 'time';
  return {
    ...stack,
    read: (key, on) => stack.read(key, on).map((value) => (value === 0 && isAmount(key) ? NaN : value)),
  };
}

function bandChart({ name, kind, quantity, times: x, percentiles: [low, median, high] }: Band): Chart {
  const [colour] = SERIES_COLOURS;
  return {
    title: `${name} (${kind})`,
    x: { label: 'Time', isTime: true, min: 0, max: x.at(-1) || undefined },
    y: { label: AXIS_LABELS[quantity] },
    series: [
      { label: '5th to 95th percentile', x, y: high, lower: low, style: 'band', colour },
      { label: 'Median', x, y: median, colour },
    ],
  };
}

function spoken({ unit }: Outcome, value: number): string {
  return unit === 'm²' ? formatArea(value) : `${formatQuantity(value, 3)} ${unit}`.trim();
}

function influenceCell(influence: Influence | undefined, isStrongest: boolean): Content {
  if (!influence) return undefined;
  const { share, correlation = 0 } = influence;
  const text = `${Math.round(100 * share)}%${share < 0.1 || correlation === 0 ? '' : correlation > 0 ? ' ↑' : ' ↓'}`;
  return isStrongest ? markup`<strong>${text}</strong>` : text;
}

function outcomeSections({ outcomes, variables, gathered }: Ensemble): Content {
  const shown = outcomes.filter(({ percentiles }) => percentiles.at(-1)! > 0);
  const ranges = shown.map((outcome) => [outcome.name, ...outcome.percentiles.map((value) => spoken(outcome, value))]);
  const keys = variables.map(({ key }) => key);
  const shares = shown
    .filter(({ influences }) => influences.length > 0)
    .map(({ name, influences }) => [
      name,
      ...keys.map((key) =>
        influenceCell(
          influences.find((each) => each.key === key),
          influences[0].key === key,
        ),
      ),
    ]);
  const none =
    gathered < FEWEST_FOR_INFLUENCE
      ? `It takes ${FEWEST_FOR_INFLUENCE} runs or more to tell.`
      : 'No input changes these outcomes.';
  const influence = markup`<p>The share of each outcome's spread, in ranks, that an input explains alone. An arrow shows which
way the outcome goes as the input rises. Chance alone gives about ${percent(1 / (gathered - 1))} with this many runs.</p>
${table(['Outcome', ...keys], shares)}`;
  return markup`<h2>The range of outcomes</h2>${table(['Outcome', '5th percentile', 'Median', '95th percentile'], ranges)}
<h2>Which input matters most</h2>${shares.length > 0 ? influence : markup`<p>${none}</p>`}`;
}

function placesSection(found: PlaceTable<EnsembleColumn> & RankedPlaces): Content {
  const { places, columns } = found;
  const reachedBy = (least: number): string =>
    formatTally(tally(places, (at) => columns.flood_probability[at] >= least));
  const list = placeList(found, {
    'Runs that flood it': (place) => percent(columns.flood_probability[place]),
    'Depth, 5th (m)': inMetres(columns.max_depth_p05),
    'Depth, median (m)': inMetres(columns.max_depth_p50),
    'Depth, 95th (m)': inMetres(columns.max_depth_p95),
    'Arrival, 5th': asArrival(columns.arrival_time_p05),
    'Arrival, median': asArrival(columns.arrival_time_p50),
    'Arrival, 95th': asArrival(columns.arrival_time_p95),
  });
  return markup`<h2>Places</h2><p>Of ${formatQuantity(countPlaces(places))} listed, some run floods ${reachedBy(Number.MIN_VALUE)};
at least half flood ${reachedBy(0.5)}; and every run floods ${reachedBy(1)}.</p>${list}`;
}

function describeVariable(variable: Variable): string {
  if (variable.distribution === 'list') return variable.values.join(', ');
  const mode = variable.distribution === 'triangular' ? `, most often ${variable.mode}` : '';
  return `${variable.distribution} from ${variable.min} to ${variable.max}${mode}`;
}

function runsSection({ gathered, leftOut, sample, variables, maps }: Ensemble): Content {
  const design = sample ? `drawn at quasi-random points with seed ${sample.seed}` : 'one for each combination';
  return markup`<h2>The runs</h2><p>This page gathers ${gathered} of ${gathered + leftOut.length} runs, ${design}, on pixels of
${formatNumber(maps.grid.dx)} m. Every run counts alike, so the shares are chances only as far as these ranges are right, and
say nothing of how likely the event itself is.</p>
${table(
  ['Input', 'Values, in SI units'],
  variables.map((variable) => [variable.key, describeVariable(variable)]),
)}`;
}

export async function ensembleReport(
  ensemble: Ensemble,
  allowance: Allowance,
): Promise<{ page: string; figures: Iterable<[string, Figure]> }> {
  const { markers, lines, structures, focus, outcomes, warnings, wetDepth, hasBreach } = ensemble;
  const title = `${ensemble.title}: ${ensemble.gathered} runs`;
  const found = await ensemble.places();
  const places = found && {
    ...found,
    ...rankPlaces(found.places, (place) => found.columns.flood_probability[place] > 0, found.columns.arrival_time_p05),
  };
  const landmarks = landmarksOf({ gauges: markers, sections: lines, structures, places });
  const atlas = stackAtlas(withoutZeros(ensemble.maps), LOOKS, landmarks, focus);
  const data = packStill(atlas, allowance);
  const charts = ensemble.bands
    .filter(({ percentiles: [low, , high] }) => high.some((value) => value !== low[0]))
    .map(bandChart);
  const headline = outcomes.filter(({ name }) => !name.includes(' gauge ')).slice(0, 4);
  const facts = headline.map((outcome): [string, string] => {
    const [low, , high] = outcome.percentiles.map((value) => spoken(outcome, value));
    return [
      outcome.name,
      low === high ? low : `${low.split(' ')[1] === high.split(' ')[1] ? low.split(' ')[0] : low} to ${high}`,
    ];
  });
  const introduction =
    `Ground counts as flooded under more than ${wetDepth} m of water. Depths are over all runs, with dry as 0. Arrivals are ` +
    `over the runs that flood the place, and count from the start of the ${hasBreach ? 'breach' : 'run'}.`;
  const body = [
    warnings.map((warning) => markup`<p class="notice">${warning}</p>`),
    factTiles(Object.fromEntries(facts)),
    markup`<p>Ranges run from the 5th to the 95th percentile, and so hold nine runs in ten.</p>`,
    floodViewer(data, 'probability', undefined),
    outcomeSections(ensemble),
    places && placesSection(places),
    markup`<h2>Maps</h2>${mapGallery(data, introduction)}`,
    charts.length > 0 &&
      markup`<h2>Hydrographs</h2><p>Percentiles are taken at each time, so no single run need follow a curve.</p>${chartGrid(charts)}`,
    runsSection(ensemble),
  ];
  const nameOf = (key: string): string => ENSEMBLE_MAPS[key as EnsembleMapName].name;
  return {
    page: wholePage({ ...ensemble, title }, body, data),
    figures: [...mapFigures(title, atlas, nameOf), ...chartFigures(title, { hydrographs: charts })],
  };
}
