import { statSync } from 'node:fs';
import type { Database, SqlValue } from 'sql.js';
import { shellWord } from '../../support/shell.ts';
import { chooseOne } from '../choice.ts';
import { readBytes } from '../file.ts';
import { refuse, refuseDamaged } from '../refusal.ts';
import type { FeatureSet, Properties, Shape } from './features.ts';
import { shapesOf } from './geojson.ts';
import { CurveError, parseWkb } from './wkb.ts';

/** The numbers in a geometry's bounding box, by the code in its flags. */
const BOX_LENGTHS = [0, 4, 6, 6, 8];

function select(database: Database, query: string): Record<string, SqlValue>[] {
  const { columns = [], values = [] } = database.exec(query).at(0) ?? {};
  return values.map((row) => Object.fromEntries(columns.map((name, index) => [name, row[index]])));
}

/** The ids 0 and -1 stand for no system. */
function systemOf(database: Database, id: number): string | undefined {
  const row = select(database, `SELECT * FROM gpkg_spatial_ref_sys WHERE srs_id = ${id}`).at(0);
  if (!row || id <= 0) return undefined;
  const definitions = [row.definition, row.definition_12_063].filter((text) => typeof text === 'string');
  const wkt = definitions.find((text) => text.includes('[') && !/^\w+\["Undefined/i.test(text));
  return wkt ?? (/^epsg$/i.test(String(row.organization)) ? `EPSG:${Number(row.organization_coordsys_id)}` : undefined);
}

function readLayer(file: string, database: Database, wanted: string | undefined): FeatureSet<Shape> {
  const hasLayers = select(database, "SELECT 1 FROM sqlite_master WHERE name = 'gpkg_geometry_columns'").length > 0;
  const layers = hasLayers ? select(database, 'SELECT * FROM gpkg_geometry_columns') : [];
  if (layers.length === 0) refuse(file, 'this database has no GeoPackage layer of shapes. Export the layer again.');
  const names = layers.map((each) => String(each.table_name));
  const name = chooseOne(file, 'layer', names, wanted);
  const { column_name: column, srs_id: system } = layers[names.indexOf(name)];
  const key = String(column).toLowerCase();
  const features = select(database, `SELECT * FROM "${name.replaceAll('"', '""')}"`).flatMap((row, index) => {
    const entries = Object.entries(row);
    const blob = entries.find(([each]) => each.toLowerCase() === key)?.[1];
    if (!(blob instanceof Uint8Array)) return [];
    const properties = Object.fromEntries(entries.filter(([, value]) => !(value instanceof Uint8Array))) as Properties;
    const geometry = parseWkb(blob.subarray(8 + 8 * BOX_LENGTHS[(blob[3] >> 1) & 7]));
    return shapesOf(file, geometry, properties, `feature ${index + 1}`);
  });
  return { crs: systemOf(database, Number(system)), features };
}

/** Works on a copy in memory, so the file is neither locked nor changed. */
export async function readGeoPackage(file: string, { layer }: { layer?: string }): Promise<FeatureSet<Shape>> {
  if (statSync(`${file}-wal`, { throwIfNoEntry: false })?.size) {
    refuse(file, 'its latest edits are still in the -wal file beside it. Close it in QGIS, or whatever has it open.');
  }
  const bytes = readBytes(file);
  // These two bytes ask for a write-ahead log, which a database in memory cannot have.
  if (bytes.length > 20) bytes.fill(1, 18, 20);
  const sqlite = await (await import('sql.js')).default();
  const database = new sqlite.Database(bytes);
  try {
    return readLayer(file, database, layer);
  } catch (error) {
    if (!(error instanceof CurveError)) return refuseDamaged(file, 'GeoPackage', error);
    const command = `ogr2ogr -nlt CONVERT_TO_LINEAR converted.gpkg ${shellWord(file)}`;
    return refuse(file, `it holds arcs or surfaces. Turn them into straight lines with: ${command}`);
  } finally {
    database.close();
  }
}
