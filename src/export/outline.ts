import { createTransform, WGS84 } from '../formats/index.ts';
import type { Point } from '../mesh/mesh.ts';
import { writeText } from '../output/atomic.ts';
import type { CoordinateSystem } from '../output/records.ts';
import type { Grid } from '../figures/grid.ts';
import type { Water } from '../results/water.ts';
import type { ExportOptions } from './plan.ts';
import { positiveRegions, type Region, uniteTriangles } from './polygons.ts';

/** The coordinates that a GeoJSON file is written in. */
export interface Placement {
  /** For the `crs` member; absent for longitude and latitude, which need none. */
  crsName?: string;
  convert(point: Point): Point;
}

/** Keeps readers from taking a model's own metres for degrees. */
const LOCAL_METRES = 'LOCAL_CS["Local coordinates",UNIT["metre",1]]';

function rounded([x, y]: Point, decimals: number): Point {
  return [Number(x.toFixed(decimals)), Number(y.toFixed(decimals))];
}

/** The run's own coordinates, named as GDAL and QGIS read them. */
export function projectedPlacement(crs: CoordinateSystem | undefined): Placement {
  const crsName = crs?.epsg === undefined ? (crs?.definition ?? LOCAL_METRES) : `urn:ogc:def:crs:EPSG::${crs.epsg}`;
  return { crsName, convert: (point) => rounded(point, 7) };
}

/** Longitude and latitude, as RFC 7946 asks, if the run's system can be converted. */
async function geographicPlacement(crs: CoordinateSystem): Promise<Placement | undefined> {
  const transform = await createTransform(crs.definition, WGS84);
  return transform && { convert: ([x, y]) => rounded(transform(x, y), 10) };
}

export async function placeOutlines(
  crs: CoordinateSystem | undefined,
  { projected, onWarning }: ExportOptions,
): Promise<Placement> {
  if (projected || !crs) return projectedPlacement(crs);
  const geographic = await geographicPlacement(crs);
  if (!geographic)
    onWarning?.("The run's coordinates cannot be turned into longitude and latitude, so the outline keeps them.");
  return geographic ?? projectedPlacement(crs);
}

export function crsMember({ crsName }: Placement): object | undefined {
  return crsName === undefined ? undefined : { type: 'name', properties: { name: crsName } };
}

export function warnIfUnplaced(crs: CoordinateSystem | undefined, { onWarning }: ExportOptions): void {
  if (!crs)
    onWarning?.('The run has no coordinate system, so the files are in its own metres. A case names one with "crs".');
}

/** Each piece of ground under more than the least depth: along the shore on the grid, or else along cells' sides. */
export function floodedRegions<Name extends string>(water: Water<Name>, grid: Grid): Region[] {
  if (water.isLaid) return positiveRegions(grid, (band) => water.at(band)('margin'));
  return uniteTriangles(water.mesh, (cell) => water.cellDepth[cell] > water.minDepth);
}

export interface OutlineContent {
  regions: Region[];
  minDepth: number;
  /** Of the frame that the depths come from. */
  time?: number;
}

/** One polygon for each region, with its islands as holes. */
export async function writeOutline(path: string, placement: Placement, content: OutlineContent): Promise<void> {
  const { regions, minDepth, time } = content;
  const features = regions.map(({ rings, area }) => ({
    type: 'Feature',
    properties: { area_m2: Number(area.toPrecision(10)), min_depth_m: minDepth, time_s: time },
    geometry: {
      type: 'Polygon',
      coordinates: rings.map((ring) => [...ring, ring[0]].map((point) => placement.convert(point))),
    },
  }));
  await writeText(path, `${JSON.stringify({ type: 'FeatureCollection', crs: crsMember(placement), features })}\n`);
}
