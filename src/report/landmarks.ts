// What is drawn over the maps, whatever the report.
import { range } from 'd3-array';
import type { Line, Marker } from '../figures/labels.ts';
import { countPlaces, placeName, placePosition, type Places } from '../model/places.ts';
import type { StructureEntry } from '../model/model.ts';
import type { Atlas } from './atlas.ts';

/** Of gauges, and of sections: how many are listed and marked, and how many get a chart. */
export const [MOST_LISTED, MOST_CHARTS] = [1000, 48];
/** Of places: how many are listed and named, and how many are marked. */
export const [MOST_PLACES_LISTED, MOST_PLACES_MARKED] = [100, 20_000];

/** Places with the order in which a report lists those that the flood reaches. */
export interface RankedPlaces {
  places: Places;
  reached: number[];
}

/** The earliest arrival comes first. */
export function rankPlaces(places: Places, isReached: (place: number) => boolean, arrival: Float32Array): RankedPlaces {
  const time = (place: number): number => (Number.isNaN(arrival[place]) ? Number.MAX_VALUE : arrival[place]);
  return {
    places,
    reached: range(countPlaces(places))
      .filter(isReached)
      .sort((a, b) => time(a) - time(b)),
  };
}

function placeMarkers({ places, reached }: RankedPlaces): Marker[] {
  const isReached = new Set(reached);
  const others = range(countPlaces(places)).filter((place) => !isReached.has(place));
  const thinned = (list: number[], room: number): number[] =>
    list.filter((_, i) => i % Math.ceil(list.length / room) === 0);
  const named = reached.slice(0, MOST_PLACES_LISTED);
  const rest = [reached.slice(named.length), others].flatMap((list) => thinned(list, MOST_PLACES_MARKED / 2));
  return [...named, ...rest].map((place, i) => ({
    name: i < MOST_PLACES_LISTED ? placeName(places, place) : '',
    position: placePosition(places, place),
    kind: isReached.has(place) ? 'flooded' : 'dry',
  }));
}

interface Landmarks {
  gauges: Marker[];
  sections: Line[];
  profiles?: Line[];
  structures?: StructureEntry[];
  places?: RankedPlaces;
}

export function landmarksOf(landmarks: Landmarks): Pick<Atlas, 'markers' | 'lines'> {
  const { gauges, sections, profiles = [], structures = [], places } = landmarks;
  const breaches = structures.flatMap(({ breach }): Marker[] =>
    breach ? [{ name: '', position: breach.at, kind: 'breach' }] : [],
  );
  return {
    markers: [
      ...(places ? placeMarkers(places) : []),
      ...gauges.slice(0, MOST_LISTED).map(({ name, position }) => ({ name, position })),
      ...breaches,
    ],
    lines: [
      ...structures.map(({ name, line, kind }): Line => ({ name, line, kind: kind === 'culvert' ? kind : 'wall' })),
      ...sections.slice(0, MOST_LISTED).map(({ name, line }) => ({ name, line })),
      ...profiles.slice(0, MOST_CHARTS).map(({ name, line }): Line => ({ name, line, kind: 'profile' })),
    ],
  };
}
