import { countPlaces, type Places } from '../model/places.ts';
import { csvRow } from './csv.ts';
import type { PlaceTable } from './place-table.ts';

/** In seconds. Each span of warning time ends at its limit; the first is for places that were wet already. */
export const WARNING_LIMITS: readonly number[] = [0, 900, 1800, 3600, 7200, Infinity];
const HAZARD_CLASSES = 6;

export interface Tally {
  places: number;
  /** Absent where the places count no people. */
  people?: number;
}

/** Adds up each place's weight, alone and times its people. */
export function tally(places: Places, weightOf: (place: number) => number | boolean): Tally {
  const hasPeople = places.people.length > 0;
  let [count, people] = [0, 0];
  for (let place = 0; place < countPlaces(places); place++) {
    const weight = Number(weightOf(place)) || 0;
    count += weight;
    if (hasPeople) people += weight * places.people[place];
  }
  return { places: count, people: hasPeople ? Number(people.toPrecision(12)) : undefined };
}

/** The flooded places of each hazard class, from H1, in each span of warning time. */
export function riskMatrix({ places, columns }: PlaceTable<'hazard_class' | 'arrival_time'>): Tally[][] {
  const spans = WARNING_LIMITS.length;
  const slots = columns.hazard_class.map((hazard, place) => {
    const span = WARNING_LIMITS.findLastIndex((limit) => columns.arrival_time[place] > limit) + 1;
    return (hazard - 1) * spans + span;
  });
  return Array.from({ length: HAZARD_CLASSES }, (_, row) =>
    WARNING_LIMITS.map((_limit, span) => tally(places, (place) => slots[place] === row * spans + span)),
  );
}

export function riskCsv(matrix: Tally[][]): string {
  const rows = matrix.flatMap((spans, row) =>
    spans.map(({ places, people }, span) => {
      const until = WARNING_LIMITS[span];
      return csvRow([row + 1, WARNING_LIMITS[span - 1], until < Infinity ? until : undefined, places, people]);
    }),
  );
  return `hazard_class,warning_from,warning_to,places,people\n${rows.join('')}`;
}
