import {
  describeRaster,
  type Extent,
  isStretchedAt,
  metricCrs,
  MOST_STRETCH,
  parseCrs,
  stretchOf,
  unknownUnit,
} from '../formats/index.ts';
import type { Point } from '../mesh/mesh.ts';
import type { Model } from '../model/model.ts';
import { entriesOf, type Inputs } from './inputs.ts';
import type { CompleteCase } from './schema/case.ts';
import { layersOf } from './schema/field.ts';

/** Takes the case's own coordinate system, or else that of its first terrain raster that has one. */
export async function chooseCrs(inputs: Inputs, { crs, mesh, bed }: CompleteCase): Promise<void> {
  if (crs !== undefined) {
    const name = await nameIfNotMetric(crs, inputs.place('crs'));
    if (name) {
      const remedy = 'Name one in metres, such as the UTM zone; files that declare theirs are converted to it.';
      throw inputs.error('crs', `${name} is not in true metres, and the model must be. ${remedy}`);
    }
    inputs.crs = crs;
    return;
  }
  const tiles = [
    ...layersOf(bed ?? 0, 'bed').flatMap(({ layer: { value }, amountKey }) =>
      typeof value === 'object' ? entriesOf(value.raster ?? [], `${amountKey}.raster`) : [],
    ),
    ...entriesOf(mesh.raster ?? [], 'mesh.raster'),
  ];
  for (const [file, key] of tiles) {
    const header = await inputs.read(key, file, describeRaster);
    if (header.crs) return takeMetricCrs(inputs, key, file, header.crs, header.extent);
  }
}

/** Makes a file's system the model's, or the nearest one in true metres. */
export async function takeMetricCrs(
  inputs: Inputs,
  key: string,
  file: string,
  declared: string,
  [xmin, ymin, xmax, ymax]: Extent,
): Promise<void> {
  const centre: Point = [(xmin + xmax) / 2, (ymin + ymax) / 2];
  inputs.crs = await inputs.within(key, () => metricCrs(declared, centre, file));
  const [from, to] = [await parseCrs(declared), await parseCrs(inputs.crs)];
  if (inputs.crs === from.definition) return;
  const target = to.epsg ? `EPSG:${to.epsg}` : 'the same projection in metres';
  inputs.warn(
    key,
    `${file} is in ${from.name}, not in true metres, so it was converted to ${target}. Positions in the case, and in ` +
      'files that declare no coordinate system, are taken to be in that. Set "crs" to choose the system yourself.',
  );
}

/**
 * A model that has no coordinate system yet takes that of a file laid over it, so that later files are brought to the
 * same one. The mesh is in metres, so any other unit is a mismatch.
 */
export async function adoptCrs(inputs: Inputs, key: string, file: string, declared: string | undefined): Promise<void> {
  if (inputs.crs !== undefined || declared === undefined) return;
  const name = await nameIfNotMetric(declared, file);
  if (name) {
    const remedy = 'Name it, as in "crs: EPSG:32632", and the file will be converted.';
    throw inputs.error(key, `${file} is in ${name}, not in true metres, and the model's system is unknown. ${remedy}`);
  }
  const crs = await parseCrs(declared);
  if (crs.unit === 'unknown') throw inputs.error(key, `${file}: ${unknownUnit(crs)}`);
  inputs.crs = declared;
}

export async function modelCrs(inputs: Inputs): Promise<Model['crs']> {
  if (inputs.crs === undefined) return undefined;
  const { epsg, wkt, definition, name, unit } = await parseCrs(inputs.crs);
  if (unit === 'unknown') inputs.warn('crs', `Freshet does not know ${name}. Check that its unit is the metre.`);
  if (inputs.centre) await checkStretch(inputs, definition, name, inputs.centre);
  return { ...(epsg !== undefined && { epsg }), definition: wkt ?? definition };
}

/** A projection for the world is refused where it is not true. One for a continent is only warned of. */
async function checkStretch(inputs: Inputs, crs: string, name: string, centre: Point): Promise<void> {
  const stretch = await stretchOf(crs, centre);
  if (!(stretch > MOST_STRETCH)) return;
  const problem =
    `lengths in ${name} differ from those on the ground by ${(100 * stretch).toFixed(1)}% at the model. ` +
    'Set "crs" to a local system, such as the UTM zone; files that declare theirs are converted to it.';
  if (await isStretchedAt(crs, centre)) throw inputs.error('crs', problem);
  inputs.warn('crs', problem);
}

/** Web Mercator counts as not metric: its metres are true at the equator only. */
async function nameIfNotMetric(given: string, source: string): Promise<string | undefined> {
  const { unit, name } = await parseCrs(given, source);
  return (unit === 'metre' || unit === 'unknown') && !(await isStretchedAt(given)) ? undefined : name;
}
