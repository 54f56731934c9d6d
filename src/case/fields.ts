import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Extent, featureProperty, type PolygonFeature } from '../formats/index.ts';
import type { Amount, Cover, Layer } from '../model/field.ts';
import type { Formula } from '../model/formula.ts';
import { indexPolygons } from '../model/polygon-index.ts';
import type { Wall } from '../model/structures.ts';
import { listWords } from '../support/nearest.ts';
import { sharedArray } from '../support/shared.ts';
import { FineGround, type GroundModel } from '../terrain/fine-ground.ts';
import { fillReservoir } from './fill-reservoir.ts';
import type { Inputs } from './inputs.ts';
import type { RasterUse, ResolvedField } from './nodata.ts';
import { parseFormula } from './parse-formula.ts';
import { resolveRaster } from './rasters.ts';
import { type AmountSpec, EFFECTS, type FieldSpec, layersOf, type LayerSpec, type LookupSpec } from './schema/field.ts';
import { requireAttribute, resolveLine, resolvePolygonFeatures } from './shapes.ts';

/** The built mesh, which the bed has to do without. */
export interface Ground extends GroundModel {
  /** The material of each triangle of `mesh`. */
  materials?: Int32Array;
  materialNames?: Map<number, string>;
}

export interface FieldContext {
  inputs: Inputs;
  /** The bounds of the mesh. */
  extent: Extent;
  ground?: Ground;
  /** Those that hold back a reservoir. */
  walls?: Wall[];
}

export interface FieldRules {
  /** What holds where no layer applies. */
  base: Formula;
  least: number;
  /** Whether its values are lengths, which a raster may give in feet. */
  isHeight: boolean;
}

export async function resolveField(
  context: FieldContext,
  key: string,
  spec: FieldSpec,
  { base, least, isHeight }: FieldRules,
): Promise<ResolvedField> {
  const { inputs } = context;
  let layers: Layer[] = [{ amount: { kind: 'formula', formula: base }, effect: 'value', isImplied: true }];
  const rasters: RasterUse[] = [];
  for (const { layer: given, key: layerKey, amountKey } of layersOf(spec, key)) {
    const polygons = given.polygon
      ? await resolvePolygonFeatures(inputs, `${layerKey}.polygon`, given.polygon)
      : undefined;
    const cover = polygons ? coverPolygons(context, layerKey, polygons) : await coverCells(context, layerKey, given);
    const effect = EFFECTS.find((name) => given[name] !== undefined) ?? 'value';
    const written = given[effect] ?? given.reservoir!.level;
    const lookup = typeof written === 'object' && written.raster ? written : undefined;
    const amount = lookup
      ? await resolveRaster(context, amountKey, lookup, isHeight)
      : await resolveAmount(context, amountKey, written, polygons);
    const layer = { ...(cover && { cover }), amount, effect };
    if (lookup) rasters.push({ key: amountKey, spec: lookup, layer });
    layers = !cover && effect === 'value' && lookup?.nodata !== 'transparent' ? [layer] : [...layers, layer];
  }

  const [{ amount }] = layers;
  if (layers.length > 1 || amount.kind !== 'formula' || amount.formula.kind !== 'number') {
    const field = { kind: 'layers', layers, place: inputs.place(key), least } as const;
    return { field, rasters: rasters.filter(({ layer }) => layers.includes(layer)) };
  }
  const { value } = amount.formula;
  if (!Number.isFinite(value)) throw inputs.error(key, `the formula comes to ${value}. Look for a division by zero.`);
  if (value < least) throw inputs.error(key, `must be at least ${least}, but is ${value}.`);
  return { field: { kind: 'constant', value }, rasters: [] };
}

function coverPolygons({ inputs, extent }: FieldContext, key: string, features: PolygonFeature[]): Cover {
  const index = indexPolygons(features.map(({ polygon }) => polygon));
  const [minX, minY, maxX, maxY] = index.boxes.subarray(-4);
  if (minX > extent[2] || minY > extent[3] || maxX < extent[0] || maxY < extent[1]) {
    inputs.warn(`${key}.polygon`, 'it lies outside the mesh and has no effect. Check its coordinates and their units.');
  }
  return { kind: 'polygons', index };
}

async function coverCells(
  { inputs, ground, walls }: FieldContext,
  key: string,
  layer: LayerSpec,
): Promise<Cover | undefined> {
  if (layer.reservoir) {
    const at = `${key}.reservoir`;
    if (!ground || !key.startsWith('initial.level')) throw inputs.error(at, 'a reservoir belongs in initial.level.');
    const { point, level, dam } = layer.reservoir;
    const line = dam ? await resolveLine(inputs, `${at}.dam`, dam) : [];
    const fine = await FineGround.create(ground);
    const reservoir = await inputs.within(at, () => fillReservoir(fine, point, level, line, walls));
    return { kind: 'reservoir', reservoir };
  }
  if (layer.material === undefined) return undefined;
  const at = `${key}.material`;
  if (!ground) throw inputs.error(at, 'the bed is given at points, which have no material. Use a polygon.');
  const { materials, materialNames } = ground;
  if (!materials) throw inputs.error(at, 'the mesh has no materials. Use a polygon, or a mesh file that has them.');
  const present = [...new Set(materials)].sort((a, b) => a - b);
  const chosen = [layer.material].flat().map((wanted) => {
    const found = present.find((number) => number === wanted || materialNames?.get(number) === wanted);
    if (found !== undefined) return found;
    const labels = present.map((number) => `${number} ${materialNames?.get(number) ?? ''}`.trim());
    throw inputs.error(at, `the mesh has no material ${JSON.stringify(wanted)}. It has: ${listWords(labels)}.`);
  });
  const isChosen = sharedArray(Uint8Array, materials.length);
  materials.forEach((material, triangle) => (isChosen[triangle] = Number(chosen.includes(material))));
  return { kind: 'triangles', isChosen };
}

async function resolveAmount(
  { inputs, ground }: FieldContext,
  key: string,
  spec: AmountSpec,
  polygons: PolygonFeature[] | undefined,
): Promise<Amount> {
  if (typeof spec === 'number') return { kind: 'formula', formula: { kind: 'number', value: spec } };
  if (typeof spec === 'string') {
    const formula = await inputs.within(key, () => parseFormula(spec, ground ? ['x', 'y', 'bed'] : ['x', 'y']));
    return { kind: 'formula', formula };
  }
  if (spec.module) {
    const { href } = pathToFileURL(resolve(inputs.path(`${key}.module`, spec.module)));
    return { kind: 'module', url: href, name: spec.export ?? 'default' };
  }
  if (!polygons) throw inputs.error(key, 'an attribute needs a layer: {polygon: FILE, value: {attribute: NAME}}.');
  return { kind: 'attribute', values: attributeValues(inputs, key, spec, polygons) };
}

function attributeValues(inputs: Inputs, key: string, spec: LookupSpec, polygons: PolygonFeature[]): Float64Array {
  const { attribute = '', classes } = spec;
  requireAttribute(inputs, `${key}.attribute`, polygons, attribute);
  const table = new Map(Object.entries(classes ?? {}));
  return Float64Array.from(polygons, (polygon, index) => {
    const text = String(featureProperty(polygon, attribute) ?? '').trim();
    const value = classes ? (table.get(text) ?? table.get('default')) : text === '' ? NaN : Number(text);
    if (value !== undefined && Number.isFinite(value)) return value;
    const remedy = classes ? 'Add it, or "default", to the classes' : 'Give it a number, or add "classes"';
    throw inputs.error(key, `"${attribute}" of polygon ${index + 1} is "${text}", which has no value. ${remedy}.`);
  });
}
