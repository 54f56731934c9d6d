import {
  type Extent,
  looksLikeDegrees,
  nearestSampler,
  parseCrs,
  rasterExtent,
  readMesh,
  readRaster,
  reprojectMesh,
} from '../formats/index.ts';
import { boxOf } from '../mesh/geometry.ts';
import type { Polygon, RawMesh } from '../mesh/mesh.ts';
import {
  estimateTriangles,
  inSquares,
  meshOutline,
  meshSquares,
  touchedSquares,
  wholeSquares,
} from '../mesh/mesher/index.ts';
import { rectangleMesh } from '../mesh/rectangle.ts';
import { validBoxes } from '../model/raster.ts';
import { takeMetricCrs } from './coordinates.ts';
import type { Inputs } from './inputs.ts';
import { rasterPaths } from './rasters.ts';
import type { PolygonsSpec } from './schema/basics.ts';
import type { CompleteCase } from './schema/case.ts';
import { resolveLines, resolvePolygons } from './shapes.ts';
import type { SizeCheck } from './size.ts';

type MeshSpec = CompleteCase['mesh'];

export function extentOfPoints(points: Float64Array): Extent {
  const { minX, minY, maxX, maxY } = boxOf(points);
  return [minX, minY, maxX, maxY];
}

/** The triangles that a case asks for, in the model's coordinates. */
export async function makeRawMesh(inputs: Inputs, spec: MeshSpec, checkSize: SizeCheck): Promise<RawMesh> {
  const raw = await trianglesOf(inputs, spec, checkSize);
  const [xmin, ymin, xmax, ymax] = extentOfPoints(raw.points);
  inputs.centre = [(xmin + xmax) / 2, (ymin + ymax) / 2];
  return raw;
}

async function trianglesOf(inputs: Inputs, spec: MeshSpec, checkSize: SizeCheck): Promise<RawMesh> {
  if (spec.rectangle) {
    checkSize('mesh.rectangle.cells', 2 * spec.rectangle.cells[0] * spec.rectangle.cells[1]);
    return rectangleMesh(spec.rectangle);
  }
  if (spec.outline) return fromOutline(inputs, spec, checkSize);
  if (spec.raster) return fromRaster(inputs, spec, checkSize);
  const raw = await fromFile(inputs, spec);
  checkSize('mesh.file', raw.triangles.length / 3);
  return raw;
}

async function fromFile(inputs: Inputs, { file = '', crs: givenCrs, bedVariable }: MeshSpec): Promise<RawMesh> {
  if (givenCrs) await inputs.within('mesh.crs', () => parseCrs(givenCrs));
  const options = { crs: givenCrs, bedVariable, needsBed: !inputs.hasBed, warn: inputs.hear };
  const read = await inputs.read('mesh.file', file, (path) => readMesh(path, options));
  const { crs } = read;
  inputs.findings.bedVariable = read.bedVariable;
  const extent = extentOfPoints(read.points);
  if (crs === undefined) {
    warnOfDegrees(inputs, 'mesh.file', extent, 'add "crs: EPSG:4326" beside "file"');
    return read;
  }
  const key = givenCrs ? 'mesh.crs' : 'mesh.file';
  if (inputs.crs === undefined) await takeMetricCrs(inputs, key, file, crs, extent);
  return inputs.within(key, () => reprojectMesh({ ...read, crs }, inputs.crs!, file, { warn: inputs.hear }));
}

function warnOfDegrees(inputs: Inputs, key: string, extent: Extent, remedy: string): void {
  if (!looksLikeDegrees(extent)) return;
  inputs.warn(key, `its coordinates were read as metres but look like degrees. If they are, ${remedy}.`);
}

async function fromOutline(inputs: Inputs, spec: MeshSpec, checkSize: SizeCheck): Promise<RawMesh> {
  const polygonsOf = async (key: string, given: PolygonsSpec | undefined): Promise<Polygon[]> =>
    given ? await resolvePolygons(inputs, `mesh.${key}`, given) : [];
  const outline = await polygonsOf('outline', spec.outline);
  if (inputs.crs === undefined) {
    warnOfDegrees(inputs, 'mesh.outline', extentOfPoints(outline[0].rings[0]), 'set "crs" to a system in metres');
  }
  const holes = await polygonsOf('holes', spec.holes);
  const breaklines = spec.breaklines ? await resolveLines(inputs, 'mesh.breaklines', spec.breaklines) : [];
  const regions = [];
  for (const [index, { polygon: given, maxArea }] of (spec.regions ?? []).entries()) {
    for (const polygon of await polygonsOf(`regions.${index}.polygon`, given)) regions.push({ polygon, maxArea });
  }
  const plan = {
    source: inputs.place('mesh'),
    outline,
    holes,
    breaklines: breaklines.map(({ line }) => line),
    regions,
    maxArea: spec.maxArea!,
    minAngle: spec.minAngle,
    tolerance: spec.tolerance,
  };
  checkSize('mesh.maxArea', estimateTriangles(plan));
  return meshOutline(plan);
}

async function fromRaster(inputs: Inputs, spec: MeshSpec, checkSize: SizeCheck): Promise<RawMesh> {
  const { cellSize = 0, cover = inputs.isFirstEdition ? 'whole-squares' : 'all' } = spec;
  const paths = rasterPaths(inputs, 'mesh.raster', spec.raster!);
  const raster = await inputs.within('mesh.raster', () =>
    readRaster(paths, { crs: inputs.crs, warn: inputs.hear, uses: inputs.uses }),
  );
  const [xmin, ymin, xmax, ymax] = rasterExtent(raster);
  let valid = 0;
  for (const value of raster.values) if (!Number.isNaN(value)) valid++;
  checkSize('mesh.cellSize', (2 * (xmax - xmin) * (ymax - ymin) * valid) / raster.values.length / cellSize ** 2);
  if (valid === 0) throw inputs.error('mesh.raster', 'it holds nothing but nodata. Check its nodata value and mask.');
  const squares = { x: [xmin, xmax], y: [ymin, ymax], cellSize } as const;
  const sample = nearestSampler(raster);
  const whole = wholeSquares(squares, (x, y) => !Number.isNaN(sample(x, y)));
  if (cover === 'whole-squares') return meshSquares(squares, whole, inputs.place('mesh'));
  if (whole.includes(0)) inputs.isOnTerrain = inSquares(squares, whole);
  return meshSquares(squares, touchedSquares(squares, validBoxes(raster)));
}
