import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Point } from '../mesh/mesh.ts';
import { placeName, placePosition, placeRings, ringMoments } from '../model/places.ts';
import { FILES } from '../output/layout.ts';
import { type PlaceTable, singleDigits, writeForPlaces } from '../output/place-table.ts';
import { InputError } from '../support/errors.ts';
import { crsMember, type Placement } from './outline.ts';
import type { ExportOptions } from './plan.ts';

export const PLACES_LAYER = 'places.geojson';

/** Whether the options name nothing to write, which asks for all that there is. */
export function asksForAll({ maps = [], frames = [], times = [], outline, ugrid, places }: ExportOptions): boolean {
  return maps.length + frames.length + times.length === 0 && !outline && !ugrid && !places;
}

export function wantsPlaces(directory: string, options: ExportOptions): boolean {
  if (existsSync(join(directory, FILES.placeStore))) return options.places || asksForAll(options);
  if (options.places) throw new InputError(`${directory} has no places. A case names them with output.places.`);
  return false;
}

function geometryOf({ places }: PlaceTable, place: number, placement: Placement): object {
  const polygons: Point[][][] = [];
  for (const ring of placeRings(places, place)) {
    const corners = Array.from({ length: ring.length / 2 + 1 }, (_, corner) => {
      const at = (2 * corner) % ring.length;
      return placement.convert([ring[at], ring[at + 1]]);
    });
    const isHole = ringMoments(ring, [ring[0], ring[1]])[0] < 0 && polygons.length > 0;
    if (isHole) polygons.at(-1)!.push(corners);
    else polygons.push([corners]);
  }
  if (polygons.length > 0) return { type: 'MultiPolygon', coordinates: polygons };
  return { type: 'Point', coordinates: placement.convert(placePosition(places, place)) };
}

/** A feature for each place, with the columns of places.csv. */
export function writePlacesLayer(path: string, placement: Placement, table: PlaceTable): Promise<void> {
  const { places } = table;
  const columns = Object.entries(table.columns);
  const head = JSON.stringify({ type: 'FeatureCollection', crs: crsMember(placement), features: [] }).slice(0, -2);
  return writeForPlaces(path, places, [head, '\n]}\n'], (place) => {
    const properties: Record<string, unknown> = { place: placeName(places, place), people: places.people.at(place) };
    for (const [name, values] of columns) properties[name] = singleDigits(values[place]) ?? null;
    const feature = { type: 'Feature', properties, geometry: geometryOf(table, place, placement) };
    return `${place > 0 ? ',' : ''}\n${JSON.stringify(feature)}`;
  });
}
