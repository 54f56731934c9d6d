import { quoted } from '../refusal.ts';
import { columnNumbers, dataColumns } from '../table/columns.ts';
import { isMissing, isNumber } from '../table/numbers.ts';
import { openTable } from '../table/open.ts';
import { isGeometry } from '../table/split.ts';
import { findNameColumn, readPositions } from '../table/positions.ts';
import { findColumn, refuseCell, type Column, type Table, type TableOptions } from '../table/table.ts';
import type { FeatureSet, Properties, Shape } from './features.ts';
import { shapesOf } from './geojson.ts';

/** Columns of numbers give numbers, except where leading zeros show them to be names. */
function attributeValues(table: Table, column: Column): Properties[string][] {
  const isNumeric = column.cells.every((cell) => isMissing(cell) || (isNumber(cell) && !/^0\d/.test(cell)));
  if (!isNumeric) return column.cells;
  return Array.from(columnNumbers(table, column, true), (value) => (Number.isNaN(value) ? null : value));
}

/** The column that tells shapes apart. One that differs in every row numbers the vertices. */
function findShapeColumn(table: Table, others: Column[]): Column | undefined {
  const repeats = ({ cells }: Column): boolean => cells.some((cell, row) => cell !== '' && cell === cells[row - 1]);
  const candidates = { ...table, columns: others.filter(repeats) };
  const named = findColumn(candidates, '(.+_)?f?id|name|polygon|line|shape|feature|part|building|zone|region|group');
  const [first] = dataColumns(table);
  return named ?? (candidates.columns.includes(first) && first.key !== 'z' ? first : undefined);
}

/** Each row has a geometry as well-known text, which PostGIS prefixes with its system. */
async function readWktShapes(table: Table, column: Column): Promise<FeatureSet<Shape>> {
  const { wktToGeoJSON } = await import('betterknown');
  const others = table.columns.filter((each) => each !== column && each.heading !== '');
  const values = others.map((each) => attributeValues(table, each));
  const systems = new Set<string>();
  const features = column.cells.flatMap((cell, row) => {
    const [prefix = '', code] = /^SRID=(\d+);/i.exec(cell) ?? [];
    if (Number(code) > 0 && systems.add(`EPSG:${code}`).size > 1) {
      refuseCell(table, column, row, 'its SRID differs from that of the rows above. Export all in one system.');
    }
    let geometry;
    try {
      geometry = cell === '' ? null : wktToGeoJSON(cell.slice(prefix.length));
    } catch {
      refuseCell(
        table,
        column,
        row,
        `${quoted(cell)} is not the WKT of points, straight lines or polygons. Export it again.`,
      );
    }
    const properties = Object.fromEntries(others.map(({ heading }, index) => [heading, values[index][row]]));
    return geometry ? shapesOf(table.file, geometry, properties, `line ${table.lines[row]}`) : [];
  });
  return { crs: [...systems].at(0), features };
}

/** Without WKT, each row is a point; or, for `paths`, a vertex of the shape that its id names. */
export async function readCsvShapes(
  file: string,
  as: 'points' | 'paths',
  options: TableOptions,
): Promise<FeatureSet<Shape>> {
  const table = await openTable(file, options);
  const geometries = table.columns.find(({ cells }) => cells.some(isGeometry));
  if (geometries) return readWktShapes(table, geometries);
  const { columns, points, inDegrees } = readPositions(table);
  const others = dataColumns(table).filter((column) => !columns.includes(column));
  const ids =
    as === 'points' ? (findNameColumn(table, columns) ?? leadingColumn(table, others)) : findShapeColumn(table, others);
  const values = others.map((column) => (column === ids ? column.cells : attributeValues(table, column)));
  const propertiesOf = (row: number): Properties => ({
    ...Object.fromEntries(others.map((column, index) => [column.heading, values[index][row]])),
    ...(ids && { id: ids.cells[row] }),
  });
  const features: Shape[] = [];
  const seen = new Set<string | undefined>();
  points.forEach((point, row) => {
    const id = ids?.cells[row];
    if (as === 'paths' && row > 0 && id === ids?.cells[row - 1]) {
      features.at(-1)!.parts[0].push(point);
      return;
    }
    if (as === 'paths' && ids && (id === '' || seen.has(id))) {
      const problem = id ? `${quoted(id)} was used further up` : 'the id is missing';
      refuseCell(table, ids, row, `${problem}. Keep the rows of a shape together, each with its id.`);
    }
    seen.add(id);
    const kind = as === 'points' ? 'points' : 'path';
    features.push({ kind, parts: [[point]], properties: propertiesOf(row), place: `line ${table.lines[row]}` });
  });
  return inDegrees ? { crs: 'EPSG:4326', features } : { features };
}

function leadingColumn(table: Table, others: Column[]): Column | undefined {
  return others.find((column) => column === dataColumns(table)[0]);
}
