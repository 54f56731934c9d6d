import { statSync } from 'node:fs';
import { ringArea } from '../../mesh/geometry.ts';
import type { Point } from '../../mesh/mesh.ts';
import { parsePrj } from '../crs/prj.ts';
import { companionFile, readBytes, type ReadOptions } from '../file.ts';
import { refuse } from '../refusal.ts';
import type { NamedBytes } from './code-page.ts';
import { readDbase } from './dbase.ts';
import type { FeatureSet, Shape } from './features.ts';

const HEADER_SIZE = 100;
const shapeTypes = { point: 1, line: 3, polygon: 5, multipoint: 8 };

function damaged(file: string, place?: string): never {
  return refuse(file, 'this shapefile is damaged or cut short. Copy or export it again.', place);
}

function readGeometry(file: string, record: Buffer, place: string): Omit<Shape, 'properties'> | undefined {
  const integer = (at: number): number => (at + 4 <= record.length ? record.readUInt32LE(at) : damaged(file, place));
  const pointsAt = (start: number, count: number): Point[] => {
    if (start + 16 * count > record.length) damaged(file, place);
    return Array.from({ length: count }, (_, index) => {
      const [x, y] = [record.readDoubleLE(start + 16 * index), record.readDoubleLE(start + 16 * index + 8)];
      return Math.abs(x) + Math.abs(y) < 1e12 ? [x, y] : damaged(file, place);
    });
  };
  // Types with heights are 10 higher and those with measures 20; both begin like the plain ones.
  const type = integer(0) < 30 ? integer(0) % 10 : NaN;
  if (type === 0) return undefined;
  if (type === shapeTypes.point) return { kind: 'points', parts: [pointsAt(4, 1)], place };
  if (type === shapeTypes.multipoint) return { kind: 'points', parts: [pointsAt(40, integer(36))], place };
  if (type !== shapeTypes.line && type !== shapeTypes.polygon) {
    refuse(file, `shape type ${integer(0)} is not a point, line or polygon. Export the layer as one of these.`, place);
  }
  const partCount = integer(36);
  const points = pointsAt(44 + 4 * partCount, integer(40));
  const parts = Array.from({ length: partCount }, (_, part) => {
    const [start, end] = [integer(44 + 4 * part), part + 1 < partCount ? integer(48 + 4 * part) : points.length];
    return start < end && end <= points.length ? points.slice(start, end) : damaged(file, place);
  });
  if (partCount === 0) return undefined;
  if (type === shapeTypes.line) return { kind: 'lines', parts, place };
  // Holes run against the largest ring. The format asks for clockwise outer rings, but not every writer obeys.
  const areas = parts.map(ringArea);
  const largest = areas.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  return { kind: 'polygons', parts, holes: areas.map((area) => area * largest < 0), place };
}

/** One of a shapefile's files, by its extension; undefined if it is missing or empty. */
export type ShapefileParts = (extension: string) => NamedBytes | undefined;

export function partsBeside(file: string): ShapefileParts {
  return (extension) => {
    const name = extension === 'shp' ? file : companionFile(file, extension);
    return name && statSync(name).size > 0 ? { name, bytes: readBytes(name) } : undefined;
  };
}

/** Where the records start. Editing in place leaves gaps and stale records, which only the index tells apart. */
function recordStarts(file: string, bytes: Buffer, index: NamedBytes | undefined): number[] {
  const endOf = (part: Buffer, name: string): number =>
    part.length >= HEADER_SIZE && 2 * part.readUInt32BE(24) <= part.length ? 2 * part.readUInt32BE(24) : damaged(name);
  const starts: number[] = [];
  if (index) {
    const end = endOf(index.bytes, index.name);
    for (let at = HEADER_SIZE; at + 8 <= end; at += 8) starts.push(2 * index.bytes.readUInt32BE(at));
    return starts;
  }
  const end = endOf(bytes, file);
  for (let at = HEADER_SIZE; at < end; at += at + 8 > end ? Infinity : 8 + 2 * bytes.readUInt32BE(at + 4))
    starts.push(at);
  return starts;
}

export async function readShapefile(
  parts: ShapefileParts,
  named: string,
  options: ReadOptions,
): Promise<FeatureSet<Shape>> {
  const { name: file, bytes } = parts('shp') ?? damaged(named);
  const [table, prj] = [parts('dbf'), parts('prj')];
  const records = table && (await readDbase(table, parts('cpg'), options));
  const starts = recordStarts(file, bytes, parts('shx'));
  if (records && records.length !== starts.length) {
    const counts = `it has ${starts.length} shapes, but its .dbf file has ${records.length} records`;
    refuse(file, `${counts}. Export the layer again.`);
  }
  const features = starts.flatMap((at, index): Shape[] => {
    const place = `feature ${index + 1}`;
    const properties = records ? records[index] : {};
    // An index entry of 0 stands for no shape.
    if (!properties || at === 0) return [];
    const next = at < HEADER_SIZE || at + 8 > bytes.length ? Infinity : at + 8 + 2 * bytes.readUInt32BE(at + 4);
    if (next > bytes.length) damaged(file, place);
    const geometry = readGeometry(file, bytes.subarray(at + 8, next), place);
    return geometry ? [{ ...geometry, properties }] : [];
  });
  return { crs: prj && (await parsePrj(prj.name, prj.bytes)).crs?.definition, features };
}
