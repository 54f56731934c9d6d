import { z } from 'zod';
import { InputError } from '../../support/errors.ts';
import { parseFormula } from '../parse-formula.ts';
import {
  anyOf,
  complain,
  fileName,
  fileNames,
  givenKeys,
  keys,
  line,
  oneKeyOf,
  onlyWith,
  point,
  polygons,
} from './basics.ts';

const formula = z.string().superRefine((text, context) => {
  try {
    parseFormula(text, ['x', 'y', 'bed']);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    complain(context, error.message);
  }
});

const lookup = keys({
  raster: fileNames.optional().describe('GeoTIFF or ESRI ASCII grid; of several tiles, later ones win.'),
  nodata: anyOf('refuse, fill, exclude, transparent or a number', [
    z.enum(['refuse', 'fill', 'exclude', 'transparent']),
    z.number(),
  ])
    .optional()
    .describe('What to do where the raster has no value under the mesh.'),
  verticalUnit: z.string().optional().describe("The unit of the raster's heights, such as ft."),
  attribute: z.string().optional().describe("An attribute of the layer's polygons."),
  classes: z.record(z.string(), z.number()).optional().describe('The value for each class, and for "default".'),
  module: fileName.optional().describe('A module that exports (x, y, bed) => number. For library calls only.'),
  export: z.string().optional(),
}).superRefine((value, context) => {
  oneKeyOf(value, ['raster', 'attribute', 'module'], context);
  onlyWith(value, 'raster', ['nodata', 'verticalUnit'], context);
  onlyWith(value, 'module', ['export'], context);
  oneKeyOf(value, ['module', 'classes'], context, true);
  oneKeyOf(value, ['classes', 'verticalUnit'], context, true);
});

const amount = anyOf('a number, a formula, {raster: FILE} or {attribute: NAME}', [z.number(), formula, lookup]);
const material = anyOf('a material number or name', [z.int(), z.string()]);

const reservoir = keys({
  point: point.describe('A place under water.'),
  level: z.number(),
  dam: line.optional().describe('A line that the water does not cross.'),
});

export const EFFECTS = ['value', 'add', 'raise', 'lower'] as const;

const layer = keys({
  polygon: polygons.optional(),
  material: anyOf('a material number or name, or a list', [material, z.array(material).min(1)]).optional(),
  reservoir: reservoir.optional().describe('Fills the ground that is connected to a point.'),
  value: amount.optional(),
  add: amount.optional(),
  raise: amount.optional().describe('Lifts what lies lower to this level, as an embankment does.'),
  lower: amount.optional().describe('Cuts what lies higher down to this level, as a channel does.'),
}).superRefine((value, context) => {
  oneKeyOf(value, ['polygon', 'material', 'reservoir'], context, true);
  oneKeyOf(value, givenKeys(value, ['reservoir']).concat(EFFECTS), context);
});

const FIELD = 'a number, a formula, {raster: FILE} or a list of layers';
export const field = anyOf(FIELD, [amount, layer, z.array(anyOf('a layer', [amount, layer])).min(1)]);

export type LookupSpec = z.output<typeof lookup>;
export type AmountSpec = z.output<typeof amount>;
export type LayerSpec = z.output<typeof layer>;
export type FieldSpec = z.output<typeof field>;

/** Every form of a field as a list of layers, with the key of each and of its amount. */
export function layersOf(spec: FieldSpec, key: string): { layer: LayerSpec; key: string; amountKey: string }[] {
  return [spec].flat().map((entry, index) => {
    const at = Array.isArray(spec) ? `${key}.${index}` : key;
    const [name] = typeof entry === 'object' ? givenKeys(entry, [...EFFECTS, 'reservoir']) : [];
    if (name) return { layer: entry as LayerSpec, key: at, amountKey: `${at}.${name}` };
    return { layer: { value: entry as AmountSpec }, key: at, amountKey: at };
  });
}

export function namesModule(layer: LayerSpec): boolean {
  return EFFECTS.some((effect) => typeof layer[effect] === 'object' && layer[effect].module);
}
