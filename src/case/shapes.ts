import {
  featureProperty,
  type FeatureSet,
  type LineFeature,
  makePolygon,
  type PointFeature,
  type PolygonFeature,
  type Properties,
  readLines,
  readPoints,
  readPointsOrPolygons,
  readPolygons,
  type VectorOptions,
} from '../formats/index.ts';
import { ringArea, withoutRepeats } from '../mesh/geometry.ts';
import type { Point, Polygon } from '../mesh/mesh.ts';
import { listWords } from '../support/nearest.ts';
import { adoptCrs } from './coordinates.ts';
import { entriesOf, type Inputs } from './inputs.ts';
import type { LinesSpec, PolygonsSpec } from './schema/basics.ts';

type Selection =
  | string
  | ({ file?: string; where?: Record<string, string | number | boolean> } & Pick<
      VectorOptions,
      'decimal' | 'layer' | 'sheet'
    >);

/** The polygon then has 99.96% of the circle's area. */
const CIRCLE_CORNERS = 128;

export async function resolvePolygonFeatures(
  inputs: Inputs,
  key: string,
  spec: PolygonsSpec,
): Promise<PolygonFeature[]> {
  const layers: PolygonFeature[][] = [];
  for (const [entry, at] of isPoints(spec) ? [[spec, key] as const] : entriesOf(spec, key)) {
    if (typeof entry === 'string' || (!Array.isArray(entry) && entry.file)) {
      layers.push(await readFeatures(inputs, at, entry, readPolygons));
      continue;
    }
    const corners = Array.isArray(entry) ? (entry as Point[]) : circle(entry.centre!, entry.radius!);
    if (ringArea(corners) === 0) throw inputs.error(at, 'this polygon has no area. List its corners in order.');
    layers.push([{ polygon: makePolygon(corners), properties: {} }]);
  }
  return layers.flat();
}

/** The same without their attributes. */
export async function resolvePolygons(inputs: Inputs, key: string, spec: PolygonsSpec): Promise<Polygon[]> {
  return (await resolvePolygonFeatures(inputs, key, spec)).map(({ polygon }) => polygon);
}

export async function resolveLines(inputs: Inputs, key: string, spec: LinesSpec): Promise<LineFeature[]> {
  const layers: LineFeature[][] = [];
  for (const [entry, at] of isPoints(spec) ? [[spec, key] as const] : entriesOf(spec, key)) {
    if (!Array.isArray(entry)) {
      layers.push(await readFeatures(inputs, at, entry, readLines));
      continue;
    }
    const line = withoutRepeats(entry as Point[]);
    if (line.length < 2) throw inputs.error(at, 'a line needs two or more different points.');
    layers.push([{ line, properties: {} }]);
  }
  return layers.flat();
}

export async function resolveLine(inputs: Inputs, key: string, spec: LinesSpec): Promise<Point[]> {
  const lines = await resolveLines(inputs, key, spec);
  if (lines.length === 1) return lines[0].line;
  throw inputs.error(key, `one line is needed, but there are ${lines.length}. Pick one with {file, where: {id: ...}}.`);
}

export function resolvePoints(inputs: Inputs, key: string, file: Selection): Promise<PointFeature[]> {
  return readFeatures(inputs, key, file, readPoints);
}

export function resolvePointsOrPolygons(
  inputs: Inputs,
  key: string,
  file: Selection,
): Promise<(PointFeature | PolygonFeature)[]> {
  return readFeatures(inputs, key, file, readPointsOrPolygons);
}

/** Refuses an attribute that none of the features has. */
export function requireAttribute(
  inputs: Inputs,
  key: string,
  features: { properties: Properties }[],
  name: string,
): void {
  if (features.some((feature) => featureProperty(feature, name) !== undefined)) return;
  const names = new Set(features.flatMap(({ properties }) => Object.keys(properties)));
  throw inputs.error(key, `there is no attribute "${name}". The attributes are: ${listWords(names) || 'none'}.`);
}

function isPoints(spec: unknown): spec is [number, number][] {
  return Array.isArray(spec) && Array.isArray(spec[0]) && typeof spec[0][0] === 'number';
}

function circle([x, y]: Point, radius: number): Point[] {
  return Array.from({ length: CIRCLE_CORNERS }, (_, corner) => {
    const angle = (2 * Math.PI * corner) / CIRCLE_CORNERS;
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  });
}

async function readFeatures<Feature extends { properties: Properties }>(
  inputs: Inputs,
  key: string,
  selection: Selection,
  reader: (path: string, options: VectorOptions) => Promise<FeatureSet<Feature>>,
): Promise<Feature[]> {
  const { file = '', where = {}, ...rest } = typeof selection === 'string' ? { file: selection } : selection;
  const layer = await inputs.read(key, file, (path) => reader(path, { ...rest, crs: inputs.crs, warn: inputs.hear }));
  await adoptCrs(inputs, key, file, layer.crs);
  let { features } = layer;
  for (const [name, wanted] of Object.entries(where)) {
    requireAttribute(inputs, `${key}.where`, features, name);
    const values = features.map((feature) => String(featureProperty(feature, name)));
    features = features.filter((_, index) => values[index] === String(wanted));
    if (features.length > 0) continue;
    throw inputs.error(
      `${key}.where`,
      `no "${name}" in ${file} is "${wanted}". It has: ${listWords(new Set(values))}.`,
    );
  }
  if (features.length === 0) throw inputs.error(key, `${file} holds no features.`);
  return features;
}
