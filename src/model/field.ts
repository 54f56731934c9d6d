import type { Raster } from './raster.ts';
import { bilinearSampler, nearestSampler } from './sample-raster.ts';
import { formatPoint } from '../mesh/geometry.ts';
import { InputError } from '../support/errors.ts';
import { compileFormula, type Evaluator, type Formula } from './formula.ts';
import { polygonAt, type PolygonIndex } from './polygon-index.ts';
import { isInReservoir, type Reservoir } from './reservoir.ts';

/** Where a layer applies. */
export type Cover =
  | { kind: 'polygons'; index: PolygonIndex }
  | { kind: 'triangles'; isChosen: Uint8Array }
  | { kind: 'reservoir'; reservoir: Reservoir };

export type Amount =
  | { kind: 'formula'; formula: Formula }
  | { kind: 'raster'; raster: Raster; isCategorical: boolean; isTransparent: boolean }
  /** One value for each polygon of the layer's cover. */
  | { kind: 'attribute'; values: Float64Array }
  | { kind: 'module'; url: string; name: string };

export interface Layer {
  /** Absent for everywhere. */
  cover?: Cover;
  amount: Amount;
  /** Whether it hides the layers before it, adds to them, or only raises or lowers them to its own value. */
  effect: 'value' | 'add' | 'raise' | 'lower';
  /** Marks the default that lies under a list whose first layer covers only a part. */
  isImplied?: boolean;
}

/** A resolved field, as plain data. */
export type Field =
  | { kind: 'constant'; value: number }
  /** The first layer applies everywhere. `place` begins messages, and a value under `least` is an error. */
  | { kind: 'layers'; layers: Layer[]; place: string; least: number };

/**
 * A field's value at a world position. `bed` is the bed there and `triangle` the base triangle that holds it.
 * It depends on its arguments alone, and is called many millions of times in the workers.
 */
export type Sampler = (x: number, y: number, bed: number, triangle: number) => number;

/** The number of the cover's part that holds a position, or -1. */
export type PartFinder = (x: number, y: number, triangle: number) => number;

/** The sampler throws an `InputError` that names the key and the position of a value that cannot be used. */
export async function compileField(field: Field): Promise<Sampler> {
  if (field.kind === 'constant') {
    const { value } = field;
    return () => value;
  }
  const { layers, place, least } = field;
  let sample: Sampler = () => NaN;
  for (const layer of layers) sample = await compileLayer(layer, sample, place);
  return (x, y, bed, triangle) => {
    const value = sample(x, y, bed, triangle);
    if (value >= least && value < Infinity) return value;
    const problem = Number.isFinite(value)
      ? `it must be at least ${least}. Bound it, as in max(${least}, ...)`
      : 'it must be finite. Look for a division by zero, or a root or logarithm of a negative number';
    throw new InputError(`${place}: the value at ${formatPoint([x, y])} is ${value}, but ${problem}.`);
  };
}

export function compileCover(cover: Cover): PartFinder {
  switch (cover.kind) {
    case 'polygons': {
      const { index } = cover;
      return (x, y) => polygonAt(index, x, y);
    }
    case 'triangles': {
      const { isChosen } = cover;
      return (_x, _y, triangle) => isChosen[triangle] - 1;
    }
    case 'reservoir': {
      const { reservoir } = cover;
      return (x, y, triangle) => (isInReservoir(reservoir, x, y, triangle) ? 0 : -1);
    }
  }
}

async function compileLayer({ cover, amount, effect }: Layer, below: Sampler, place: string): Promise<Sampler> {
  const amountAt = await compileAmount(amount, place);
  const isTransparent = amount.kind === 'raster' && amount.isTransparent;
  if (!cover && effect === 'value' && !isTransparent) return amountAt;
  const partAt = cover ? compileCover(cover) : (): number => 0;
  return (x, y, bed, triangle) => {
    const part = partAt(x, y, triangle);
    if (part < 0) return below(x, y, bed, triangle);
    const value = amountAt(x, y, bed, part);
    if (isTransparent && Number.isNaN(value)) return below(x, y, bed, triangle);
    if (effect === 'value') return value;
    const under = below(x, y, bed, triangle);
    return effect === 'add' ? under + value : effect === 'raise' ? Math.max(under, value) : Math.min(under, value);
  };
}

async function compileAmount(
  amount: Amount,
  place: string,
): Promise<(x: number, y: number, bed: number, part: number) => number> {
  switch (amount.kind) {
    case 'formula':
      return compileFormula(amount.formula);
    case 'raster':
      return (amount.isCategorical ? nearestSampler : bilinearSampler)(amount.raster);
    case 'attribute': {
      const { values } = amount;
      return (_x, _y, _bed, part) => values[part];
    }
    case 'module':
      return importEvaluator(amount.url, amount.name, place);
  }
}

async function importEvaluator(url: string, name: string, place: string): Promise<Evaluator> {
  const module = (await import(url).catch((error: unknown) => {
    throw new InputError(`${place}: ${url} cannot be loaded (${String(error)}).`, { cause: error });
  })) as Record<string, unknown>;
  const evaluate = module[name] as (x: number, y: number, bed: number) => unknown;
  if (typeof evaluate !== 'function') throw new InputError(`${place}: ${url} exports no function "${name}".`);
  return (x, y, bed) => {
    const value = evaluate(x, y, bed);
    if (typeof value === 'number') return value;
    throw new InputError(
      `${place}: "${name}" must return a number, but gave ${typeof value} at ${formatPoint([x, y])}.`,
    );
  };
}
