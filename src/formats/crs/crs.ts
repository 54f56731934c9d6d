import { extname } from 'node:path';
import type { Point } from '../../mesh/mesh.ts';
import { shellWord } from '../../support/shell.ts';
import type { ReadOptions } from '../file.ts';
import type { Extent } from '../../model/raster.ts';
import { refuse } from '../refusal.ts';
import { geographicWkt, projectedWkt } from './compose.ts';
import type { Transform } from './projection.ts';
import type { Crs } from './recognise.ts';
import { parseWkt, unitOf } from './wkt.ts';

export const WGS84 = 'EPSG:4326';

/** In metres: sources differ by this much in the shift that they give for one datum. */
const DATUM_SPREAD = 5;

/** A larger error in lengths is not to be passed over in silence. */
export const MOST_STRETCH = 0.01;

// proj4 takes a while to load, and many cases have no coordinate system.
const load = async (): Promise<typeof import('./recognise.ts') & typeof import('./projection.ts')> => ({
  ...(await import('./recognise.ts')),
  ...(await import('./projection.ts')),
});

/** Takes an EPSG code or URN, WKT or a PROJ string. `source` names where it came from, for messages. */
export async function parseCrs(definition: string, source?: string): Promise<Crs> {
  return (await load()).recognise(definition, source).crs;
}

/** Whether the same coordinates mean the same place in both, however each is written. */
export async function sameCrs(first: string, second: string): Promise<boolean> {
  if (first === second) return true;
  const { recognise, disagreement } = await load();
  const [a, b] = [recognise(first), recognise(second)];
  if (a.crs.definition === b.crs.definition || (a.crs.epsg && a.crs.epsg === b.crs.epsg)) return true;
  if (!a.projection || !b.projection) return (await import('./identify.ts')).sameDefinition(a.crs.wkt, b.crs.wkt);
  const shiftsMayDiffer = [a, b].every(({ projection }) => projection?.datum.datum_params?.some(Boolean));
  return (
    disagreement(a.projection, b.projection) < (shiftsMayDiffer && !(a.crs.epsg && b.crs.epsg) ? DATUM_SPREAD : 0.01)
  );
}

/** Longitude comes before latitude. Undefined if a projection or a datum shift is not known; NaN for a bad point. */
export async function createTransform(from: string, to: string): Promise<Transform | undefined> {
  if (await sameCrs(from, to)) return (x, y) => [x, y];
  const { recognise, transformBetween } = await load();
  const [source, target] = [recognise(from).projection, recognise(to).projection];
  return source && target && transformBetween(source, target);
}

/** Metres in a unit of a projected system's coordinates, if that is known. */
export async function metresInUnit(definition: string): Promise<number | undefined> {
  const { crs, projection } = (await load()).recognise(definition);
  return crs.unit === 'metre' ? 1 : (projection?.to_meter ?? unitOf(parseWkt(crs.wkt ?? '')));
}

/** The share by which the system's lengths differ from those on the ground at a position; NaN if that is not known. */
export async function stretchOf(definition: string, at: Point): Promise<number> {
  const { recognise, stretchAt } = await load();
  const { projection } = recognise(definition);
  return projection ? stretchAt(projection, at) : NaN;
}

/** Whether it is a projection for the world that is not true at the position. One true at the equator never is. */
export async function isStretchedAt(definition: string, at?: Point): Promise<boolean> {
  const { recognise, isWorldProjection } = await load();
  const { projection } = recognise(definition);
  if (!projection || !isWorldProjection(projection)) return false;
  if (/^(merc|eqc)$/.test(projection.projName) && !projection.lat_ts) return true;
  return at !== undefined && !((await stretchOf(definition, at)) <= MOST_STRETCH);
}

export function unknownUnit({ name }: Crs): string {
  return `Freshet does not know ${name}, nor its unit. If that is the metre, add "crs: ${name}" to the case.`;
}

/**
 * A system in true metres for a model at `near`: the given one if it is such; the same projection in metres for one
 * in feet; and otherwise the UTM zone.
 */
export async function metricCrs(definition: string, near: Point, source: string = 'crs'): Promise<string> {
  const { recognise } = await load();
  const { crs, projection } = recognise(definition, source);
  const isStretched = await isStretchedAt(definition, near);
  if (crs.unit === 'unknown') refuse(source, unknownUnit(crs));
  if (crs.unit === 'metre' && !isStretched) return crs.definition;
  if (crs.proj && projection && crs.unit !== 'degree' && !isStretched) {
    const twin = (await import('./registry.ts')).metricTwin(crs.name);
    const inMetres = twin ? `EPSG:${twin}` : crs.proj.replace(/\+(units|to_meter)=\S+/, '+units=m');
    if (await createTransform(definition, inMetres)) return inMetres;
  }
  const [longitude, latitude] =
    crs.unit === 'degree' ? near : ((await createTransform(definition, WGS84))?.(...near) ?? []);
  if (longitude === undefined || latitude === undefined || !(Math.abs(latitude) <= 90)) {
    refuse(source, `${crs.name} is not in metres, and cannot be converted here. Use gdalwarp or ogr2ogr with -t_srs.`);
  }
  return `EPSG:${(latitude < 0 ? 32_701 : 32_601) + (Math.floor((longitude + 540) / 6) % 60)}`;
}

/** For data that declares no system: a small area far from the origin, within the range of degrees. */
export function looksLikeDegrees([xmin, ymin, xmax, ymax]: Extent): boolean {
  const span = Math.max(xmax - xmin, ymax - ymin);
  return fitsDegrees([xmin, ymin, xmax, ymax]) && span < 2 && Math.hypot(xmin, ymin) > 10;
}

export function fitsDegrees([xmin, ymin, xmax, ymax]: Extent): boolean {
  return xmin >= -180 && xmax <= 360 && ymin >= -90 && ymax <= 90;
}

const commands = {
  raster: (file: string, to: string): string => `gdalwarp -t_srs ${to} -r bilinear ${file} converted.tif`,
  vector: (file: string, to: string): string => `ogr2ogr -t_srs ${to} converted.shp ${file}`,
};

/** What moves a file's coordinates into the model's system: undefined if they are in it; refused if nothing can. */
export async function reprojection(
  file: string,
  kind: 'raster' | 'vector' | 'mesh',
  { from, to, warn }: { from?: string; to?: string } & ReadOptions,
): Promise<Transform | undefined> {
  if (from === undefined || to === undefined || (await sameCrs(from, to))) return undefined;
  const [source, target] = [await parseCrs(from, file), await parseCrs(to)];
  const transform = await createTransform(from, to);
  if (!transform) {
    const remedy =
      kind === 'mesh' || extname(file).toLowerCase() === '.csv'
        ? "Export it again in the model's system."
        : `Convert it with: ${commands[kind](shellWord(file), shellWord(target.definition))}`;
    refuse(file, `it is in ${source.name} and the model in ${target.name}; Freshet cannot convert these. ${remedy}`);
  }
  warn?.(`${file}: reprojected from ${source.name} to ${target.name}.`);
  return (x, y) => {
    const image = source.unit === 'degree' && !fitsDegrees([x, y, x, y]) ? [NaN] : transform(x, y);
    if (image.every(Number.isFinite)) return image as Point;
    return refuse(file, `(${x}, ${y}) in ${source.name} has no place in ${target.name}. Check both systems.`);
  };
}

/** WKT for a PROJ string in metres, which it holds in the form that GDAL and QGIS read for any projection. */
export async function wktOfProj(proj: string): Promise<string | undefined> {
  const projection = (await load()).makeProjection(proj);
  if (!projection) return undefined;
  const geographic = geographicWkt({ a: projection.a, b: projection.b });
  return projectedWkt({ geographic, method: 'custom_proj4', metres: 1, proj });
}
