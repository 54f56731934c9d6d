import { readPrj } from '../crs/prj.ts';
import { ringArea, samePoint, withoutRepeats } from '../../mesh/geometry.ts';
import type { Point } from '../../mesh/mesh.ts';
import { InputError } from '../../support/errors.ts';
import { shellWord } from '../../support/shell.ts';
import { fitsDegrees, looksLikeDegrees, parseCrs, reprojection, WGS84 } from '../crs/crs.ts';
import { companionFile, readPart } from '../file.ts';
import { type Extent, extentOf } from '../../model/raster.ts';
import { quoted, refuse } from '../refusal.ts';
import { binaryKind } from '../signatures.ts';
import { isWorkbook } from '../table/open.ts';
import type { TableOptions } from '../table/table.ts';
import { narrowBytes } from '../text/decode.ts';
import { readCsvShapes } from './csv.ts';
import {
  featureProperty,
  type FeatureSet,
  type LineFeature,
  makeRing,
  type PointFeature,
  type PolygonFeature,
  type Shape,
} from './features.ts';
import { readGeoJson } from './geojson.ts';
import { partsBeside, readShapefile } from './shapefile.ts';

export interface VectorOptions extends TableOptions {
  /** The coordinate system to deliver. A file that declares another is reprojected. */
  crs?: string;
  /** Of a GeoPackage or a zip archive that has several. */
  layer?: string;
}

type Format = 'shapefile' | 'zip' | 'geopackage' | 'geojson' | 'csv';

function formatOf(file: string): Format {
  const head = readPart(file, 0, 1024);
  if (/\.(dbf|shx|prj|cpg)$/i.test(file)) refuse(file, 'this is a part of a shapefile. Name its .shp file.');
  if (/\.shp$/i.test(file) && head.toString('hex', 0, 4) === '0000270a') return 'shapefile';
  if (head.toString('latin1', 0, 6) === 'SQLite') return 'geopackage';
  if (isWorkbook(file)) return 'csv';
  if (/\.(zip|shz)$/i.test(file) && head.toString('latin1', 0, 2) === 'PK') return 'zip';
  const kind = binaryKind(head, file);
  const text = kind ? '' : narrowBytes(head, file).toString('latin1');
  if (!kind && (/\.(geo)?json$/i.test(file) || /^\s*\{/.test(text))) return 'geojson';
  if (!kind && !/\.(shp|gpkg|kml|gml|dxf|dwg|mif|tab|fgb)$/i.test(file)) return 'csv';
  const remedy = kind?.remedy ?? `Convert it with: ogr2ogr converted.geojson ${shellWord(file)}`;
  return refuse(file, `this is ${kind ? `${kind.name}, ` : ''}not a shapefile, GeoPackage, GeoJSON or CSV. ${remedy}`);
}

async function readLayer(
  file: string,
  format: Format,
  as: 'points' | 'paths',
  options: VectorOptions,
): Promise<FeatureSet<Shape>> {
  if (format === 'geopackage') return (await import('./geopackage.ts')).readGeoPackage(file, options);
  if (format === 'zip')
    return readShapefile((await import('./zipped.ts')).zippedParts(file, options.layer), file, options);
  if (options.layer !== undefined) refuse(file, 'it has no layers. Remove "layer", or pick features with "where".');
  if (format === 'shapefile') return readShapefile(partsBeside(file), file, options);
  return format === 'csv' ? readCsvShapes(file, as, options) : readGeoJson(file, options);
}

/** GeoJSON has no .prj file. One of its name counts only for map coordinates, and if no other file can own it. */
function takesPrj(file: string, format: Format, extent: Extent): boolean {
  if (format !== 'geojson') return format === 'csv';
  return !fitsDegrees(extent) && !['shp', 'asc', 'tif'].some((extension) => companionFile(file, extension));
}

async function readShapes(file: string, as: 'points' | 'paths', options: VectorOptions): Promise<FeatureSet<Shape>> {
  const format = formatOf(file);
  const layer = await readLayer(file, format, as, options);
  if (layer.features.length === 0)
    refuse(file, 'it holds no shapes. Save the edits to the layer, and export it again.');
  const extent = extentOf(layer.features.flatMap(({ parts }) => parts.flat()));
  let crs = layer.crs === undefined ? undefined : (await parseCrs(layer.crs, file)).definition;
  if (takesPrj(file, format, extent)) crs ??= (await readPrj(file)).crs?.definition;
  // By its standard GeoJSON is in degrees, but files in local or map coordinates often do not say otherwise.
  if (crs === undefined && format === 'geojson' && options.crs !== undefined && fitsDegrees(extent)) crs = WGS84;
  if (crs === undefined) {
    if (layer.features[0].kind !== 'points' && format !== 'csv' && looksLikeDegrees(extent)) {
      options.warn?.(
        `${file}: its coordinates look like degrees, but were read as metres. Set crs if they are degrees.`,
      );
    }
    return { features: layer.features };
  }
  const transform = await reprojection(file, 'vector', { from: crs, to: options.crs, warn: options.warn });
  if (!transform) return { crs, features: layer.features };
  const moved = (part: Point[]): Point[] => part.map(([x, y]) => transform(x, y));
  return { crs: options.crs, features: layer.features.map((shape) => ({ ...shape, parts: shape.parts.map(moved) })) };
}

function refuseKind(file: string, shape: Shape, wanted: string): never {
  return refuse(file, `it holds ${shape.kind}, but ${wanted} are needed here. Draw or export ${wanted}.`, shape.place);
}

function asPolygons(file: string, layer: FeatureSet<Shape>): FeatureSet<PolygonFeature> {
  const features = layer.features.map((shape) => {
    const isOpen = shape.kind === 'lines' && shape.parts.some((part) => !samePoint(part[0], part.at(-1)!));
    if (shape.kind === 'points' || isOpen) refuseKind(file, shape, 'polygons');
    if (shape.parts.some((part) => ringArea(part) === 0)) {
      refuse(file, 'this polygon has no area. It needs three or more corners, in order around it.', shape.place);
    }
    const rings = shape.parts.map((part, index) => makeRing(part, shape.holes?.[index] ?? false));
    return { polygon: { rings }, properties: shape.properties };
  });
  return { ...layer, features };
}

/** A feature with several parts is one polygon with several outer rings. Closed lines count as rings. */
export async function readPolygons(file: string, options: VectorOptions = {}): Promise<FeatureSet<PolygonFeature>> {
  return asPolygons(file, await readShapes(file, 'paths', options));
}

/** Each part of a feature is a line of its own. The rings of polygons count as closed lines. */
export async function readLines(file: string, options: VectorOptions = {}): Promise<FeatureSet<LineFeature>> {
  const layer = await readShapes(file, 'paths', options);
  const features = layer.features.flatMap((shape) => {
    if (shape.kind === 'points') refuseKind(file, shape, 'lines');
    return shape.parts.map((part) => {
      const line = withoutRepeats(shape.kind === 'polygons' ? [...part, part[0]] : part);
      if (line.length < 2) refuse(file, 'a line needs two or more different points.', shape.place);
      return { line, properties: shape.properties };
    });
  });
  return { ...layer, features };
}

function nameKey({ features }: FeatureSet<Shape>): string | undefined {
  return ['id', 'name', 'gauge', 'station', 'label'].find((key) =>
    features.some((shape) => (featureProperty(shape, key) ?? '') !== ''),
  );
}

function asPoints(file: string, layer: FeatureSet<Shape>): FeatureSet<PointFeature> {
  const key = nameKey(layer);
  const places = new Map<string, string>();
  const features = layer.features.flatMap((shape, index) => {
    if (shape.kind !== 'points') refuseKind(file, shape, 'points');
    const label = String(key ? (featureProperty(shape, key) ?? '') : index + 1);
    if (label === '') refuse(file, 'this point has no name. Give it one.', shape.place);
    return shape.parts[0].map((position, part, all) => {
      const name = all.length > 1 ? `${label}-${part + 1}` : label;
      if (places.has(name)) refuse(file, `${quoted(name)} also names ${places.get(name)}. Rename one.`, shape.place);
      places.set(name, shape.place);
      return { name, position, properties: shape.properties };
    });
  });
  return { ...layer, features };
}

/** Points under distinct names: their `id`, `name` or the like, or else their number from 1. */
export async function readPoints(file: string, options: VectorOptions = {}): Promise<FeatureSet<PointFeature>> {
  return asPoints(file, await readShapes(file, 'points', options));
}

/** Whichever the file holds. The rows of a table are the corners of polygons if each name has a run of them. */
export async function readPointsOrPolygons(
  file: string,
  options: VectorOptions = {},
): Promise<FeatureSet<PointFeature | PolygonFeature>> {
  const layer = await readShapes(file, 'points', options);
  if (layer.features.some(({ kind }) => kind !== 'points')) return asPolygons(file, layer);
  const key = nameKey(layer);
  const names = key ? layer.features.map((shape) => featureProperty(shape, key)) : [];
  if (names.includes(names[0], 1)) {
    try {
      const rings = await readPolygons(file, options);
      // Rows that no column groups are read as one ring, whatever their names.
      if (rings.features.length > 1 || names.every((name) => name === names[0])) return rings;
    } catch (error) {
      // They are points, then, and the name that repeats is the fault to tell of.
      if (!(error instanceof InputError)) throw error;
    }
  }
  return asPoints(file, layer);
}
