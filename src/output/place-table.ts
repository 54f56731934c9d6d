// Values at places, as a run, a comparison and an ensemble all keep them.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { countPlaces, placeName, type Places } from '../model/places.ts';
import { withDescriptor, writeAtomically } from './atomic.ts';
import { csvCell, csvRow } from './csv.ts';
import { withFile } from './hdf5.ts';
import { FILES } from './layout.ts';
import { writePlainData } from './packed.ts';

export interface PlaceTable<Column extends string = string> {
  places: Places;
  /** By their headings in places.csv, with NaN for an empty cell. */
  columns: Record<Column, Float32Array>;
}

const PLACES_AT_A_TIME = 4096;

/** The seven digits that single precision holds, or nothing for NaN. */
export function singleDigits(value: number): number | undefined {
  if (Number.isNaN(value)) return undefined;
  const scale = 10 ** Math.max(0, Math.min(15, 6 - Math.floor(Math.log10(Math.abs(value)))));
  return Math.round(value * scale) / scale;
}

/** Writes a text with a piece for each place, without ever holding all of it. */
export function writeForPlaces(
  path: string,
  places: Places,
  [head, tail]: [string, string],
  textOf: (place: number) => string,
): Promise<void> {
  return writeAtomically(path, (partial) =>
    withDescriptor(partial, 'w', (file) => {
      let text = head;
      for (let place = 0; place < countPlaces(places); place++) {
        text += textOf(place);
        if (place % PLACES_AT_A_TIME !== 0) continue;
        writeFileSync(file, text);
        text = '';
      }
      writeFileSync(file, text + tail);
    }),
  );
}

export async function writePlaceTable(directory: string, table: PlaceTable): Promise<void> {
  const { places } = table;
  const { positions, people } = places;
  const columns = Object.values(table.columns);
  const head = csvRow(['place', 'x', 'y', ...Object.keys(table.columns), ...(people.length > 0 ? ['people'] : [])]);
  await writeForPlaces(join(directory, FILES.places), places, [head, ''], (place) => {
    let row = `${csvCell(placeName(places, place))},${positions[2 * place]},${positions[2 * place + 1]}`;
    for (const column of columns) row += `,${singleDigits(column[place]) ?? ''}`;
    return people.length > 0 ? `${row},${people[place]}\n` : `${row}\n`;
  });
  await writeAtomically(join(directory, FILES.placeStore), (partial) =>
    withFile(partial, 'w', (file) => writePlainData(file, table)),
  );
}
