import type { Point } from '../../mesh/mesh.ts';
import type { ReadOptions } from '../file.ts';
import { limits } from '../limits.ts';
import { quoted, refuse } from '../refusal.ts';
import { readText } from '../text/decode.ts';
import type { FeatureSet, Properties, Shape } from './features.ts';

type JsonObject = Partial<Record<string, unknown>>;

function asObject(value: unknown): JsonObject {
  return typeof value === 'object' && value !== null ? value : {};
}

function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const position = /at position (\d+)/.exec(message)?.[1];
    const place = position && `line ${text.slice(0, Number(position)).split('\n').length}`;
    const cause = message.replace(/ in JSON at.*/s, '').replace(/\s+/g, ' ');
    return refuse(file, `this is not valid JSON (${cause}). Correct it, or export the file again.`, place);
  }
}

/** Nested lists and objects are left out. */
function plainProperties(feature: JsonObject): Properties {
  const entries = Object.entries(asObject(feature.properties));
  const plain = entries.filter(([, value]) => value === null || typeof value !== 'object');
  const isNamed = entries.some(([key]) => /^(id|name)$/i.test(key));
  if (!isNamed && /string|number/.test(typeof feature.id)) plain.push(['id', feature.id]);
  return Object.fromEntries(plain) as Properties;
}

function geometryShape(file: string, { type, coordinates }: JsonObject, place: string): Omit<Shape, 'properties'> {
  const malformed = (): never =>
    refuse(file, `its coordinates are not those of a ${String(type)}. Each position is two numbers, [x, y].`, place);
  const list = (value: unknown): unknown[] => (Array.isArray(value) ? value : malformed());
  const point = (value: unknown): Point => {
    const [x, y] = list(value);
    return Number.isFinite(x) && Number.isFinite(y) ? [x as number, y as number] : malformed();
  };
  const path = (value: unknown): Point[] => (list(value).length > 0 ? list(value).map(point) : malformed());
  if (typeof type !== 'string' || !/^(Multi)?(Point|LineString|Polygon)$/.test(type)) {
    const found = typeof type === 'string' ? `${quoted(type)} is not a type of GeoJSON` : 'it has no "type"';
    refuse(file, `${found}. Export the layer as GeoJSON.`, place);
  }
  const members = type.startsWith('Multi') ? list(coordinates) : list(coordinates).length > 0 ? [coordinates] : [];
  if (type.endsWith('Point')) return { kind: 'points', parts: members.length > 0 ? [members.map(point)] : [], place };
  if (type.endsWith('LineString')) return { kind: 'lines', parts: members.map(path), place };
  const holes = members.flatMap((rings) => list(rings).map((_, index) => index > 0));
  return { kind: 'polygons', parts: members.flatMap((rings) => list(rings).map(path)), holes, place };
}

/** The `crs` member is from the 2008 specification; GDAL and QGIS still write it for projected data. */
function declaredCrs(root: JsonObject): string | undefined {
  const { name, code } = asObject(asObject(root.crs).properties);
  if (typeof name === 'string') return name;
  return typeof code === 'number' || typeof code === 'string' ? `EPSG:${code}` : undefined;
}

/** The shapes in a GeoJSON geometry, feature or collection. Empty ones are left out. */
export function shapesOf(
  file: string,
  value: unknown,
  properties: Properties,
  place: string,
  depth: number = 1,
): Shape[] {
  if (depth > limits.nesting) refuse(file, `collections may be nested at most ${limits.nesting} deep.`, place);
  const node = asObject(value);
  const members = node.type === 'FeatureCollection' ? node.features : node.geometries;
  if (Array.isArray(members)) {
    const placeOf = (index: number): string => (depth === 0 ? `feature ${index + 1}` : place);
    return members.flatMap((member, index) => shapesOf(file, member, properties, placeOf(index), depth + 1));
  }
  if (node.type === 'Feature') {
    return node.geometry === null ? [] : shapesOf(file, node.geometry, plainProperties(node), place, depth + 1);
  }
  const shape = geometryShape(file, node, place);
  return shape.parts.length > 0 ? [{ ...shape, properties }] : [];
}

export function readGeoJson(file: string, options: ReadOptions): FeatureSet<Shape> {
  const root = asObject(parseJson(readText(file, options), file));
  return { crs: declaredCrs(root), features: shapesOf(file, root, {}, 'feature 1', 0) };
}
