import { formatDuration, formatQuantity, formatTally } from '../../figures/numbers.ts';
import { countPlaces, placeName } from '../../model/places.ts';
import { riskMatrix, type Tally, tally, WARNING_LIMITS } from '../../output/risk.ts';
import type { ReportContent } from '../content.ts';
import { MOST_PLACES_LISTED, type RankedPlaces } from '../landmarks.ts';
import { type Content, markup, table } from './html.ts';

export type PlaceCells = Record<string, (place: number) => Content>;

export const inMetres =
  (values: Float32Array) =>
  (place: number): Content =>
    Number.isNaN(values[place]) ? undefined : values[place].toFixed(2);

export const asClass =
  (values: Float32Array) =>
  (place: number): Content =>
    values[place] > 0 ? `H${values[place]}` : undefined;

/** To the second, which is as well as any arrival is known outside a laboratory. */
export function spokenTime(seconds: number | undefined): string | undefined {
  if (seconds === undefined || Number.isNaN(seconds)) return undefined;
  const size = Math.abs(seconds);
  return formatDuration(size >= 20 ? Math.round(size) : size) + (seconds < 0 ? ' before' : '');
}

export const asArrival =
  (values: Float32Array) =>
  (place: number): Content =>
    values[place] <= 0 ? 'already wet' : spokenTime(values[place]);

/** The places that are reached, in their order. */
export function placeList({ places, reached }: RankedPlaces, cells: PlaceCells): Content {
  if (reached.length === 0) return undefined;
  const rows = reached
    .slice(0, MOST_PLACES_LISTED)
    .map((place) => [
      placeName(places, place),
      places.people.length > 0 ? formatQuantity(places.people[place], 3) : undefined,
      ...Object.values(cells).map((cell) => cell(place)),
    ]);
  const cut = reached.length > rows.length && `The first ${rows.length} are listed; places.csv holds them all.`;
  return markup`${table(['Place', 'People', ...Object.keys(cells)], rows)}${cut && markup`<p class="caption">${cut}</p>`}`;
}

function spanName(span: number): string {
  const [from, to] = [WARNING_LIMITS[span - 1], WARNING_LIMITS[span]];
  if (span === 0) return 'Already wet';
  if (to === Infinity) return `Over ${formatDuration(from)}`;
  return from === 0 ? `Within ${formatDuration(to)}` : `${formatDuration(from)} to ${formatDuration(to)}`;
}

function riskTable(matrix: Tally[][]): Content {
  const counts = matrix.map((row) => row.map(({ places, people }) => people ?? places));
  const total = (values: number[]): number => values.reduce((a, b) => a + b);
  const sums = WARNING_LIMITS.map((_, span) => total(counts.map((row) => row[span])));
  const rows = [...counts, sums].map((row, index) => [
    index < counts.length ? `H${index + 1}` : 'All classes',
    ...[...row, total(row)].map((count, span) =>
      span === 0 && sums[0] === 0 ? undefined : count ? formatQuantity(count, 3) : '–',
    ),
  ]);
  return table(['Hazard class', ...WARNING_LIMITS.map((_, span) => spanName(span)), 'In all'], rows);
}

export function placesSection({ places: found, breachTime, results }: ReportContent): Content {
  if (!found) return undefined;
  const { places, columns, reached } = found;
  const flooded = tally(places, (place) => columns.max_depth[place] > 0);
  const strays = tally(places, (place) => Number.isNaN(columns.ground[place])).places;
  const end = results.summary.time - (breachTime ?? 0);
  const isRising = (place: number): boolean => columns.peak_time[place] >= Math.fround(end) * (1 - 1e-6);
  const rising = tally(places, isRising).places;
  const notice = markup`<p class="notice">At ${formatTally({ places: rising })} the water was still rising when the run ended, and may get deeper than shown.</p>`;
  const list = placeList(found, {
    Arrival: asArrival(columns.arrival_time),
    'Time of peak': (place) => (isRising(place) ? 'still rising' : spokenTime(columns.peak_time[place])),
    'Ground (m)': inMetres(columns.ground),
    'Greatest depth (m)': inMetres(columns.max_depth),
    'Greatest speed (m/s)': inMetres(columns.max_speed),
    'Hazard class': asClass(columns.hazard_class),
    'Time under water': (place) => spokenTime(columns.duration[place]),
  });
  const details = markup`<h3>${flooded.people === undefined ? 'Places' : 'People'} at risk, by hazard class and warning time</h3>
${riskTable(riskMatrix(found))}<h3>Flooded places, in the order of arrival</h3>${list}`;
  return markup`<h2>Places</h2>
<p>Of ${formatQuantity(countPlaces(places))} listed, the flood reaches ${formatTally(flooded)}.
${strays > 0 && `Outside the model, and not assessed: ${formatTally({ places: strays })}.`}
Warning time runs from the start of the ${breachTime === undefined ? 'run' : 'breach'} until the water arrives, with nothing taken off for raising the alarm.</p>
${rising > 0 && notice}${reached.length > 0 && details}`;
}
