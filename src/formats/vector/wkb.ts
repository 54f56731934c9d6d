// Well-known binary, as GeoPackage holds it.
import type { Point } from '../../mesh/mesh.ts';
import { limits } from '../limits.ts';

export type Geometry =
  { type: string; coordinates: unknown[] | Point } | { type: 'GeometryCollection'; geometries: Geometry[] };

export class CurveError extends Error {}

/** By WKB's code. Without arcs, the types for curves are plain lines and polygons, which QGIS often stores so. */
const multiples: Partial<Record<number, string>> = {
  4: 'MultiPoint',
  5: 'MultiLineString',
  6: 'MultiPolygon',
  10: 'Polygon',
  11: 'MultiLineString',
  12: 'MultiPolygon',
};
const [POINT, LINE, POLYGON, COLLECTION, ARC, COMPOUND_CURVE] = [1, 2, 3, 7, 8, 9];

/** As a GeoJSON geometry, in x and y alone. Throws if the bytes are cut short. */
export function parseWkb(bytes: Uint8Array): Geometry {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;
  const geometry = (depth: number): Geometry => {
    if (depth > limits.nesting) throw new Error('a geometry is nested too deeply');
    const isLittle = view.getUint8(at++) === 1;
    const integer = (): number => view.getUint32((at += 4) - 4, isLittle);
    const list = <T>(read: () => T): T[] => {
      const items: T[] = [];
      for (let count = integer(); count > 0; count--) items.push(read());
      return items;
    };
    // ISO adds 1000 to the type for heights, 2000 for measures and 3000 for both; older writers set the top bits.
    const code = integer();
    const type = (code & 0xffff) % 1000;
    const axes = 2 + Math.ceil(Math.floor((code & 0xffff) / 1000) / 2) + (code >>> 31) + ((code >>> 30) & 1);
    const point = (): Point => {
      at += 8 * axes;
      return [view.getFloat64(at - 8 * axes, isLittle), view.getFloat64(at - 8 * axes + 8, isLittle)];
    };
    if (type === POINT) return { type: 'Point', coordinates: point().filter((value) => !Number.isNaN(value)) };
    if (type === LINE) return { type: 'LineString', coordinates: list(point) };
    if (type === POLYGON) return { type: 'Polygon', coordinates: list(() => list(point)) };
    if (type === COLLECTION) return { type: 'GeometryCollection', geometries: list(() => geometry(depth + 1)) };
    if (type === ARC || (type !== COMPOUND_CURVE && !multiples[type])) throw new CurveError();
    const members = list(() => (geometry(depth + 1) as { coordinates: unknown[] }).coordinates);
    if (type === COMPOUND_CURVE) return { type: 'LineString', coordinates: members.flat() };
    return { type: multiples[type]!, coordinates: members };
  };
  return geometry(0);
}
